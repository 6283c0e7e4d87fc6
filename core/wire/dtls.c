/* Generated from spec/dtls.cddl by `make generate`. Do not edit. */
#include "wire/dtls.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member psk_identity_members[1] = {
    {ACE_PSK_IDENTITY_CNF, ACE_PSK_IDENTITY_CNF_KINDS},
};

ace_psk_identity ace_psk_identity_decode(ace_bytes in)
{
    ace_span spans[1] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, psk_identity_members, 1, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &psk_identity_members[0], 1) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PSK_IDENTITY_CNF),
            ACE_PSK_IDENTITY_CNF_KINDS); */
    ace_psk_identity v;
    v.cnf = ace_cbor_field(in, spans + 0);
    v.valid = entries == 1 &&
        v.cnf.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_psk_identity_encode(uint32_t at, ace_psk_identity value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_PSK_IDENTITY_CNF, out);
    at = ace_cbor_put(at, value.cnf, out);
    //@ assert SO_FAR(EncodablePskIdentity, PSK_IDENTITY_CNF);
    return at;
}

static const ace_cbor_member psk_info_members[3] = {
    {ACE_PSK_INFO_TYPE, ACE_PSK_INFO_TYPE_KINDS},
    {ACE_PSK_INFO_LENGTH, ACE_PSK_INFO_LENGTH_KINDS},
    {ACE_PSK_INFO_ACCESS_TOKEN, ACE_PSK_INFO_ACCESS_TOKEN_KINDS},
};

ace_psk_info ace_psk_info_decode(ace_bytes in)
{
    ace_span spans[3] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, psk_info_members, 3, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &psk_info_members[0], 3) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PSK_INFO_TYPE),
            ACE_PSK_INFO_TYPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PSK_INFO_LENGTH),
            ACE_PSK_INFO_LENGTH_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PSK_INFO_ACCESS_TOKEN),
            ACE_PSK_INFO_ACCESS_TOKEN_KINDS); */
    ace_psk_info v;
    v.type = ace_cbor_field(in, spans + 0);
    v.length = ace_cbor_field(in, spans + 1);
    v.access_token = ace_cbor_field(in, spans + 2);
    v.valid = entries == 3 &&
        v.type.kind != ACE_ABSENT &&
        v.length.kind != ACE_ABSENT &&
        v.access_token.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_psk_info_encode(uint32_t at, ace_psk_info value, ace_buffer out)
{
    uint32_t entries = 3;
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_string(at, ACE_TEXT, value.type.bytes, out);
    at = ace_cbor_put_int(at, value.length.number, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.access_token.bytes, out);
    return at;
}
