/* Generated from spec/cwt.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_CWT_H
#define ACE_WIRE_CWT_H

#include "cbor/item.h"
#include "wire/cwt_keys.h"

#ifdef ACE_LOGIC
#include "wire/cwt.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item iss;
    ace_item sub;
    ace_item aud;
    ace_item exp;
    ace_item nbf;
    ace_item iat;
    ace_item cti;
    ace_item cnf;
    ace_item scope;
    ace_item active;
    ace_item ace_profile;
    ace_item cnonce;
    ace_item exi;
    ace_item token_series_id;
} ace_claims;

/*@ predicate ReadableClaims(ace_claims v) =
      Readable(v.iss.bytes) &&
      Readable(v.sub.bytes) &&
      Readable(v.aud.bytes) &&
      Readable(v.exp.bytes) &&
      Readable(v.nbf.bytes) &&
      Readable(v.iat.bytes) &&
      Readable(v.cti.bytes) &&
      Readable(v.cnf.bytes) &&
      Readable(v.scope.bytes) &&
      Readable(v.active.bytes) &&
      Readable(v.ace_profile.bytes) &&
      Readable(v.cnonce.bytes) &&
      Readable(v.exi.bytes) &&
      Readable(v.token_series_id.bytes);

    predicate HoldsClaims(ace_claims v, uint8_t *b, integer n) =
      Field(v.iss, b, n, ACE_CLAIMS_ISS) &&
      Field(v.sub, b, n, ACE_CLAIMS_SUB) &&
      Field(v.aud, b, n, ACE_CLAIMS_AUD) &&
      Field(v.exp, b, n, ACE_CLAIMS_EXP) &&
      Field(v.nbf, b, n, ACE_CLAIMS_NBF) &&
      Field(v.iat, b, n, ACE_CLAIMS_IAT) &&
      Field(v.cti, b, n, ACE_CLAIMS_CTI) &&
      Field(v.cnf, b, n, ACE_CLAIMS_CNF) &&
      Field(v.scope, b, n, ACE_CLAIMS_SCOPE) &&
      Field(v.active, b, n, ACE_CLAIMS_ACTIVE) &&
      Field(v.ace_profile, b, n, ACE_CLAIMS_ACE_PROFILE) &&
      Field(v.cnonce, b, n, ACE_CLAIMS_CNONCE) &&
      Field(v.exi, b, n, ACE_CLAIMS_EXI) &&
      Field(v.token_series_id, b, n, ACE_CLAIMS_TOKEN_SERIES_ID);

    predicate EncodableClaims(ace_claims v, ace_buffer out) =
      Encodable(v.iss, out) && v.iss.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.sub, out) && v.sub.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.aud, out) && v.aud.kind \in {ACE_ABSENT, ACE_TEXT, ACE_ARRAY} &&
      Encodable(v.exp, out) && v.exp.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_FLOAT} &&
      Encodable(v.nbf, out) && v.nbf.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_FLOAT} &&
      Encodable(v.iat, out) && v.iat.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_FLOAT} &&
      Encodable(v.cti, out) && v.cti.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.cnf, out) && v.cnf.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER} &&
      Encodable(v.scope, out) && v.scope.kind \in {ACE_ABSENT, ACE_TEXT, ACE_BYTES} &&
      Encodable(v.active, out) && v.active.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER} &&
      Encodable(v.ace_profile, out) && v.ace_profile.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT} &&
      Encodable(v.cnonce, out) && v.cnonce.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.exi, out) && v.exi.kind \in {ACE_ABSENT, ACE_UINT} &&
      Encodable(v.token_series_id, out) && v.token_series_id.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableClaims(\result);
    ensures accepts: \result.valid != 0 <==> IsClaims(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsClaims(\result, in.data, in.size);
*/
ACE_APART ace_claims ace_claims_decode(ace_bytes in);

/*@ requires ReadableClaims(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableClaims(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_CLAIMS(value)));
*/
uint32_t ace_claims_encode(uint32_t at, ace_claims value, ace_buffer out);

#endif
