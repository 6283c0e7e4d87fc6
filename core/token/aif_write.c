/* Writing AIF scopes. */
#include "token/aif.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "cbor/read.h"
#include "cbor/write.h"
#include "token/local_part.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#endif

/* The chosen methods on the path of permission `first`; none if that is not the first chosen on
 * its path. */
/*@ requires ValidPermissions(permissions, count) && first < count <= ACE_MAX_SCOPES;
    assigns \nothing;
    ensures OnlyChosen(\result, permissions, count, bits, first);
*/
static uint64_t methods_from(const ace_permission *permissions, uint32_t count, uint64_t bits,
                             uint32_t first)
{
    if (!ace_has_bit(bits, first))
        return 0;
    uint64_t methods = 0;
    /*@ loop invariant i <= count && OnlyChosen(methods, permissions, count, bits, first);
        loop assigns i, methods;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t method = permissions[i].method;
        if (!ace_has_bit(bits, i) || !ace_same(permissions[i].path, permissions[first].path))
            continue;
        /*@ ghost same_octets(permissions[i].path.data, permissions[first].path.data, permissions[i].path.size); */
        if (i < first)
            return 0;
        if (method >= ACE_GET && method <= ACE_IPATCH)
            methods = ace_with_bit(methods, method - 1);
    }
    return methods;
}

/*@ requires Readable(path) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures at == ACE_FULL ==> \result == ACE_FULL;
    ensures \result != ACE_FULL && Apart(path, out) ==>
      Part(out.data, 0, \result) == WithPath(Part{Pre}(out.data, 0, at), Octets{Pre}(path), as_written != 0, methods);
*/
static uint32_t put_entry(uint32_t at, ace_bytes path, bool as_written, uint64_t methods,
                          ace_buffer out)
{
    at = ace_local_part_put(ace_cbor_put_head(at, ACE_ARRAY, 2, out), path, as_written, out);
    return ace_cbor_put_head(at, ACE_UINT, methods % 0x80, out);
}

uint32_t ace_aif_write(const ace_permission *permissions, uint32_t count, uint64_t bits,
                       uint64_t as_written, ace_buffer out)
{
    uint32_t end = count < ACE_MAX_SCOPES ? count : ACE_MAX_SCOPES;
    uint32_t entries = 0;
    /*@ loop invariant entries <= i <= end;
        loop assigns i, entries;
        loop variant end - i;
    */
    for (uint32_t i = 0; i < end; i++)
        entries += methods_from(permissions, end, bits, i) != 0 ? 1u : 0u;

    uint32_t at = ace_cbor_put_head(0, ACE_ARRAY, entries, out);
    /*@ loop invariant i <= end && Within(at, out);
        loop invariant at != ACE_FULL && PathsOutside(permissions, count, out.data, out.size) ==>
          AifOf{Pre}(Part(out.data, 0, at), permissions, end, bits);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant end - i;
    */
    for (uint32_t i = 0; i < end; i++) {
        uint64_t methods = methods_from(permissions, end, bits, i);
        /*@ assert PathsOutside(permissions, count, out.data, out.size) ==> \forall integer j; 0 <= j < end ==>
              Octets(permissions[j].path) == Octets{Pre}(permissions[j].path); */
        /*@ assert PathsOutside(permissions, count, out.data, out.size) ==>
              OnlyChosen{Pre}(methods, permissions, end, bits, i); */
        if (methods != 0)
            at = put_entry(at, permissions[i].path, ace_has_bit(as_written, i), methods, out);
    }
    return at;
}

uint32_t ace_aif_write_one(ace_permission permission, bool as_written, ace_buffer out)
{
    if (permission.method < ACE_GET || permission.method > ACE_IPATCH)
        return 0;
    return put_entry(ace_cbor_put_head(0, ACE_ARRAY, 1, out), permission.path, as_written,
                     ace_with_bit(0, permission.method - 1), out);
}

/* The encoding of an entry, or nothing if there is none. */
/*@ requires Readable(scope);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes encoded_entry(ace_bytes scope, int32_t index)
{
    ace_bytes none = {0};
    if (ace_cbor_length(scope) < 0)
        return none;
    ace_item element = ace_cbor_element(scope, index, ACE_KIND(ACE_ARRAY));
    return element.kind == ACE_ARRAY ? element.bytes : none;
}

/* An entry of `more`, or nothing if `scope` has it already. */
/*@ requires Readable(scope) && Readable(more);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes added_entry(ace_bytes scope, int32_t length, ace_bytes more, int32_t index)
{
    ace_bytes entry = encoded_entry(more, index);
    /*@ loop invariant 0 <= j;
        loop assigns j;
        loop variant length - j;
    */
    for (int32_t j = 0; j < length; j++) {
        if (ace_same(encoded_entry(scope, j), entry))
            return ace_view(entry.data, 0);
    }
    return entry;
}

/* Entry `index` of the two scopes in a row, or nothing if it is left out. */
/*@ requires Readable(scope) && Readable(more) && 0 <= length && 0 <= index;
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes joined_entry(ace_bytes scope, int32_t length, ace_bytes more, int32_t index)
{
    if (index < length)
        return encoded_entry(scope, index);
    return added_entry(scope, length, more, index - length);
}

uint32_t ace_aif_join(ace_bytes scope, ace_bytes more, ace_buffer out)
{
    int32_t length = ace_cbor_length(scope);
    int32_t extra = ace_cbor_length(more);
    if (length < 0 || extra < 0 || length > (int32_t)ACE_MAX_SCOPES - extra)
        return ACE_FULL;
    uint32_t entries = 0;
    /*@ loop invariant 0 <= entries <= j <= length + extra;
        loop assigns j, entries;
        loop variant length + extra - j;
    */
    for (int32_t j = 0; j < length + extra; j++)
        entries += joined_entry(scope, length, more, j).size > 0 ? 1u : 0u;

    uint32_t at = ace_cbor_put_head(0, ACE_ARRAY, entries, out);
    /*@ loop invariant 0 <= j && Within(at, out);
        loop assigns j, at, out.data[0 .. out.size - 1];
        loop variant length + extra - j;
    */
    for (int32_t j = 0; j < length + extra; j++)
        at = ace_put(at, joined_entry(scope, length, more, j), out);
    return at;
}
