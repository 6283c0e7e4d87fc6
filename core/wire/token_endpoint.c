/* Generated from spec/token_endpoint.cddl by `make generate`. Do not edit. */
#include "wire/token_endpoint.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member token_request_members[10] = {
    {ACE_TOKEN_REQUEST_REQ_CNF, ACE_TOKEN_REQUEST_REQ_CNF_KINDS},
    {ACE_TOKEN_REQUEST_AUDIENCE, ACE_TOKEN_REQUEST_AUDIENCE_KINDS},
    {ACE_TOKEN_REQUEST_SCOPE, ACE_TOKEN_REQUEST_SCOPE_KINDS},
    {ACE_TOKEN_REQUEST_CLIENT_ID, ACE_TOKEN_REQUEST_CLIENT_ID_KINDS},
    {ACE_TOKEN_REQUEST_GRANT_TYPE, ACE_TOKEN_REQUEST_GRANT_TYPE_KINDS},
    {ACE_TOKEN_REQUEST_ACE_PROFILE, ACE_TOKEN_REQUEST_ACE_PROFILE_KINDS},
    {ACE_TOKEN_REQUEST_CNONCE, ACE_TOKEN_REQUEST_CNONCE_KINDS},
    {ACE_TOKEN_REQUEST_TOKEN_UPLOAD, ACE_TOKEN_REQUEST_TOKEN_UPLOAD_KINDS},
    {ACE_TOKEN_REQUEST_TO_RS, ACE_TOKEN_REQUEST_TO_RS_KINDS},
    {ACE_TOKEN_REQUEST_TOKEN_SERIES_ID, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID_KINDS},
};

ace_token_request ace_token_request_decode(ace_bytes in)
{
    ace_span spans[10] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, token_request_members, 10, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &token_request_members[0], 10) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_REQ_CNF),
            ACE_TOKEN_REQUEST_REQ_CNF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_AUDIENCE),
            ACE_TOKEN_REQUEST_AUDIENCE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_SCOPE),
            ACE_TOKEN_REQUEST_SCOPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_CLIENT_ID),
            ACE_TOKEN_REQUEST_CLIENT_ID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_GRANT_TYPE),
            ACE_TOKEN_REQUEST_GRANT_TYPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_ACE_PROFILE),
            ACE_TOKEN_REQUEST_ACE_PROFILE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_CNONCE),
            ACE_TOKEN_REQUEST_CNONCE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_TOKEN_UPLOAD),
            ACE_TOKEN_REQUEST_TOKEN_UPLOAD_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_TO_RS),
            ACE_TOKEN_REQUEST_TO_RS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID),
            ACE_TOKEN_REQUEST_TOKEN_SERIES_ID_KINDS); */
    ace_token_request v;
    v.valid = entries >= 0;
    v.req_cnf = ace_cbor_field(in, spans + 0);
    v.audience = ace_cbor_field(in, spans + 1);
    v.scope = ace_cbor_field(in, spans + 2);
    v.client_id = ace_cbor_field(in, spans + 3);
    v.grant_type = ace_cbor_field(in, spans + 4);
    v.ace_profile = ace_cbor_field(in, spans + 5);
    v.cnonce = ace_cbor_field(in, spans + 6);
    v.token_upload = ace_cbor_field(in, spans + 7);
    v.to_rs = ace_cbor_field(in, spans + 8);
    v.token_series_id = ace_cbor_field(in, spans + 9);
    return v;
}

uint32_t ace_token_request_encode(uint32_t at, ace_token_request value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_REQ_CNF, value.req_cnf, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_REQ_CNF);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_AUDIENCE, value.audience.kind,
        value.audience.bytes, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_AUDIENCE);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_SCOPE);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_CLIENT_ID, value.client_id.kind,
        value.client_id.bytes, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_CLIENT_ID);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_GRANT_TYPE, value.grant_type, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_GRANT_TYPE);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_ACE_PROFILE, value.ace_profile, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_ACE_PROFILE);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_CNONCE, value.cnonce.kind,
        value.cnonce.bytes, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_CNONCE);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_REQUEST_TOKEN_UPLOAD, value.token_upload, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_TOKEN_UPLOAD);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_TO_RS, value.to_rs.kind,
        value.to_rs.bytes, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_TO_RS);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID, value.token_series_id.kind,
        value.token_series_id.bytes, out);
    //@ assert SO_FAR(EncodableTokenRequest, TOKEN_REQUEST_TOKEN_SERIES_ID);
    return at;
}

