/* Generated from spec/cwt.cddl by `make generate`. Do not edit. */
#include "wire/cwt.h"

#include "cbor/read.h"
#include "cbor/write.h"

static const int32_t claims_keys[14] = {
    ACE_CLAIMS_ISS,
    ACE_CLAIMS_SUB,
    ACE_CLAIMS_AUD,
    ACE_CLAIMS_EXP,
    ACE_CLAIMS_NBF,
    ACE_CLAIMS_IAT,
    ACE_CLAIMS_CTI,
    ACE_CLAIMS_CNF,
    ACE_CLAIMS_SCOPE,
    ACE_CLAIMS_ACTIVE,
    ACE_CLAIMS_ACE_PROFILE,
    ACE_CLAIMS_CNONCE,
    ACE_CLAIMS_EXI,
    ACE_CLAIMS_TOKEN_SERIES_ID,
};

ace_claims ace_claims_decode(ace_bytes in)
{
    ace_span spans[14] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, claims_keys, 14, spans);
    ace_claims v;
    v.iss = ace_cbor_field(in, spans[0], ACE_CLAIMS_ISS_KINDS);
    v.sub = ace_cbor_field(in, spans[1], ACE_CLAIMS_SUB_KINDS);
    v.aud = ace_cbor_field(in, spans[2], ACE_CLAIMS_AUD_KINDS);
    v.exp = ace_cbor_field(in, spans[3], ACE_CLAIMS_EXP_KINDS);
    v.nbf = ace_cbor_field(in, spans[4], ACE_CLAIMS_NBF_KINDS);
    v.iat = ace_cbor_field(in, spans[5], ACE_CLAIMS_IAT_KINDS);
    v.cti = ace_cbor_field(in, spans[6], ACE_CLAIMS_CTI_KINDS);
    v.cnf = ace_cbor_field(in, spans[7], ACE_CLAIMS_CNF_KINDS);
    v.scope = ace_cbor_field(in, spans[8], ACE_CLAIMS_SCOPE_KINDS);
    v.active = ace_cbor_field(in, spans[9], ACE_CLAIMS_ACTIVE_KINDS);
    v.ace_profile = ace_cbor_field(in, spans[10], ACE_CLAIMS_ACE_PROFILE_KINDS);
    v.cnonce = ace_cbor_field(in, spans[11], ACE_CLAIMS_CNONCE_KINDS);
    v.exi = ace_cbor_field(in, spans[12], ACE_CLAIMS_EXI_KINDS);
    v.token_series_id = ace_cbor_field(in, spans[13], ACE_CLAIMS_TOKEN_SERIES_ID_KINDS);
    v.valid = entries >= 0 &&
        v.iss.kind != ACE_BROKEN &&
        v.sub.kind != ACE_BROKEN &&
        v.aud.kind != ACE_BROKEN &&
        ace_cbor_list_fits(v.aud, ACE_KIND(ACE_TEXT), false) &&
        v.exp.kind != ACE_BROKEN &&
        v.nbf.kind != ACE_BROKEN &&
        v.iat.kind != ACE_BROKEN &&
        v.cti.kind != ACE_BROKEN &&
        v.cnf.kind != ACE_BROKEN &&
        v.scope.kind != ACE_BROKEN &&
        v.active.kind != ACE_BROKEN &&
        v.ace_profile.kind != ACE_BROKEN &&
        v.cnonce.kind != ACE_BROKEN &&
        v.exi.kind != ACE_BROKEN &&
        v.token_series_id.kind != ACE_BROKEN;
    return v;
}

uint32_t ace_claims_encode(uint32_t at, ace_claims value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_ISS, value.iss.kind,
        value.iss.bytes, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_SUB, value.sub.kind,
        value.sub.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_AUD, value.aud, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_EXP, value.exp, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_NBF, value.nbf, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_IAT, value.iat, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_CTI, value.cti.kind,
        value.cti.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_CNF, value.cnf, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_ACTIVE, value.active, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_ACE_PROFILE, value.ace_profile, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_CNONCE, value.cnonce.kind,
        value.cnonce.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_EXI, value.exi, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_TOKEN_SERIES_ID, value.token_series_id.kind,
        value.token_series_id.bytes, out);
    return at;
}
