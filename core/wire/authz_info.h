/* Generated from spec/authz_info.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_AUTHZ_INFO_H
#define ACE_WIRE_AUTHZ_INFO_H

#include "cbor/item.h"
#include "wire/authz_info_keys.h"

#ifdef ACE_LOGIC
#include "wire/authz_info.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item as;
    ace_item kid;
    ace_item audience;
    ace_item scope;
    ace_item cnonce;
} ace_hints;

/*@ predicate ReadableHints(ace_hints v) =
      Readable(v.as.bytes) &&
      Readable(v.kid.bytes) &&
      Readable(v.audience.bytes) &&
      Readable(v.scope.bytes) &&
      Readable(v.cnonce.bytes);

    predicate HoldsHints(ace_hints v, uint8_t *b, integer n) =
      Field(v.as, b, n, ACE_HINTS_AS) &&
      Field(v.kid, b, n, ACE_HINTS_KID) &&
      Field(v.audience, b, n, ACE_HINTS_AUDIENCE) &&
      Field(v.scope, b, n, ACE_HINTS_SCOPE) &&
      Field(v.cnonce, b, n, ACE_HINTS_CNONCE);

    predicate EncodableHints(ace_hints v, ace_buffer out) =
      Encodable(v.as, out) && v.as.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.kid, out) && v.kid.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.audience, out) && v.audience.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.scope, out) && v.scope.kind \in {ACE_ABSENT, ACE_TEXT, ACE_BYTES} &&
      Encodable(v.cnonce, out) && v.cnonce.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableHints(\result);
    ensures accepts: \result.valid != 0 <==> IsHints(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsHints(\result, in.data, in.size);
*/
ACE_APART ace_hints ace_hints_decode(ace_bytes in);

/*@ requires ReadableHints(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableHints(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_HINTS(value)));
*/
ACE_HOT uint32_t ace_hints_encode(uint32_t at, ace_hints value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item access_token;
    ace_item nonce1;
    ace_item client_recipient_id;
} ace_authz_request;

/*@ predicate ReadableAuthzRequest(ace_authz_request v) =
      Readable(v.access_token.bytes) &&
      Readable(v.nonce1.bytes) &&
      Readable(v.client_recipient_id.bytes);

    predicate HoldsAuthzRequest(ace_authz_request v, uint8_t *b, integer n) =
      Field(v.access_token, b, n, ACE_AUTHZ_REQUEST_ACCESS_TOKEN) &&
      Field(v.nonce1, b, n, ACE_AUTHZ_REQUEST_NONCE1) &&
      Field(v.client_recipient_id, b, n, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID);

    predicate EncodableAuthzRequest(ace_authz_request v, ace_buffer out) =
      Apart(v.access_token.bytes, out) &&
      Encodable(v.nonce1, out) && v.nonce1.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.client_recipient_id, out) && v.client_recipient_id.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableAuthzRequest(\result);
    ensures accepts: \result.valid != 0 <==> IsAuthzRequest(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsAuthzRequest(\result, in.data, in.size);
*/
ACE_APART ace_authz_request ace_authz_request_decode(ace_bytes in);

/*@ requires ReadableAuthzRequest(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableAuthzRequest(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_AUTHZ_REQUEST(value)));
*/
ACE_HOT uint32_t ace_authz_request_encode(uint32_t at, ace_authz_request value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item nonce2;
    ace_item server_recipient_id;
} ace_authz_response;

/*@ predicate ReadableAuthzResponse(ace_authz_response v) =
      Readable(v.nonce2.bytes) &&
      Readable(v.server_recipient_id.bytes);

    predicate HoldsAuthzResponse(ace_authz_response v, uint8_t *b, integer n) =
      Field(v.nonce2, b, n, ACE_AUTHZ_RESPONSE_NONCE2) &&
      Field(v.server_recipient_id, b, n, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID);

    predicate EncodableAuthzResponse(ace_authz_response v, ace_buffer out) =
      Apart(v.nonce2.bytes, out) &&
      Apart(v.server_recipient_id.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableAuthzResponse(\result);
    ensures accepts: \result.valid != 0 <==> IsAuthzResponse(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsAuthzResponse(\result, in.data, in.size);
*/
ACE_APART ace_authz_response ace_authz_response_decode(ace_bytes in);

/*@ requires ReadableAuthzResponse(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableAuthzResponse(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_AUTHZ_RESPONSE(value)));
*/
ACE_HOT uint32_t ace_authz_response_encode(uint32_t at, ace_authz_response value, ace_buffer out);

#endif