static const ace_cbor_member token_response_members[14] = {
    {ACE_TOKEN_RESPONSE_ACCESS_TOKEN, ACE_TOKEN_RESPONSE_ACCESS_TOKEN_KINDS},
    {ACE_TOKEN_RESPONSE_EXPIRES_IN, ACE_TOKEN_RESPONSE_EXPIRES_IN_KINDS},
    {ACE_TOKEN_RESPONSE_CNF, ACE_TOKEN_RESPONSE_CNF_KINDS},
    {ACE_TOKEN_RESPONSE_SCOPE, ACE_TOKEN_RESPONSE_SCOPE_KINDS},
    {ACE_TOKEN_RESPONSE_TOKEN_TYPE, ACE_TOKEN_RESPONSE_TOKEN_TYPE_KINDS},
    {ACE_TOKEN_RESPONSE_ACE_PROFILE, ACE_TOKEN_RESPONSE_ACE_PROFILE_KINDS},
    {ACE_TOKEN_RESPONSE_RS_CNF, ACE_TOKEN_RESPONSE_RS_CNF_KINDS},
    {ACE_TOKEN_RESPONSE_TOKEN_UPLOAD, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD_KINDS},
    {ACE_TOKEN_RESPONSE_TOKEN_HASH, ACE_TOKEN_RESPONSE_TOKEN_HASH_KINDS},
    {ACE_TOKEN_RESPONSE_FROM_RS, ACE_TOKEN_RESPONSE_FROM_RS_KINDS},
    {ACE_TOKEN_RESPONSE_RS_CNF2, ACE_TOKEN_RESPONSE_RS_CNF2_KINDS},
    {ACE_TOKEN_RESPONSE_AUDIENCE2, ACE_TOKEN_RESPONSE_AUDIENCE2_KINDS},
    {ACE_TOKEN_RESPONSE_ANCHOR_CNF, ACE_TOKEN_RESPONSE_ANCHOR_CNF_KINDS},
    {ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID_KINDS},
};

ace_token_response ace_token_response_decode(ace_bytes in)
{
    ace_span spans[14] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, token_response_members, 14, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &token_response_members[0], 14) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_ACCESS_TOKEN),
            ACE_TOKEN_RESPONSE_ACCESS_TOKEN_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_EXPIRES_IN),
            ACE_TOKEN_RESPONSE_EXPIRES_IN_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_CNF),
            ACE_TOKEN_RESPONSE_CNF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_SCOPE),
            ACE_TOKEN_RESPONSE_SCOPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_TOKEN_TYPE),
            ACE_TOKEN_RESPONSE_TOKEN_TYPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_ACE_PROFILE),
            ACE_TOKEN_RESPONSE_ACE_PROFILE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_RS_CNF),
            ACE_TOKEN_RESPONSE_RS_CNF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD),
            ACE_TOKEN_RESPONSE_TOKEN_UPLOAD_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_TOKEN_HASH),
            ACE_TOKEN_RESPONSE_TOKEN_HASH_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_FROM_RS),
            ACE_TOKEN_RESPONSE_FROM_RS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_RS_CNF2),
            ACE_TOKEN_RESPONSE_RS_CNF2_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_AUDIENCE2),
            ACE_TOKEN_RESPONSE_AUDIENCE2_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_ANCHOR_CNF),
            ACE_TOKEN_RESPONSE_ANCHOR_CNF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID),
            ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID_KINDS); */
    ace_token_response v;
    v.rs_cnf2 = ace_cbor_field(in, spans + 10);
    v.audience2 = ace_cbor_field(in, spans + 11);
    v.anchor_cnf = ace_cbor_field(in, spans + 12);
    v.valid = entries >= 0 &&
        ace_cbor_list_fits(v.rs_cnf2, ACE_KIND(ACE_MAP), true) &&
        ace_cbor_list_fits(v.audience2, ACE_KIND(ACE_TEXT), true) &&
        ace_cbor_list_fits(v.anchor_cnf, ACE_KIND(ACE_MAP), true);
    v.access_token = ace_cbor_field(in, spans + 0);
    v.expires_in = ace_cbor_field(in, spans + 1);
    v.cnf = ace_cbor_field(in, spans + 2);
    v.scope = ace_cbor_field(in, spans + 3);
    v.token_type = ace_cbor_field(in, spans + 4);
    v.ace_profile = ace_cbor_field(in, spans + 5);
    v.rs_cnf = ace_cbor_field(in, spans + 6);
    v.token_upload = ace_cbor_field(in, spans + 7);
    v.token_hash = ace_cbor_field(in, spans + 8);
    v.from_rs = ace_cbor_field(in, spans + 9);
    v.token_series_id = ace_cbor_field(in, spans + 13);
    return v;
}

