/* Generated from spec/token_endpoint.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_TOKEN_ENDPOINT_H
#define ACE_WIRE_TOKEN_ENDPOINT_H

#include "cbor/item.h"
#include "wire/token_endpoint_keys.h"

#ifdef ACE_LOGIC
#include "wire/token_endpoint.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item req_cnf;
    ace_item audience;
    ace_item scope;
    ace_item client_id;
    ace_item grant_type;
    ace_item ace_profile;
    ace_item cnonce;
    ace_item token_upload;
    ace_item to_rs;
    ace_item token_series_id;
} ace_token_request;

/*@ predicate ReadableTokenRequest(ace_token_request v) =
      Readable(v.req_cnf.bytes) &&
      Readable(v.audience.bytes) &&
      Readable(v.scope.bytes) &&
      Readable(v.client_id.bytes) &&
      Readable(v.grant_type.bytes) &&
      Readable(v.ace_profile.bytes) &&
      Readable(v.cnonce.bytes) &&
      Readable(v.token_upload.bytes) &&
      Readable(v.to_rs.bytes) &&
      Readable(v.token_series_id.bytes);

    predicate HoldsTokenRequest(ace_token_request v, uint8_t *b, integer n) =
      Field(v.req_cnf, b, n, ACE_TOKEN_REQUEST_REQ_CNF) &&
      Field(v.audience, b, n, ACE_TOKEN_REQUEST_AUDIENCE) &&
      Field(v.scope, b, n, ACE_TOKEN_REQUEST_SCOPE) &&
      Field(v.client_id, b, n, ACE_TOKEN_REQUEST_CLIENT_ID) &&
      Field(v.grant_type, b, n, ACE_TOKEN_REQUEST_GRANT_TYPE) &&
      Field(v.ace_profile, b, n, ACE_TOKEN_REQUEST_ACE_PROFILE) &&
      Field(v.cnonce, b, n, ACE_TOKEN_REQUEST_CNONCE) &&
      Field(v.token_upload, b, n, ACE_TOKEN_REQUEST_TOKEN_UPLOAD) &&
      Field(v.to_rs, b, n, ACE_TOKEN_REQUEST_TO_RS) &&
      Field(v.token_series_id, b, n, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID);

    predicate EncodableTokenRequest(ace_token_request v, ace_buffer out) =
      Encodable(v.req_cnf, out) && v.req_cnf.kind \in {ACE_ABSENT, ACE_MAP} &&
      Encodable(v.audience, out) && v.audience.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.scope, out) && v.scope.kind \in {ACE_ABSENT, ACE_TEXT, ACE_BYTES} &&
      Encodable(v.client_id, out) && v.client_id.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.grant_type, out) && v.grant_type.kind \in {ACE_ABSENT, ACE_UINT} &&
      Encodable(v.ace_profile, out) && v.ace_profile.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_NULL} &&
      Encodable(v.cnonce, out) && v.cnonce.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.token_upload, out) && v.token_upload.kind \in {ACE_ABSENT, ACE_UINT} &&
      Encodable(v.to_rs, out) && v.to_rs.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.token_series_id, out) && v.token_series_id.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableTokenRequest(\result);
    ensures accepts: \result.valid != 0 <==> IsTokenRequest(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsTokenRequest(\result, in.data, in.size);
*/
ACE_APART ace_token_request ace_token_request_decode(ace_bytes in);

/*@ requires ReadableTokenRequest(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableTokenRequest(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_TOKEN_REQUEST(value)));
*/
uint32_t ace_token_request_encode(uint32_t at, ace_token_request value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item access_token;
    ace_item expires_in;
    ace_item cnf;
    ace_item scope;
    ace_item token_type;
    ace_item ace_profile;
    ace_item rs_cnf;
    ace_item token_upload;
    ace_item token_hash;
    ace_item from_rs;
    ace_item rs_cnf2;
    ace_item audience2;
    ace_item anchor_cnf;
    ace_item token_series_id;
} ace_token_response;

