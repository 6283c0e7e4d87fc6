"""Writes a module's structs, and the contracts of its decoders and encoders."""

from emit_encoding import encodable, macro
from emit_logic import contents
from names import banner, camel, guarded, imports, key, struct
from schema import Field, Module, Record

SMALL = 5  # an encoder with up to this many fields is worth inlining

TEMPLATE = r"""typedef struct {{
    bool valid; /* it decoded; as a field, it is present */
{members}
}} {struct};

/*@ predicate Readable{Name}({struct} v) =
      {readable};

    predicate Holds{Name}({struct} v, uint8_t *b, integer n) =
      {holds};

    {encoding}
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures Readable{Name}(\result);
    ensures accepts: \result.valid != 0 <==> Is{Name}(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && Holds{Name}(\result, in.data, in.size);
*/
ACE_APART {struct} {struct}_decode(ace_bytes in);

/*@ requires Readable{Name}(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Encodable{Name}(value, out) ==>
      Wrote{{Pre, Post}}(out, at, \result, \old({macro}(value)));
*/
{hint}uint32_t {struct}_encode(uint32_t at, {struct} value, ace_buffer out);
"""


def member(field: Field) -> str:
    return f"    {struct(field.type.record) if field.type.record else 'ace_item'} {field.name};"


def readable(field: Field) -> str:
    if field.type.record:
        return f"Readable{camel(field.type.record)}(v.{field.name})"
    return f"Readable(v.{field.name}.bytes)"


def holds(record: Record, field: Field) -> str:
    under = f"b, n, {key(record, field)}"
    if not field.type.record:
        return f"Field(v.{field.name}, {under})"
    return (f"(v.{field.name}.valid != 0 <==> Has({under})) &&\n"
            f"      (Has({under}) ==> Holds{camel(field.type.record)}(v.{field.name},\n"
            f"        {contents(record, field)}))")


def declarations(record: Record) -> str:
    return TEMPLATE.format(
        struct=struct(record), Name=camel(record), encoding=encodable(record),
        macro=macro(record),
        hint="ACE_HOT " if len(record.fields) <= SMALL else "",
        members="\n".join(member(field) for field in record.fields),
        readable=" &&\n      ".join(readable(field) for field in record.fields),
        holds=" &&\n      ".join(holds(record, field) for field in record.fields))


def header(module: Module) -> str:
    includes = ["cbor/item.h", f"wire/{module.name}_keys.h"]
    includes += [f"wire/{name}.h" for name in imports(module)]
    parts = ["".join(f'#include "{path}"\n' for path in includes),
             f'#ifdef ACE_LOGIC\n#include "wire/{module.name}.acsl"\n#endif\n']
    parts += [declarations(record) for record in module.records]
    return banner(module) + guarded(f"ace_wire_{module.name}_h", "\n".join(parts))
