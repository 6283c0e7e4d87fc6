/* Reading AIF scopes. */
#include "token/aif.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "cbor/read.h"
#include "token/local_part.h"
#include "wire/aif.h"

typedef struct {
    bool valid;
    ace_bytes path;
    uint64_t methods;
} aif_entry;

/*@ requires Readable(scope) && Entries(scope.data, scope.size, ACE_ARRAY) >= 0;
    assigns \nothing;
    ensures Readable(\result.path);
    ensures 0 <= index <= INT16_MAX ==> (\result.valid != 0 <==> IsEntry(scope.data, scope.size, index));
    ensures \result.valid != 0 ==> \result.methods == EntryMethods(scope.data, scope.size, index) &&
      BytesOf(\result.path, CONTENT(scope.data, scope.size, index), ACE_AIF_ENTRY_PATH);
*/
static aif_entry entry_at(ace_bytes scope, int32_t index)
{
    ace_item element = ace_cbor_element(scope, index, ACE_KIND(ACE_ARRAY));
    ace_aif_entry decoded = ace_aif_entry_decode(element.bytes);
    int64_t methods = decoded.methods.number;
    aif_entry e = {false, decoded.path.bytes, 0};
    if (element.kind == ACE_BROKEN || !decoded.valid || methods < 0 || methods >= 0x8000000000 ||
        methods % 0x100000000 >= 0x80)
        return e;
    e.valid = true;
    e.methods = (uint64_t)methods;
    return e;
}

/* The number of entries, or -1 unless the scope is AIF. */
/*@ requires Readable(scope);
    assigns \nothing;
    ensures IsAif(scope.data, scope.size) ? \result == Entries(scope.data, scope.size, ACE_ARRAY) :
                                            \result == -1;
*/
static int32_t count_entries(ace_bytes scope)
{
    int32_t entries = ace_cbor_length(scope);
    if (entries < 0 || entries > (int32_t)ACE_MAX_SCOPES)
        return -1;
    /*@ loop invariant 0 <= j <= entries;
        loop invariant \forall integer k; 0 <= k < j ==> IsEntry(scope.data, scope.size, k);
        loop assigns j;
        loop variant entries - j;
    */
    for (int32_t j = 0; j < entries; j++) {
        if (!entry_at(scope, j).valid)
            return -1;
    }
    return entries;
}

/*@ requires ValidPermissions(permissions, count) && Readable(path);
    assigns \nothing;
    ensures \result != 0 <==> PathKnown(path.data, path.size, permissions, count);
*/
static bool path_known(const ace_permission *permissions, uint32_t count, ace_bytes path)
{
    /*@ loop invariant i <= count && !PathKnown(path.data, path.size, permissions, i);
        loop assigns i;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        if (ace_local_part_names(path, permissions[i].path))
            return true;
    }
    return false;
}

bool ace_aif_known(const ace_permission *permissions, uint32_t count, ace_bytes scope)
{
    int32_t entries = count_entries(scope);
    if (entries < 0)
        return false;
    /*@ loop invariant 0 <= j <= entries;
        loop invariant \forall integer k; 0 <= k < j ==>
          EntryKnown(scope.data, scope.size, k, permissions, count);
        loop assigns j;
        loop variant entries - j;
    */
    for (int32_t j = 0; j < entries; j++) {
        bool known = path_known(permissions, count, entry_at(scope, j).path);
        //@ assert known != 0 <==> EntryKnown(scope.data, scope.size, j, permissions, count);
        if (!known)
            return false;
    }
    return true;
}

/*@ requires ValidPermissions(permissions, count) && Readable(e.path);
    assigns \nothing;
    ensures \forall integer i; 0 <= i < ACE_MAX_SCOPES ==> (Bit(\result, i) <==>
      Bit(before, i) ||
      (i < count && Gives(e.path.data, e.path.size, e.methods, permissions + i, i, plain)));
*/
static uint64_t with_given(uint64_t before, const ace_permission *permissions, uint32_t count,
                           uint32_t plain, aif_entry e)
{
    uint64_t bits = before;
    /*@ loop invariant i <= count && i <= ACE_MAX_SCOPES;
        loop invariant \forall integer k; 0 <= k < ACE_MAX_SCOPES ==> (Bit(bits, k) <==>
          Bit(before, k) ||
          (k < i && Gives(e.path.data, e.path.size, e.methods, permissions + k, k, plain)));
        loop assigns i, bits;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count && i < ACE_MAX_SCOPES; i++) {
        uint32_t method = permissions[i].method;
        bool given = method >= ACE_GET && method <= ACE_IPATCH &&
                     ace_has_bit(e.methods, method - 1) &&
                     (ace_local_part_names(e.path, permissions[i].path) ||
                      (i >= plain && ace_same(e.path, permissions[i].path)));
        //@ assert given != 0 <==> Gives(e.path.data, e.path.size, e.methods, permissions + i, i, plain);
        if (given)
            bits = ace_with_bit(bits, i);
    }
    return bits;
}

uint64_t ace_aif_select(const ace_permission *permissions, uint32_t count, uint32_t plain,
                        ace_bytes scope)
{
    int32_t entries = count_entries(scope);
    if (entries < 0)
        return 0;
    uint64_t bits = 0;
    /*@ loop invariant 0 <= j <= entries;
        loop invariant \forall integer i; 0 <= i < ACE_MAX_SCOPES ==> (Bit(bits, i) <==>
          i < count && GivenBy(scope.data, scope.size, j, permissions + i, i, plain));
        loop assigns j, bits;
        loop variant entries - j;
    */
    for (int32_t j = 0; j < entries; j++) {
        aif_entry e = entry_at(scope, j);
        /*@ assert entry: \forall ace_permission *p, integer i;
              EntryGives(scope.data, scope.size, j, p, i, plain) <==>
              Gives(e.path.data, e.path.size, e.methods, p, i, plain); */
        /*@ assert step: \forall ace_permission *p, integer i;
              GivenBy(scope.data, scope.size, j + 1, p, i, plain) <==>
              GivenBy(scope.data, scope.size, j, p, i, plain) ||
              EntryGives(scope.data, scope.size, j, p, i, plain); */
        bits = with_given(bits, permissions, count, plain, e);
    }
    return bits;
}

/*@ requires Readable(scope) && Readable(path) && entries <= Entries(scope.data, scope.size, ACE_ARRAY);
    assigns \nothing;
*/
static bool has_spelling(ace_bytes scope, int32_t entries, ace_bytes path)
{
    /*@ loop invariant 0 <= j;
        loop assigns j;
        loop variant entries - j;
    */
    for (int32_t j = 0; j < entries; j++) {
        if (ace_same(entry_at(scope, j).path, path))
            return true;
    }
    return false;
}

uint64_t ace_aif_as_written(const ace_permission *permissions, uint32_t count, uint32_t plain,
                            ace_bytes asked)
{
    int32_t entries = ace_cbor_length(asked);
    uint64_t bits = 0;
    /*@ loop invariant i <= ACE_MAX_SCOPES;
        loop assigns i, bits;
        loop variant ACE_MAX_SCOPES - i;
    */
    for (uint32_t i = 0; i < count && i < ACE_MAX_SCOPES; i++) {
        ace_bytes path = permissions[i].path;
        /* A plain path that holds an escape would, as it is, name another resource. */
        bool safe = i >= plain || ace_local_part_names(path, path);
        if (entries < 0 ? i >= plain : safe && has_spelling(asked, entries, path))
            bits = ace_with_bit(bits, i);
    }
    return bits;
}
