"""Writes a module's decoders and encoders."""

from emit_encoding import in_order, progress
from names import allowed, banner, key, kind_set, struct
from schema import Field, Module, Record


def function(signature: str, lines: list[str]) -> str:
    return signature + "\n{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


def item(field: Field) -> str:
    """Where the decoder keeps the field's item."""
    return f"{field.name}_item" if field.type.record else f"v.{field.name}"


def getter(field: Field, index: int) -> list[str]:
    get = f"{item(field)} = ace_cbor_field(in, spans + {index});"
    if not field.type.record:
        return [get]
    nested = f"v.{field.name} = {struct(field.type.record)}_decode({item(field)}.bytes);"
    return [f"ace_item {get}", nested]


def checks(field: Field) -> list[str]:
    """What ace_cbor_index leaves to the decoder."""
    found = [] if field.optional else [f"{item(field)}.kind != ACE_ABSENT"]
    if field.type.record:
        found.append(f"v.{field.name}.valid == ({item(field)}.kind != ACE_ABSENT)")
    if field.type.elements:
        found.append(f"ace_cbor_list_fits({item(field)}, {kind_set(field.type.elements)}, "
                     f"{str(field.type.non_empty).lower()})")
    return found


def count(record: Record, present: list[str]) -> str:
    required = sum(not field.optional for field in record.fields)
    return " +\n        ".join([str(required)] * (required > 0) + present)


def misplaced(record: Record) -> str:
    """Spells the table out for the provers."""
    each = [f"Misplaced(in.data, in.size, Under(in.data, in.size, {key(record, field)}),\n"
            f"            {allowed(record, field)})" for field in record.fields]
    return (f"/*@ assert AnyMisplaced(in.data, in.size, &{record.name}_members[0], "
            f"{len(each)}) <==>\n          " + " ||\n          ".join(each) + "; */")


def decoder(record: Record) -> str:
    size = len(record.fields)
    name = struct(record)
    rows = "".join(f"    {{{key(record, f)}, {allowed(record, f)}}},\n" for f in record.fields)
    lines = [f"ace_span spans[{size}] = {{{{0}}}};",
             f"int32_t entries = ace_cbor_index(in, ACE_{record.kind}, {record.name}_members, "
             f"{size}, spans);",
             misplaced(record),
             f"{name} v;"]
    # The fields that no check needs come last, so that no call has them in its way.
    unchecked = []
    for index, field in enumerate(record.fields):
        if record.closed or checks(field):
            lines += getter(field, index)
        else:
            unchecked += getter(field, index)
    valid = ["entries >= 0"]
    if record.closed:
        present = [f"({item(f)}.kind != ACE_ABSENT)" for f in record.fields if f.optional]
        valid = [f"entries == {count(record, present)}"]
    valid += [check for field in record.fields for check in checks(field)]
    lines += ["v.valid = " + " &&\n        ".join(valid) + ";", *unchecked, "return v;"]
    return (f"static const ace_cbor_member {record.name}_members[{size}] = {{\n{rows}}};\n\n"
            + function(f"{name} {name}_decode(ace_bytes in)", lines))


def writer(field: Field, value: str) -> str:
    """A field that can be of one type only needs no look at its kind."""
    kinds = field.type.kinds
    if kinds in (["BYTES"], ["TEXT"]):
        return f"ace_cbor_put_string(at, ACE_{kinds[0]}, {value}.bytes, out)"
    if set(kinds) <= {"UINT", "NINT"}:
        return f"ace_cbor_put_int(at, {value}.number, out)"
    return f"ace_cbor_put(at, {value}, out)"


def putter(record: Record, field: Field) -> list[str]:
    value = f"value.{field.name}"
    keyed = record.kind == "MAP"
    label = [f"at = ace_cbor_put_key(at, map, {key(record, field)}, out);"] * keyed
    if field.type.record:
        lines = label + [f"at = {struct(field.type.record)}_encode(at, {value}, out);"]
    elif field.optional and keyed and set(field.type.kinds) <= {"BYTES", "TEXT"}:
        return [f"at = ace_cbor_put_string_entry(at, map, {key(record, field)}, {value}.kind,",
                f"    {value}.bytes, out);"]
    elif field.optional and keyed:
        return [f"at = ace_cbor_put_entry(at, map, {key(record, field)}, {value}, out);"]
    else:
        lines = label + [f"at = {writer(field, value)};"]
    if not field.optional:
        return lines
    present = f"{value}.valid" if field.type.record else f"{value}.kind != ACE_ABSENT"
    return [f"if ({present}) {{"] + [f"    {line}" for line in lines] + ["}"]


def encoder(record: Record) -> str:
    name = struct(record)
    present = [f"(uint32_t)value.{f.name}.valid" if f.type.record
               else f"(uint32_t)(value.{f.name}.kind != ACE_ABSENT)"
               for f in record.fields if f.optional]
    lines = ["uint32_t map = at;", "at = ace_cbor_put_head(at, ACE_MAP, 0, out);"]
    if record.kind == "ARRAY":
        lines = [f"uint32_t entries = {count(record, present)};",
                 "at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);"]
    for field in in_order(record):
        lines += putter(record, field) + progress(record, field)
    return function(f"uint32_t {name}_encode(uint32_t at, {name} value, ace_buffer out)",
                    lines + ["return at;"])


def source(module: Module) -> str:
    parts = [f'#include "wire/{module.name}.h"\n',
             '#include "cbor/read.h"\n#include "cbor/write.h"\n',
             '#ifdef ACE_LOGIC\n#include "lemmas/writing.acsl"\n#endif\n']
    for record in module.records:
        parts += [decoder(record), encoder(record)]
    return banner(module) + "\n".join(parts)
