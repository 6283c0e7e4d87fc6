"""Writes what a record's encoder must produce (RFC 8949 section 4.2.1), as ACSL. These are macros,
since the provers are slow to match so deep a function."""

from names import camel, key, struct
from schema import Field, Record


def in_order(record: Record) -> list[Field]:
    """The order of the encoded keys: 0, 1, ..., then -1, -2, ..."""
    return sorted(record.fields, key=lambda field: (field.key < 0, abs(field.key)))


def define(signature: str, body: str) -> str:
    return f"#define {signature} " + body.replace("\n", " \\\n    ") + "\n"


def joined(parts: list[str]) -> str:
    return "Join(" * (len(parts) - 1) + parts[0] + "".join(f",\n{part})" for part in parts[1:])


def counted(field: Field, value: str) -> str:
    return f"Present({value})" if field.optional else "1"


def encoding(record: Record) -> str:
    """Its arguments are the fields' own encodings, of which an absent one is empty."""
    fields = in_order(record)
    required = sum(not field.optional for field in fields)
    count = [str(required)] * (required > 0)
    count += [counted(field, field.name) for field in fields if field.optional]
    head = f"Head(ACE_{record.kind}, " + " +\n".join(count) + ")"
    if record.kind == "ARRAY":
        parts = [head] + [field.name for field in fields]
    else:
        entries = [f"Entry({key(record, field)}, {field.name})" for field in fields]
        parts = [head, joined(["NoOctets"] + entries)]
    parameters = ", ".join(field.name for field in record.fields)
    return define(f"ENCODE_{record.name.upper()}({parameters})", "\n" + joined(parts))


def macro(record: Record) -> str:
    return f"ENCODED_{record.name.upper()}"


def has_one_type(record: Record, field: Field) -> bool:
    """Whether the encoder writes it with no look at its kind."""
    kinds = field.type.kinds
    return (not (field.optional and record.kind == "MAP") and
            (kinds in (["BYTES"], ["TEXT"]) or set(kinds) <= {"UINT", "NINT"}))


def field_value(record: Record, field: Field) -> str:
    value = f"(v).{field.name}"
    kinds = field.type.kinds
    if field.type.record:
        written, present = f"{macro(field.type.record)}({value})", f"{value}.valid != 0"
    elif has_one_type(record, field):
        written = (f"String(ACE_{kinds[0]}, Octets({value}.bytes))"
                   if kinds[0] in ("BYTES", "TEXT") else f"Int({value}.number)")
        present = f"{value}.kind != ACE_ABSENT"
    elif record.kind == "MAP" and field.optional and set(kinds) <= {"BYTES", "TEXT"}:
        return f"Encoded({value}.kind, 0, Octets({value}.bytes))"
    else:
        return f"Item({value})"
    return f"({present} ? {written} : NoOctets)" if field.optional else written


def encoded(record: Record) -> str:
    """The encoding of a struct."""
    values = ",\n".join(field_value(record, field) for field in record.fields)
    return define(f"{macro(record)}(v)", f"ENCODE_{record.name.upper()}(\n{values})")


def field_condition(record: Record, field: Field) -> str:
    value = f"v.{field.name}"
    if field.type.record:
        return f"Encodable{camel(field.type.record)}({value}, out)"
    if has_one_type(record, field):
        return f"Apart({value}.bytes, out)"
    kinds = ", ".join(f"ACE_{kind}" for kind in ["ABSENT"] * field.optional + field.type.kinds)
    return f"Encodable({value}, out) && {value}.kind \\in {{{kinds}}}"


def encodable(record: Record) -> str:
    conditions = " &&\n      ".join(field_condition(record, field) for field in record.fields)
    return (f"predicate Encodable{camel(record)}({struct(record)} v, ace_buffer out) =\n"
            f"      {conditions};")


def steps(record: Record) -> str:
    """How many entries a map has after each field, and which, for the encoder's assertions."""
    if record.kind != "MAP":
        return ""
    lines = ""
    count, entries = "0", "NoOctets"
    for field in in_order(record):
        name = key(record, field).removeprefix("ACE_")
        value = f"\\at({field_value(record, field)}, Pre)"
        lines += define(f"COUNT_TO_{name}(v)", f"\n({count} + {counted(field, value)})")
        lines += define(f"UP_TO_{name}(v)",
                        f"\nJoin({entries}, Entry({key(record, field)},\n{value}))")
        count, entries = f"COUNT_TO_{name}(v)", f"UP_TO_{name}(v)"
    return lines


def progress(record: Record, field: Field) -> list[str]:
    """The provers lose their way in a map unless they are told where each field leaves it."""
    name = key(record, field).removeprefix("ACE_")
    return [f"//@ assert SO_FAR(Encodable{camel(record)}, {name});"] * (record.kind == "MAP")
