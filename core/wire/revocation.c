/* Generated from spec/revocation.cddl by `make generate`. Do not edit. */
#include "wire/revocation.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member introspection_request_members[1] = {
    {ACE_INTROSPECTION_REQUEST_TOKEN, ACE_INTROSPECTION_REQUEST_TOKEN_KINDS},
};

ace_introspection_request ace_introspection_request_decode(ace_bytes in)
{
    ace_span spans[1] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, introspection_request_members, 1, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &introspection_request_members[0], 1) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_INTROSPECTION_REQUEST_TOKEN),
            ACE_INTROSPECTION_REQUEST_TOKEN_KINDS); */
    ace_introspection_request v;
    v.token = ace_cbor_field(in, spans + 0);
    v.valid = entries >= 0 &&
        v.token.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_introspection_request_encode(uint32_t at, ace_introspection_request value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_INTROSPECTION_REQUEST_TOKEN, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.token.bytes, out);
    //@ assert SO_FAR(EncodableIntrospectionRequest, INTROSPECTION_REQUEST_TOKEN);
    return at;
}

static const ace_cbor_member trl_members[2] = {
    {ACE_TRL_FULL_SET, ACE_TRL_FULL_SET_KINDS},
    {ACE_TRL_DIFF_SET, ACE_TRL_DIFF_SET_KINDS},
};

ace_trl ace_trl_decode(ace_bytes in)
{
    ace_span spans[2] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, trl_members, 2, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &trl_members[0], 2) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TRL_FULL_SET),
            ACE_TRL_FULL_SET_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TRL_DIFF_SET),
            ACE_TRL_DIFF_SET_KINDS); */
    ace_trl v;
    v.full_set = ace_cbor_field(in, spans + 0);
    v.valid = entries >= 0 &&
        ace_cbor_list_fits(v.full_set, ACE_KIND(ACE_BYTES), false);
    v.diff_set = ace_cbor_field(in, spans + 1);
    return v;
}

uint32_t ace_trl_encode(uint32_t at, ace_trl value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_entry(at, map, ACE_TRL_FULL_SET, value.full_set, out);
    //@ assert SO_FAR(EncodableTrl, TRL_FULL_SET);
    at = ace_cbor_put_entry(at, map, ACE_TRL_DIFF_SET, value.diff_set, out);
    //@ assert SO_FAR(EncodableTrl, TRL_DIFF_SET);
    return at;
}
