/* Generated from spec/aif.cddl by `make generate`. Do not edit. */
#include "wire/aif.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member aif_entry_members[2] = {
    {ACE_AIF_ENTRY_PATH, ACE_AIF_ENTRY_PATH_KINDS},
    {ACE_AIF_ENTRY_METHODS, ACE_AIF_ENTRY_METHODS_KINDS},
};

ace_aif_entry ace_aif_entry_decode(ace_bytes in)
{
    ace_span spans[2] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, aif_entry_members, 2, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &aif_entry_members[0], 2) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AIF_ENTRY_PATH),
            ACE_AIF_ENTRY_PATH_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AIF_ENTRY_METHODS),
            ACE_AIF_ENTRY_METHODS_KINDS); */
    ace_aif_entry v;
    v.path = ace_cbor_field(in, spans + 0);
    v.methods = ace_cbor_field(in, spans + 1);
    v.valid = entries == 2 &&
        v.path.kind != ACE_ABSENT &&
        v.methods.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_aif_entry_encode(uint32_t at, ace_aif_entry value, ace_buffer out)
{
    uint32_t entries = 2;
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_string(at, ACE_TEXT, value.path.bytes, out);
    at = ace_cbor_put_int(at, value.methods.number, out);
    return at;
}
