/* Generated from spec/cose.cddl by `make generate`. Do not edit. */
#include "wire/cose.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member header_members[5] = {
    {ACE_HEADER_ALG, ACE_HEADER_ALG_KINDS},
    {ACE_HEADER_CRIT, ACE_HEADER_CRIT_KINDS},
    {ACE_HEADER_KID, ACE_HEADER_KID_KINDS},
    {ACE_HEADER_IV, ACE_HEADER_IV_KINDS},
    {ACE_HEADER_PARTIAL_IV, ACE_HEADER_PARTIAL_IV_KINDS},
};

ace_header ace_header_decode(ace_bytes in)
{
    ace_span spans[5] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, header_members, 5, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &header_members[0], 5) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HEADER_ALG),
            ACE_HEADER_ALG_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HEADER_CRIT),
            ACE_HEADER_CRIT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HEADER_KID),
            ACE_HEADER_KID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HEADER_IV),
            ACE_HEADER_IV_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HEADER_PARTIAL_IV),
            ACE_HEADER_PARTIAL_IV_KINDS); */
    ace_header v;
    v.crit = ace_cbor_field(in, spans + 1);
    v.valid = entries >= 0 &&
        ace_cbor_list_fits(v.crit, ACE_KIND(ACE_UINT) + ACE_KIND(ACE_NINT) + ACE_KIND(ACE_TEXT), true);
    v.alg = ace_cbor_field(in, spans + 0);
    v.kid = ace_cbor_field(in, spans + 2);
    v.iv = ace_cbor_field(in, spans + 3);
    v.partial_iv = ace_cbor_field(in, spans + 4);
    return v;
}

uint32_t ace_header_encode(uint32_t at, ace_header value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_entry(at, map, ACE_HEADER_ALG, value.alg, out);
    //@ assert SO_FAR(EncodableHeader, HEADER_ALG);
    at = ace_cbor_put_entry(at, map, ACE_HEADER_CRIT, value.crit, out);
    //@ assert SO_FAR(EncodableHeader, HEADER_CRIT);
    at = ace_cbor_put_string_entry(at, map, ACE_HEADER_KID, value.kid.kind,
        value.kid.bytes, out);
    //@ assert SO_FAR(EncodableHeader, HEADER_KID);
    at = ace_cbor_put_string_entry(at, map, ACE_HEADER_IV, value.iv.kind,
        value.iv.bytes, out);
    //@ assert SO_FAR(EncodableHeader, HEADER_IV);
    at = ace_cbor_put_string_entry(at, map, ACE_HEADER_PARTIAL_IV, value.partial_iv.kind,
        value.partial_iv.bytes, out);
    //@ assert SO_FAR(EncodableHeader, HEADER_PARTIAL_IV);
    return at;
}

static const ace_cbor_member cose_members[4] = {
    {ACE_COSE_PROTECTED, ACE_COSE_PROTECTED_KINDS},
    {ACE_COSE_UNPROTECTED, ACE_COSE_UNPROTECTED_KINDS},
    {ACE_COSE_CONTENT, ACE_COSE_CONTENT_KINDS},
    {ACE_COSE_PROOF, ACE_COSE_PROOF_KINDS},
};

ace_cose ace_cose_decode(ace_bytes in)
{
    ace_span spans[4] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, cose_members, 4, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &cose_members[0], 4) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_PROTECTED),
            ACE_COSE_PROTECTED_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_UNPROTECTED),
            ACE_COSE_UNPROTECTED_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_CONTENT),
            ACE_COSE_CONTENT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_PROOF),
            ACE_COSE_PROOF_KINDS); */
    ace_cose v;
    v.protected = ace_cbor_field(in, spans + 0);
    v.unprotected = ace_cbor_field(in, spans + 1);
    v.content = ace_cbor_field(in, spans + 2);
    v.proof = ace_cbor_field(in, spans + 3);
    v.valid = entries == 3 +
        (v.proof.kind != ACE_ABSENT) &&
        v.protected.kind != ACE_ABSENT &&
        v.unprotected.kind != ACE_ABSENT &&
        v.content.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_cose_encode(uint32_t at, ace_cose value, ace_buffer out)
{
    uint32_t entries = 3 +
        (uint32_t)(value.proof.kind != ACE_ABSENT);
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.protected.bytes, out);
    at = ace_cbor_put(at, value.unprotected, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.content.bytes, out);
    if (value.proof.kind != ACE_ABSENT) {
        at = ace_cbor_put_string(at, ACE_BYTES, value.proof.bytes, out);
    }
    return at;
}

static const ace_cbor_member enc_structure_members[4] = {
    {ACE_ENC_STRUCTURE_CONTEXT, ACE_ENC_STRUCTURE_CONTEXT_KINDS},
    {ACE_ENC_STRUCTURE_PROTECTED, ACE_ENC_STRUCTURE_PROTECTED_KINDS},
    {ACE_ENC_STRUCTURE_EXTERNAL_AAD, ACE_ENC_STRUCTURE_EXTERNAL_AAD_KINDS},
    {ACE_ENC_STRUCTURE_PAYLOAD, ACE_ENC_STRUCTURE_PAYLOAD_KINDS},
};

