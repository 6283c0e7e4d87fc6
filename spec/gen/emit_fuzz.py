"""Writes what the fuzzers need of the CDDL: a table of records, a dictionary and first inputs."""

import argparse
import shutil
import sys
from pathlib import Path

from names import kind_set, struct
from schema import Field, Module, Reader, Record, SchemaError

SAMPLES = {
    "UINT": "1818", "NINT": "20", "BYTES": "420102", "TEXT": "626162", "ARRAY": "80",
    "MAP": "a10102", "TAG": "c101", "FLOAT": "f93e00", "BOOL": "f5", "NULL": "f6", "OTHER": "f7",
}

RECORD = """static void decode_{name}(ace_bytes in, void *value)
{{
    *({struct} *)value = {struct}_decode(in);
}}

static uint32_t encode_{name}(const void *value, ace_buffer out)
{{
    return {struct}_encode(0, *(const {struct} *)value, out);
}}

static const record_field fields_{name}[] = {{
{fields}}};

const record record_{name} = {{"decode_{name}", ACE_{kind}, {closed}, fields_{name}, {count},
    sizeof({struct}), decode_{name}, encode_{name}}};
"""


def field_row(record: Record, field: Field) -> str:
    nested = field.type.record
    cells = [field.key, int(field.optional), kind_set(field.type.kinds),
             kind_set(field.type.elements or []) or 0, int(field.type.non_empty),
             f"&record_{nested.name}" if nested else "NULL",
             f"offsetof({struct(record)}, {field.name})"]
    return "    {" + ", ".join(map(str, cells)) + "},\n"


def table(modules: list[Module]) -> str:
    records = [record for module in modules for record in module.records]
    parts = ['#include "fuzz/support/records.h"\n',
             "".join(f'#include "wire/{module.name}.h"\n' for module in modules),
             "".join(f"extern const record record_{record.name};\n" for record in records)]
    parts += [RECORD.format(name=record.name, struct=struct(record), kind=record.kind,
                            closed=int(record.closed), count=len(record.fields),
                            fields="".join(field_row(record, field) for field in record.fields))
              for record in records]
    listed = "".join(f"    &record_{record.name},\n" for record in records)
    return "\n".join(parts + [f"const record *const records[] = {{\n{listed}    NULL}};\n"])


def head(major: int, argument: int) -> bytes:
    if argument < 24:
        return bytes([major * 32 + argument])
    step = next(step for step in range(3) if argument < 256 ** 2 ** step)
    return bytes([major * 32 + 24 + step]) + argument.to_bytes(2 ** step, "big")


def integer(value: int) -> bytes:
    return head(0, value) if value >= 0 else head(1, -1 - value)


def entries(record: Record, field: Field) -> list[bytes]:
    """The field, once with each kind that it may have."""
    label = integer(field.key) if record.kind == "MAP" else b""
    if field.type.record:
        return [label + example(field.type.record, field.type.record.fields, 0)]
    samples = dict(SAMPLES)
    if field.type.elements:
        samples["ARRAY"] = "81" + SAMPLES[field.type.elements[0]]
    return [label + bytes.fromhex(samples[kind]) for kind in field.type.kinds]


def example(record: Record, fields: list[Field], choice: int) -> bytes:
    return (head(5 if record.kind == "MAP" else 4, len(fields))
            + b"".join(entries(record, field)[choice] for field in fields))


def examples(record: Record) -> list[bytes]:
    required = [field for field in record.fields if not field.optional]
    return [example(record, required, 0), example(record, record.fields, 0),
            example(record, record.fields, -1)]


def dictionary(modules: list[Module]) -> str:
    words = {integer(value) for module in modules for value in module.constants.values()}
    for record in (record for module in modules for record in module.records):
        for field in record.fields:
            words |= {integer(field.key), *entries(record, field)}
    return "".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n'
                   for word in sorted(words) if len(word) <= 32)


def write(modules: list[Module], out: Path) -> None:
    shutil.rmtree(out / "seeds", ignore_errors=True)
    for record in (record for module in modules for record in module.records):
        folder = out / "seeds" / f"decode_{record.name}"
        folder.mkdir(parents=True)
        for index, data in enumerate(examples(record)):
            (folder / str(index)).write_bytes(data)
    (out / "cddl.dict").write_text(dictionary(modules))
    (out / "records.c").write_text(table(modules))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cddl", nargs="+", type=Path)
    parser.add_argument("--out", required=True, type=Path)
    args = parser.parse_args()
    try:
        write(list(Reader(sorted(args.cddl)).modules.values()), args.out)
    except (SchemaError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