uint32_t ace_token_response_encode(uint32_t at, ace_token_response value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_ACCESS_TOKEN, value.access_token.kind,
        value.access_token.bytes, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_ACCESS_TOKEN);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_EXPIRES_IN, value.expires_in, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_EXPIRES_IN);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_CNF, value.cnf, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_CNF);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_SCOPE);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_TYPE, value.token_type, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_TOKEN_TYPE);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_ACE_PROFILE, value.ace_profile, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_ACE_PROFILE);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_RS_CNF, value.rs_cnf, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_RS_CNF);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD, value.token_upload, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_TOKEN_UPLOAD);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_HASH, value.token_hash.kind,
        value.token_hash.bytes, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_TOKEN_HASH);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_FROM_RS, value.from_rs.kind,
        value.from_rs.bytes, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_FROM_RS);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_RS_CNF2, value.rs_cnf2, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_RS_CNF2);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_AUDIENCE2, value.audience2, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_AUDIENCE2);
    at = ace_cbor_put_entry(at, map, ACE_TOKEN_RESPONSE_ANCHOR_CNF, value.anchor_cnf, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_ANCHOR_CNF);
    at = ace_cbor_put_string_entry(at, map, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID, value.token_series_id.kind,
        value.token_series_id.bytes, out);
    //@ assert SO_FAR(EncodableTokenResponse, TOKEN_RESPONSE_TOKEN_SERIES_ID);
    return at;
}

static const ace_cbor_member error_response_members[3] = {
    {ACE_ERROR_RESPONSE_ERROR, ACE_ERROR_RESPONSE_ERROR_KINDS},
    {ACE_ERROR_RESPONSE_ERROR_DESCRIPTION, ACE_ERROR_RESPONSE_ERROR_DESCRIPTION_KINDS},
    {ACE_ERROR_RESPONSE_ERROR_URI, ACE_ERROR_RESPONSE_ERROR_URI_KINDS},
};

ace_error_response ace_error_response_decode(ace_bytes in)
{
    ace_span spans[3] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, error_response_members, 3, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &error_response_members[0], 3) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ERROR_RESPONSE_ERROR),
            ACE_ERROR_RESPONSE_ERROR_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ERROR_RESPONSE_ERROR_DESCRIPTION),
            ACE_ERROR_RESPONSE_ERROR_DESCRIPTION_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ERROR_RESPONSE_ERROR_URI),
            ACE_ERROR_RESPONSE_ERROR_URI_KINDS); */
    ace_error_response v;
    v.error = ace_cbor_field(in, spans + 0);
    v.valid = entries >= 0 &&
        v.error.kind != ACE_ABSENT;
    v.error_description = ace_cbor_field(in, spans + 1);
    v.error_uri = ace_cbor_field(in, spans + 2);
    return v;
}

uint32_t ace_error_response_encode(uint32_t at, ace_error_response value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_ERROR_RESPONSE_ERROR, out);
    at = ace_cbor_put_int(at, value.error.number, out);
    //@ assert SO_FAR(EncodableErrorResponse, ERROR_RESPONSE_ERROR);
    at = ace_cbor_put_string_entry(at, map, ACE_ERROR_RESPONSE_ERROR_DESCRIPTION, value.error_description.kind,
        value.error_description.bytes, out);
    //@ assert SO_FAR(EncodableErrorResponse, ERROR_RESPONSE_ERROR_DESCRIPTION);
    at = ace_cbor_put_string_entry(at, map, ACE_ERROR_RESPONSE_ERROR_URI, value.error_uri.kind,
        value.error_uri.bytes, out);
    //@ assert SO_FAR(EncodableErrorResponse, ERROR_RESPONSE_ERROR_URI);
    return at;
}
