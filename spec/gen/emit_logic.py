"""Writes a module's keys, and its schemas as ACSL predicates over bytes."""

from emit_encoding import encoded, encoding, steps
from names import allowed, banner, camel, guarded, imports, key, kind_set
from schema import Field, Module, Record

PUBLIC_BANNER = """\
/* Generated from the CDDL in spec/ by `make generate`. Do not edit.
 *
 * The constants and CBOR keys of each message. A macro that ends in _FIELDS calls X(name, key) for
 * each field of one map or array. */
/* clang-format off */
"""


def literal(value: int) -> str:
    return f"({value})" if value < 0 else str(value)


def record_keys(record: Record) -> str:
    lines = [f"#define {key(record, field)} {literal(field.key)}" for field in record.fields]
    listed = "".join(f" \\\n    X({field.name}, {key(record, field)})" for field in record.fields)
    return "\n".join(lines) + f"\n#define ACE_{record.name.upper()}_FIELDS(X){listed}\n"


def module_keys(module: Module) -> str:
    constants = "".join(f"#define ACE_{name.upper()} {literal(value)}\n"
                        for name, value in module.constants.items())
    parts = [constants] * bool(constants) + [record_keys(record) for record in module.records]
    return f"/* From {module.name}.cddl. */\n" + "\n".join(parts)


def public_keys(modules: list[Module]) -> str:
    return PUBLIC_BANNER + guarded("acecore_wire_keys_h", "\n".join(map(module_keys, modules)))


def keys(module: Module) -> str:
    """The public keys, and the kinds of value that each may have."""
    kinds = "".join(
        f"#define {allowed(record, field)} "
        f"({kind_set(['ABSENT'] * field.optional + field.type.kinds)})\n"
        for record in module.records for field in record.fields)
    body = "#include <acecore/wire_keys.h>\n\n" + kinds
    return banner(module) + guarded(f"ace_wire_{module.name}_keys_h", body)


def contents(record: Record, field: Field) -> str:
    return f"CONTENT(b, n, {key(record, field)})"


def conditions(record: Record, field: Field) -> list[str]:
    under = f"b, n, {key(record, field)}"
    inside = contents(record, field)
    found = [f"(Has({under}) {'==>' if field.optional else '&&'}\n"
             f"    Fits({under}, {allowed(record, field)}))"]
    if field.type.record:
        found.append(f"(Has({under}) ==>\n    Is{camel(field.type.record)}({inside}))")
    if field.type.elements:
        kinds = kind_set(field.type.elements)
        rule = f"All({inside},\n        {kinds}, INT64_MIN, INT64_MAX)"
        if field.type.non_empty:
            rule += f" &&\n    NotEmpty({inside})"
        found.append(f"(KindOf({under}) == ACE_ARRAY ==>\n    {rule})")
    return found


def schema(record: Record) -> str:
    entries = f"Entries(b, n, ACE_{record.kind})"
    clauses = [f"{entries} >= 0"]
    clauses += [clause for field in record.fields for clause in conditions(record, field)]
    if record.closed:
        known = [str(sum(not field.optional for field in record.fields))]
        known += [f"(Has(b, n, {key(record, f)}) ? 1 : 0)" for f in record.fields if f.optional]
        clauses.append(f"{entries} == " + " +\n    ".join(known))
    body = " &&\n  ".join(clauses)
    return f"predicate Is{camel(record)}(uint8_t *b, integer n) =\n  {body};\n"


def logic(module: Module) -> str:
    includes = ['#include "cbor/item.h"', f'#include "wire/{module.name}_keys.h"']
    includes += [f'#include "wire/{name}.acsl"' for name in imports(module)]
    schemas = "\n".join(schema(record) for record in module.records)
    body = "\n".join(includes) + f"\n\n/*@\n{schemas}*/\n"
    body += "".join(f"\n{encoding(record)}\n{encoded(record)}{steps(record)}"
                    for record in module.records)
    return banner(module) + guarded(f"ace_wire_{module.name}_acsl", body)
