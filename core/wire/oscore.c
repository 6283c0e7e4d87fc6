/* Generated from spec/oscore.cddl by `make generate`. Do not edit. */
#include "wire/oscore.h"

#include "cbor/read.h"
#include "cbor/write.h"

static const int32_t hkdf_info_keys[5] = {
    ACE_HKDF_INFO_ID,
    ACE_HKDF_INFO_ID_CONTEXT,
    ACE_HKDF_INFO_ALG,
    ACE_HKDF_INFO_TYPE,
    ACE_HKDF_INFO_LENGTH,
};

ace_hkdf_info ace_hkdf_info_decode(ace_bytes in)
{
    ace_span spans[5] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, hkdf_info_keys, 5, spans);
    ace_hkdf_info v;
    v.id = ace_cbor_field(in, spans[0], ACE_HKDF_INFO_ID_KINDS);
    v.id_context = ace_cbor_field(in, spans[1], ACE_HKDF_INFO_ID_CONTEXT_KINDS);
    v.alg = ace_cbor_field(in, spans[2], ACE_HKDF_INFO_ALG_KINDS);
    v.type = ace_cbor_field(in, spans[3], ACE_HKDF_INFO_TYPE_KINDS);
    v.length = ace_cbor_field(in, spans[4], ACE_HKDF_INFO_LENGTH_KINDS);
    v.valid = entries == 5 &&
        v.id.kind != ACE_BROKEN &&
        v.id_context.kind != ACE_BROKEN &&
        v.alg.kind != ACE_BROKEN &&
        v.type.kind != ACE_BROKEN &&
        v.length.kind != ACE_BROKEN;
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

static const int32_t aad_algorithms_keys[1] = {
    ACE_AAD_ALGORITHMS_AEAD,
};

ace_aad_algorithms ace_aad_algorithms_decode(ace_bytes in)
{
    ace_span spans[1] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, aad_algorithms_keys, 1, spans);
    ace_aad_algorithms v;
    v.aead = ace_cbor_field(in, spans[0], ACE_AAD_ALGORITHMS_AEAD_KINDS);
    v.valid = entries == 1 &&
        v.aead.kind != ACE_BROKEN;
    return v;
}

uint32_t ace_aad_algorithms_encode(uint32_t at, ace_aad_algorithms value, ace_buffer out)
{
    uint32_t entries = 1;
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_int(at, value.aead.number, out);
    return at;
}

static const int32_t aad_array_keys[5] = {
    ACE_AAD_ARRAY_VERSION,
    ACE_AAD_ARRAY_ALGORITHMS,
    ACE_AAD_ARRAY_REQUEST_KID,
    ACE_AAD_ARRAY_REQUEST_PIV,
    ACE_AAD_ARRAY_OPTIONS,
};

ace_aad_array ace_aad_array_decode(ace_bytes in)
{
    ace_span spans[5] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, aad_array_keys, 5, spans);
    ace_aad_array v;
    v.version = ace_cbor_field(in, spans[0], ACE_AAD_ARRAY_VERSION_KINDS);
    ace_item algorithms_item = ace_cbor_field(in, spans[1], ACE_AAD_ARRAY_ALGORITHMS_KINDS);
    v.algorithms = ace_aad_algorithms_decode(algorithms_item.bytes);
    v.request_kid = ace_cbor_field(in, spans[2], ACE_AAD_ARRAY_REQUEST_KID_KINDS);
    v.request_piv = ace_cbor_field(in, spans[3], ACE_AAD_ARRAY_REQUEST_PIV_KINDS);
    v.options = ace_cbor_field(in, spans[4], ACE_AAD_ARRAY_OPTIONS_KINDS);
    v.valid = entries == 5 &&
        v.version.kind != ACE_BROKEN &&
        algorithms_item.kind != ACE_BROKEN &&
        v.algorithms.valid == (algorithms_item.kind != ACE_ABSENT) &&
        v.request_kid.kind != ACE_BROKEN &&
        v.request_piv.kind != ACE_BROKEN &&
        v.options.kind != ACE_BROKEN;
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
