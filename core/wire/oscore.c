/* Generated from spec/oscore.cddl by `make generate`. Do not edit. */
#include "wire/oscore.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member hkdf_info_members[5] = {
    {ACE_HKDF_INFO_ID, ACE_HKDF_INFO_ID_KINDS},
    {ACE_HKDF_INFO_ID_CONTEXT, ACE_HKDF_INFO_ID_CONTEXT_KINDS},
    {ACE_HKDF_INFO_ALG, ACE_HKDF_INFO_ALG_KINDS},
    {ACE_HKDF_INFO_TYPE, ACE_HKDF_INFO_TYPE_KINDS},
    {ACE_HKDF_INFO_LENGTH, ACE_HKDF_INFO_LENGTH_KINDS},
};

ace_hkdf_info ace_hkdf_info_decode(ace_bytes in)
{
    ace_span spans[5] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, hkdf_info_members, 5, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &hkdf_info_members[0], 5) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HKDF_INFO_ID),
            ACE_HKDF_INFO_ID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HKDF_INFO_ID_CONTEXT),
            ACE_HKDF_INFO_ID_CONTEXT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HKDF_INFO_ALG),
            ACE_HKDF_INFO_ALG_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HKDF_INFO_TYPE),
            ACE_HKDF_INFO_TYPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HKDF_INFO_LENGTH),
            ACE_HKDF_INFO_LENGTH_KINDS); */
    ace_hkdf_info v;
    v.id = ace_cbor_field(in, spans + 0);
    v.id_context = ace_cbor_field(in, spans + 1);
    v.alg = ace_cbor_field(in, spans + 2);
    v.type = ace_cbor_field(in, spans + 3);
    v.length = ace_cbor_field(in, spans + 4);
    v.valid = entries == 5 &&
        v.id.kind != ACE_ABSENT &&
        v.id_context.kind != ACE_ABSENT &&
        v.alg.kind != ACE_ABSENT &&
        v.type.kind != ACE_ABSENT &&
        v.length.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_hkdf_info_encode(uint32_t at, ace_hkdf_info value, ace_buffer out)
{
    uint32_t entries = 5;
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.id.bytes, out);
    at = ace_cbor_put(at, value.id_context, out);
    at = ace_cbor_put_int(at, value.alg.number, out);
    at = ace_cbor_put_string(at, ACE_TEXT, value.type.bytes, out);
    at = ace_cbor_put_int(at, value.length.number, out);
    return at;
}

static const ace_cbor_member aad_algorithms_members[1] = {
    {ACE_AAD_ALGORITHMS_AEAD, ACE_AAD_ALGORITHMS_AEAD_KINDS},
};

ace_aad_algorithms ace_aad_algorithms_decode(ace_bytes in)
{
    ace_span spans[1] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, aad_algorithms_members, 1, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &aad_algorithms_members[0], 1) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AAD_ALGORITHMS_AEAD),
            ACE_AAD_ALGORITHMS_AEAD_KINDS); */
    ace_aad_algorithms v;
    v.aead = ace_cbor_field(in, spans + 0);
    v.valid = entries == 1 &&
        v.aead.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_aad_algorithms_encode(uint32_t at, ace_aad_algorithms value, ace_buffer out)
{
    uint32_t entries = 1;
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_int(at, value.aead.number, out);
    return at;
}

static const ace_cbor_member aad_array_members[5] = {
    {ACE_AAD_ARRAY_VERSION, ACE_AAD_ARRAY_VERSION_KINDS},
    {ACE_AAD_ARRAY_ALGORITHMS, ACE_AAD_ARRAY_ALGORITHMS_KINDS},
    {ACE_AAD_ARRAY_REQUEST_KID, ACE_AAD_ARRAY_REQUEST_KID_KINDS},
    {ACE_AAD_ARRAY_REQUEST_PIV, ACE_AAD_ARRAY_REQUEST_PIV_KINDS},
    {ACE_AAD_ARRAY_OPTIONS, ACE_AAD_ARRAY_OPTIONS_KINDS},
};

ace_aad_array ace_aad_array_decode(ace_bytes in)
{
    ace_span spans[5] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, aad_array_members, 5, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &aad_array_members[0], 5) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AAD_ARRAY_VERSION),
            ACE_AAD_ARRAY_VERSION_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AAD_ARRAY_ALGORITHMS),
            ACE_AAD_ARRAY_ALGORITHMS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AAD_ARRAY_REQUEST_KID),
            ACE_AAD_ARRAY_REQUEST_KID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AAD_ARRAY_REQUEST_PIV),
            ACE_AAD_ARRAY_REQUEST_PIV_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AAD_ARRAY_OPTIONS),
            ACE_AAD_ARRAY_OPTIONS_KINDS); */
    ace_aad_array v;
    v.version = ace_cbor_field(in, spans + 0);
    ace_item algorithms_item = ace_cbor_field(in, spans + 1);
    v.algorithms = ace_aad_algorithms_decode(algorithms_item.bytes);
    v.request_kid = ace_cbor_field(in, spans + 2);
    v.request_piv = ace_cbor_field(in, spans + 3);
    v.options = ace_cbor_field(in, spans + 4);
    v.valid = entries == 5 &&
        v.version.kind != ACE_ABSENT &&
        algorithms_item.kind != ACE_ABSENT &&
        v.algorithms.valid == (algorithms_item.kind != ACE_ABSENT) &&
        v.request_kid.kind != ACE_ABSENT &&
        v.request_piv.kind != ACE_ABSENT &&
        v.options.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_aad_array_encode(uint32_t at, ace_aad_array value, ace_buffer out)
{
    uint32_t entries = 5;
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_int(at, value.version.number, out);
    at = ace_aad_algorithms_encode(at, value.algorithms, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.request_kid.bytes, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.request_piv.bytes, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.options.bytes, out);
    return at;
}
