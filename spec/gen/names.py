"""The names and expressions that the C and the ACSL share."""

from schema import Field, Module, Record


def camel(record: Record) -> str:
    return record.name.title().replace("_", "")


def struct(record: Record) -> str:
    return f"ace_{record.name}"


def key(record: Record, field: Field) -> str:
    return f"ACE_{record.name}_{field.name}".upper()


def kind_set(kinds: list[str]) -> str:
    return " + ".join(f"ACE_KIND(ACE_{kind})" for kind in kinds)


def allowed(record: Record, field: Field) -> str:
    """The macro for the kinds that the field may have."""
    return key(record, field) + "_KINDS"


def imports(module: Module) -> list[str]:
    nested = (field.type.record for record in module.records for field in record.fields)
    return sorted({record.module for record in nested if record} - {module.name})


def banner(module: Module) -> str:
    return f"/* Generated from spec/{module.name}.cddl by `make generate`. Do not edit. */\n"


def guarded(name: str, body: str) -> str:
    return f"#ifndef {name.upper()}\n#define {name.upper()}\n\n{body}\n#endif\n"
