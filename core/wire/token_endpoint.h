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
*/
ACE_HOT uint32_t ace_error_response_encode(uint32_t at, ace_error_response value, ace_buffer out);

#endif
