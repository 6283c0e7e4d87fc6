/* Generated from spec/cwt.cddl by `make generate`. Do not edit. */
#include "wire/cwt.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member claims_members[14] = {
    {ACE_CLAIMS_ISS, ACE_CLAIMS_ISS_KINDS},
    {ACE_CLAIMS_SUB, ACE_CLAIMS_SUB_KINDS},
    {ACE_CLAIMS_AUD, ACE_CLAIMS_AUD_KINDS},
    {ACE_CLAIMS_EXP, ACE_CLAIMS_EXP_KINDS},
    {ACE_CLAIMS_NBF, ACE_CLAIMS_NBF_KINDS},
    {ACE_CLAIMS_IAT, ACE_CLAIMS_IAT_KINDS},
    {ACE_CLAIMS_CTI, ACE_CLAIMS_CTI_KINDS},
    {ACE_CLAIMS_CNF, ACE_CLAIMS_CNF_KINDS},
    {ACE_CLAIMS_SCOPE, ACE_CLAIMS_SCOPE_KINDS},
    {ACE_CLAIMS_ACTIVE, ACE_CLAIMS_ACTIVE_KINDS},
    {ACE_CLAIMS_ACE_PROFILE, ACE_CLAIMS_ACE_PROFILE_KINDS},
    {ACE_CLAIMS_CNONCE, ACE_CLAIMS_CNONCE_KINDS},
    {ACE_CLAIMS_EXI, ACE_CLAIMS_EXI_KINDS},
    {ACE_CLAIMS_TOKEN_SERIES_ID, ACE_CLAIMS_TOKEN_SERIES_ID_KINDS},
};

ace_claims ace_claims_decode(ace_bytes in)
{
    ace_span spans[14] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, claims_members, 14, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &claims_members[0], 14) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_ISS),
            ACE_CLAIMS_ISS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_SUB),
            ACE_CLAIMS_SUB_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_AUD),
            ACE_CLAIMS_AUD_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_EXP),
            ACE_CLAIMS_EXP_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_NBF),
            ACE_CLAIMS_NBF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_IAT),
            ACE_CLAIMS_IAT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_CTI),
            ACE_CLAIMS_CTI_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_CNF),
            ACE_CLAIMS_CNF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_SCOPE),
            ACE_CLAIMS_SCOPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_ACTIVE),
            ACE_CLAIMS_ACTIVE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_ACE_PROFILE),
            ACE_CLAIMS_ACE_PROFILE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_CNONCE),
            ACE_CLAIMS_CNONCE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_EXI),
            ACE_CLAIMS_EXI_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CLAIMS_TOKEN_SERIES_ID),
            ACE_CLAIMS_TOKEN_SERIES_ID_KINDS); */
    ace_claims v;
    v.aud = ace_cbor_field(in, spans + 2);
    v.valid = entries >= 0 &&
        ace_cbor_list_fits(v.aud, ACE_KIND(ACE_TEXT), false);
    v.iss = ace_cbor_field(in, spans + 0);
    v.sub = ace_cbor_field(in, spans + 1);
    v.exp = ace_cbor_field(in, spans + 3);
    v.nbf = ace_cbor_field(in, spans + 4);
    v.iat = ace_cbor_field(in, spans + 5);
    v.cti = ace_cbor_field(in, spans + 6);
    v.cnf = ace_cbor_field(in, spans + 7);
    v.scope = ace_cbor_field(in, spans + 8);
    v.active = ace_cbor_field(in, spans + 9);
    v.ace_profile = ace_cbor_field(in, spans + 10);
    v.cnonce = ace_cbor_field(in, spans + 11);
    v.exi = ace_cbor_field(in, spans + 12);
    v.token_series_id = ace_cbor_field(in, spans + 13);
    return v;
}

uint32_t ace_claims_encode(uint32_t at, ace_claims value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_ISS, value.iss.kind,
        value.iss.bytes, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_ISS);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_SUB, value.sub.kind,
        value.sub.bytes, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_SUB);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_AUD, value.aud, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_AUD);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_EXP, value.exp, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_EXP);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_NBF, value.nbf, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_NBF);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_IAT, value.iat, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_IAT);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_CTI, value.cti.kind,
        value.cti.bytes, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_CTI);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_CNF, value.cnf, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_CNF);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_SCOPE);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_ACTIVE, value.active, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_ACTIVE);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_ACE_PROFILE, value.ace_profile, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_ACE_PROFILE);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_CNONCE, value.cnonce.kind,
        value.cnonce.bytes, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_CNONCE);
    at = ace_cbor_put_entry(at, map, ACE_CLAIMS_EXI, value.exi, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_EXI);
    at = ace_cbor_put_string_entry(at, map, ACE_CLAIMS_TOKEN_SERIES_ID, value.token_series_id.kind,
        value.token_series_id.bytes, out);
    //@ assert SO_FAR(EncodableClaims, CLAIMS_TOKEN_SERIES_ID);
    return at;
}
