/* Generated from spec/token_endpoint.cddl by `make generate`. Do not edit. */
#include "wire/token_endpoint.h"

#include "cbor/read.h"
#include "cbor/write.h"

static const int32_t token_request_keys[10] = {
    ACE_TOKEN_REQUEST_REQ_CNF,
    ACE_TOKEN_REQUEST_AUDIENCE,
    ACE_TOKEN_REQUEST_SCOPE,
    ACE_TOKEN_REQUEST_CLIENT_ID,
    ACE_TOKEN_REQUEST_GRANT_TYPE,
    ACE_TOKEN_REQUEST_ACE_PROFILE,
    ACE_TOKEN_REQUEST_CNONCE,
    ACE_TOKEN_REQUEST_TOKEN_UPLOAD,
    ACE_TOKEN_REQUEST_TO_RS,
    ACE_TOKEN_REQUEST_TOKEN_SERIES_ID,
};

ace_token_request ace_token_request_decode(ace_bytes in)
{
    ace_span spans[10] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, token_request_keys, 10, spans);
    ace_token_request v;
    v.req_cnf = ace_cbor_field(in, spans[0], ACE_TOKEN_REQUEST_REQ_CNF_KINDS);
    v.audience = ace_cbor_field(in, spans[1], ACE_TOKEN_REQUEST_AUDIENCE_KINDS);
    v.scope = ace_cbor_field(in, spans[2], ACE_TOKEN_REQUEST_SCOPE_KINDS);
    v.client_id = ace_cbor_field(in, spans[3], ACE_TOKEN_REQUEST_CLIENT_ID_KINDS);
    v.grant_type = ace_cbor_field(in, spans[4], ACE_TOKEN_REQUEST_GRANT_TYPE_KINDS);
    v.ace_profile = ace_cbor_field(in, spans[5], ACE_TOKEN_REQUEST_ACE_PROFILE_KINDS);
    v.cnonce = ace_cbor_field(in, spans[6], ACE_TOKEN_REQUEST_CNONCE_KINDS);
    v.token_upload = ace_cbor_field(in, spans[7], ACE_TOKEN_REQUEST_TOKEN_UPLOAD_KINDS);
    v.to_rs = ace_cbor_field(in, spans[8], ACE_TOKEN_REQUEST_TO_RS_KINDS);
    v.token_series_id = ace_cbor_field(in, spans[9], ACE_TOKEN_REQUEST_TOKEN_SERIES_ID_KINDS);
    v.valid = entries >= 0 &&
        v.req_cnf.kind != ACE_BROKEN &&
        v.audience.kind != ACE_BROKEN &&
        v.scope.kind != ACE_BROKEN &&
        v.client_id.kind != ACE_BROKEN &&
        v.grant_type.kind != ACE_BROKEN &&
        v.ace_profile.kind != ACE_BROKEN &&
        v.cnonce.kind != ACE_BROKEN &&
        v.token_upload.kind != ACE_BROKEN &&
        v.to_rs.kind != ACE_BROKEN &&
        v.token_series_id.kind != ACE_BROKEN;
    return v;
}

uint32_t ace_token_request_encode(uint32_t at, ace_token_request value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_REQ_CNF, value.req_cnf, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_AUDIENCE, value.audience.kind,
        value.audience.bytes, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_CLIENT_ID, value.client_id.kind,
        value.client_id.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_GRANT_TYPE, value.grant_type, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_ACE_PROFILE, value.ace_profile, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_CNONCE, value.cnonce.kind,
        value.cnonce.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_TOKEN_UPLOAD, value.token_upload, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_TO_RS, value.to_rs.kind,
        value.to_rs.bytes, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID, value.token_series_id.kind,
        value.token_series_id.bytes, out);
    return at;
}

static const int32_t token_response_keys[14] = {
    ACE_TOKEN_RESPONSE_ACCESS_TOKEN,
    ACE_TOKEN_RESPONSE_EXPIRES_IN,
    ACE_TOKEN_RESPONSE_CNF,
    ACE_TOKEN_RESPONSE_SCOPE,
    ACE_TOKEN_RESPONSE_TOKEN_TYPE,
    ACE_TOKEN_RESPONSE_ACE_PROFILE,
    ACE_TOKEN_RESPONSE_RS_CNF,
    ACE_TOKEN_RESPONSE_TOKEN_UPLOAD,
    ACE_TOKEN_RESPONSE_TOKEN_HASH,
    ACE_TOKEN_RESPONSE_FROM_RS,
    ACE_TOKEN_RESPONSE_RS_CNF2,
    ACE_TOKEN_RESPONSE_AUDIENCE2,
    ACE_TOKEN_RESPONSE_ANCHOR_CNF,
    ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID,
};