/*@ predicate ReadableTokenResponse(ace_token_response v) =
      Readable(v.access_token.bytes) &&
      Readable(v.expires_in.bytes) &&
      Readable(v.cnf.bytes) &&
      Readable(v.scope.bytes) &&
      Readable(v.token_type.bytes) &&
      Readable(v.ace_profile.bytes) &&
      Readable(v.rs_cnf.bytes) &&
      Readable(v.token_upload.bytes) &&
      Readable(v.token_hash.bytes) &&
      Readable(v.from_rs.bytes) &&
      Readable(v.rs_cnf2.bytes) &&
      Readable(v.audience2.bytes) &&
      Readable(v.anchor_cnf.bytes) &&
      Readable(v.token_series_id.bytes);

    predicate HoldsTokenResponse(ace_token_response v, uint8_t *b, integer n) =
      Field(v.access_token, b, n, ACE_TOKEN_RESPONSE_ACCESS_TOKEN) &&
      Field(v.expires_in, b, n, ACE_TOKEN_RESPONSE_EXPIRES_IN) &&
      Field(v.cnf, b, n, ACE_TOKEN_RESPONSE_CNF) &&
      Field(v.scope, b, n, ACE_TOKEN_RESPONSE_SCOPE) &&
      Field(v.token_type, b, n, ACE_TOKEN_RESPONSE_TOKEN_TYPE) &&
      Field(v.ace_profile, b, n, ACE_TOKEN_RESPONSE_ACE_PROFILE) &&
      Field(v.rs_cnf, b, n, ACE_TOKEN_RESPONSE_RS_CNF) &&
      Field(v.token_upload, b, n, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD) &&
      Field(v.token_hash, b, n, ACE_TOKEN_RESPONSE_TOKEN_HASH) &&
      Field(v.from_rs, b, n, ACE_TOKEN_RESPONSE_FROM_RS) &&
      Field(v.rs_cnf2, b, n, ACE_TOKEN_RESPONSE_RS_CNF2) &&
      Field(v.audience2, b, n, ACE_TOKEN_RESPONSE_AUDIENCE2) &&
      Field(v.anchor_cnf, b, n, ACE_TOKEN_RESPONSE_ANCHOR_CNF) &&
      Field(v.token_series_id, b, n, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID);

    predicate EncodableTokenResponse(ace_token_response v, ace_buffer out) =
      Encodable(v.access_token, out) && v.access_token.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.expires_in, out) && v.expires_in.kind \in {ACE_ABSENT, ACE_UINT} &&
      Encodable(v.cnf, out) && v.cnf.kind \in {ACE_ABSENT, ACE_MAP} &&
      Encodable(v.scope, out) && v.scope.kind \in {ACE_ABSENT, ACE_TEXT, ACE_BYTES} &&
      Encodable(v.token_type, out) && v.token_type.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT} &&
      Encodable(v.ace_profile, out) && v.ace_profile.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT} &&
      Encodable(v.rs_cnf, out) && v.rs_cnf.kind \in {ACE_ABSENT, ACE_MAP} &&
      Encodable(v.token_upload, out) && v.token_upload.kind \in {ACE_ABSENT, ACE_UINT} &&
      Encodable(v.token_hash, out) && v.token_hash.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.from_rs, out) && v.from_rs.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.rs_cnf2, out) && v.rs_cnf2.kind \in {ACE_ABSENT, ACE_ARRAY} &&
      Encodable(v.audience2, out) && v.audience2.kind \in {ACE_ABSENT, ACE_ARRAY} &&
      Encodable(v.anchor_cnf, out) && v.anchor_cnf.kind \in {ACE_ABSENT, ACE_ARRAY} &&
      Encodable(v.token_series_id, out) && v.token_series_id.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableTokenResponse(\result);
    ensures accepts: \result.valid != 0 <==> IsTokenResponse(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsTokenResponse(\result, in.data, in.size);
*/
ACE_APART ace_token_response ace_token_response_decode(ace_bytes in);

/*@ requires ReadableTokenResponse(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableTokenResponse(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_TOKEN_RESPONSE(value)));
*/
uint32_t ace_token_response_encode(uint32_t at, ace_token_response value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item error;
    ace_item error_description;
    ace_item error_uri;
} ace_error_response;

/*@ predicate ReadableErrorResponse(ace_error_response v) =
      Readable(v.error.bytes) &&
      Readable(v.error_description.bytes) &&
      Readable(v.error_uri.bytes);

    predicate HoldsErrorResponse(ace_error_response v, uint8_t *b, integer n) =
      Field(v.error, b, n, ACE_ERROR_RESPONSE_ERROR) &&
      Field(v.error_description, b, n, ACE_ERROR_RESPONSE_ERROR_DESCRIPTION) &&
      Field(v.error_uri, b, n, ACE_ERROR_RESPONSE_ERROR_URI);

    predicate EncodableErrorResponse(ace_error_response v, ace_buffer out) =
      Apart(v.error.bytes, out) &&
      Encodable(v.error_description, out) && v.error_description.kind \in {ACE_ABSENT, ACE_TEXT} &&
      Encodable(v.error_uri, out) && v.error_uri.kind \in {ACE_ABSENT, ACE_TEXT};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableErrorResponse(\result);
    ensures accepts: \result.valid != 0 <==> IsErrorResponse(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsErrorResponse(\result, in.data, in.size);
*/
ACE_APART ace_error_response ace_error_response_decode(ace_bytes in);

/*@ requires ReadableErrorResponse(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableErrorResponse(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_ERROR_RESPONSE(value)));
*/
ACE_HOT uint32_t ace_error_response_encode(uint32_t at, ace_error_response value, ace_buffer out);

#endif