ace_enc_structure ace_enc_structure_decode(ace_bytes in)
{
    ace_span spans[4] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_ARRAY, enc_structure_members, 4, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &enc_structure_members[0], 4) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ENC_STRUCTURE_CONTEXT),
            ACE_ENC_STRUCTURE_CONTEXT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ENC_STRUCTURE_PROTECTED),
            ACE_ENC_STRUCTURE_PROTECTED_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ENC_STRUCTURE_EXTERNAL_AAD),
            ACE_ENC_STRUCTURE_EXTERNAL_AAD_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ENC_STRUCTURE_PAYLOAD),
            ACE_ENC_STRUCTURE_PAYLOAD_KINDS); */
    ace_enc_structure v;
    v.context = ace_cbor_field(in, spans + 0);
    v.protected = ace_cbor_field(in, spans + 1);
    v.external_aad = ace_cbor_field(in, spans + 2);
    v.payload = ace_cbor_field(in, spans + 3);
    v.valid = entries == 3 +
        (v.payload.kind != ACE_ABSENT) &&
        v.context.kind != ACE_ABSENT &&
        v.protected.kind != ACE_ABSENT &&
        v.external_aad.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_enc_structure_encode(uint32_t at, ace_enc_structure value, ace_buffer out)
{
    uint32_t entries = 3 +
        (uint32_t)(value.payload.kind != ACE_ABSENT);
    at = ace_cbor_put_head(at, ACE_ARRAY, entries, out);
    at = ace_cbor_put_string(at, ACE_TEXT, value.context.bytes, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.protected.bytes, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.external_aad.bytes, out);
    if (value.payload.kind != ACE_ABSENT) {
        at = ace_cbor_put_string(at, ACE_BYTES, value.payload.bytes, out);
    }
    return at;
}

static const ace_cbor_member cose_key_members[7] = {
    {ACE_COSE_KEY_KTY, ACE_COSE_KEY_KTY_KINDS},
    {ACE_COSE_KEY_KID, ACE_COSE_KEY_KID_KINDS},
    {ACE_COSE_KEY_ALG, ACE_COSE_KEY_ALG_KINDS},
    {ACE_COSE_KEY_KEY_OPS, ACE_COSE_KEY_KEY_OPS_KINDS},
    {ACE_COSE_KEY_CRV_OR_K, ACE_COSE_KEY_CRV_OR_K_KINDS},
    {ACE_COSE_KEY_X, ACE_COSE_KEY_X_KINDS},
    {ACE_COSE_KEY_Y, ACE_COSE_KEY_Y_KINDS},
};

ace_cose_key ace_cose_key_decode(ace_bytes in)
{
    ace_span spans[7] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, cose_key_members, 7, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &cose_key_members[0], 7) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_KTY),
            ACE_COSE_KEY_KTY_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_KID),
            ACE_COSE_KEY_KID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_ALG),
            ACE_COSE_KEY_ALG_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_KEY_OPS),
            ACE_COSE_KEY_KEY_OPS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_CRV_OR_K),
            ACE_COSE_KEY_CRV_OR_K_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_X),
            ACE_COSE_KEY_X_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_COSE_KEY_Y),
            ACE_COSE_KEY_Y_KINDS); */
    ace_cose_key v;
    v.kty = ace_cbor_field(in, spans + 0);
    v.key_ops = ace_cbor_field(in, spans + 3);
    v.valid = entries >= 0 &&
        v.kty.kind != ACE_ABSENT &&
        ace_cbor_list_fits(v.key_ops, ACE_KIND(ACE_UINT) + ACE_KIND(ACE_NINT) + ACE_KIND(ACE_TEXT), true);
    v.kid = ace_cbor_field(in, spans + 1);
    v.alg = ace_cbor_field(in, spans + 2);
    v.crv_or_k = ace_cbor_field(in, spans + 4);
    v.x = ace_cbor_field(in, spans + 5);
    v.y = ace_cbor_field(in, spans + 6);
    return v;
}

uint32_t ace_cose_key_encode(uint32_t at, ace_cose_key value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_COSE_KEY_KTY, out);
    at = ace_cbor_put(at, value.kty, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_KTY);
    at = ace_cbor_put_string_entry(at, map, ACE_COSE_KEY_KID, value.kid.kind,
        value.kid.bytes, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_KID);
    at = ace_cbor_put_entry(at, map, ACE_COSE_KEY_ALG, value.alg, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_ALG);
    at = ace_cbor_put_entry(at, map, ACE_COSE_KEY_KEY_OPS, value.key_ops, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_KEY_OPS);
    at = ace_cbor_put_entry(at, map, ACE_COSE_KEY_CRV_OR_K, value.crv_or_k, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_CRV_OR_K);
    at = ace_cbor_put_string_entry(at, map, ACE_COSE_KEY_X, value.x.kind,
        value.x.bytes, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_X);
    at = ace_cbor_put_entry(at, map, ACE_COSE_KEY_Y, value.y, out);
    //@ assert SO_FAR(EncodableCoseKey, COSE_KEY_Y);
    return at;
}