ace_token_response ace_token_response_decode(ace_bytes in)
{
    ace_span spans[14] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, token_response_keys, 14, spans);
    ace_token_response v;
    v.access_token = ace_cbor_field(in, spans[0], ACE_TOKEN_RESPONSE_ACCESS_TOKEN_KINDS);
    v.expires_in = ace_cbor_field(in, spans[1], ACE_TOKEN_RESPONSE_EXPIRES_IN_KINDS);
    v.cnf = ace_cbor_field(in, spans[2], ACE_TOKEN_RESPONSE_CNF_KINDS);
    v.scope = ace_cbor_field(in, spans[3], ACE_TOKEN_RESPONSE_SCOPE_KINDS);
    v.token_type = ace_cbor_field(in, spans[4], ACE_TOKEN_RESPONSE_TOKEN_TYPE_KINDS);
    v.ace_profile = ace_cbor_field(in, spans[5], ACE_TOKEN_RESPONSE_ACE_PROFILE_KINDS);
    v.rs_cnf = ace_cbor_field(in, spans[6], ACE_TOKEN_RESPONSE_RS_CNF_KINDS);
    v.token_upload = ace_cbor_field(in, spans[7], ACE_TOKEN_RESPONSE_TOKEN_UPLOAD_KINDS);
    v.token_hash = ace_cbor_field(in, spans[8], ACE_TOKEN_RESPONSE_TOKEN_HASH_KINDS);
    v.from_rs = ace_cbor_field(in, spans[9], ACE_TOKEN_RESPONSE_FROM_RS_KINDS);
    v.rs_cnf2 = ace_cbor_field(in, spans[10], ACE_TOKEN_RESPONSE_RS_CNF2_KINDS);
    v.audience2 = ace_cbor_field(in, spans[11], ACE_TOKEN_RESPONSE_AUDIENCE2_KINDS);
    v.anchor_cnf = ace_cbor_field(in, spans[12], ACE_TOKEN_RESPONSE_ANCHOR_CNF_KINDS);
    v.token_series_id = ace_cbor_field(in, spans[13], ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID_KINDS);
    v.valid = entries >= 0 &&
        v.access_token.kind != ACE_BROKEN &&
        v.expires_in.kind != ACE_BROKEN &&
        v.cnf.kind != ACE_BROKEN &&
        v.scope.kind != ACE_BROKEN &&
        v.token_type.kind != ACE_BROKEN &&
        v.ace_profile.kind != ACE_BROKEN &&
        v.rs_cnf.kind != ACE_BROKEN &&
        v.token_upload.kind != ACE_BROKEN &&
        v.token_hash.kind != ACE_BROKEN &&
        v.from_rs.kind != ACE_BROKEN &&
        v.rs_cnf2.kind != ACE_BROKEN &&
        ace_cbor_list_fits(v.rs_cnf2, ACE_KIND(ACE_MAP), true) &&
        v.audience2.kind != ACE_BROKEN &&
        ace_cbor_list_fits(v.audience2, ACE_KIND(ACE_TEXT), true) &&
        v.anchor_cnf.kind != ACE_BROKEN &&
        ace_cbor_list_fits(v.anchor_cnf, ACE_KIND(ACE_MAP), true) &&
        v.token_series_id.kind != ACE_BROKEN;
    return v;
}

uint32_t ace_token_response_encode(uint32_t at, ace_token_response value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_ACCESS_TOKEN, value.access_token.kind,
        value.access_token.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_EXPIRES_IN, value.expires_in, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_CNF, value.cnf, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_TYPE, value.token_type, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_ACE_PROFILE, value.ace_profile, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_RS_CNF, value.rs_cnf, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD, value.token_upload, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_HASH, value.token_hash.kind,
        value.token_hash.bytes, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_FROM_RS, value.from_rs.kind,
        value.from_rs.bytes, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_RS_CNF2, value.rs_cnf2, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_AUDIENCE2, value.audience2, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_ANCHOR_CNF, value.anchor_cnf, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID, value.token_series_id.kind,
        value.token_series_id.bytes, out);
    return at;
}

static const int32_t error_response_keys[3] = {
    ACE_ERROR_RESPONSE_ERROR,
    ACE_ERROR_RESPONSE_ERROR_DESCRIPTION,
    ACE_ERROR_RESPONSE_ERROR_URI,
};

ace_error_response ace_error_response_decode(ace_bytes in)
{
    ace_span spans[3] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, error_response_keys, 3, spans);
    ace_error_response v;
    v.error = ace_cbor_field(in, spans[0], ACE_ERROR_RESPONSE_ERROR_KINDS);
    v.error_description = ace_cbor_field(in, spans[1], ACE_ERROR_RESPONSE_ERROR_DESCRIPTION_KINDS);
    v.error_uri = ace_cbor_field(in, spans[2], ACE_ERROR_RESPONSE_ERROR_URI_KINDS);
    v.valid = entries >= 0 &&
        v.error.kind != ACE_BROKEN &&
        v.error_description.kind != ACE_BROKEN &&
        v.error_uri.kind != ACE_BROKEN;
    return v;
}

uint32_t ace_error_response_encode(uint32_t at, ace_error_response value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_ERROR_RESPONSE_ERROR, out);
    at = ace_cbor_put_int(at, value.error.number, out);
    at = ace_cbor_put_string_entry(at, map, ACE_ERROR_RESPONSE_ERROR_DESCRIPTION, value.error_description.kind,
        value.error_description.bytes, out);
    at = ace_cbor_put_string_entry(at, map, ACE_ERROR_RESPONSE_ERROR_URI, value.error_uri.kind,
        value.error_uri.bytes, out);
    return at;
}
