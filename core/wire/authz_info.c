/* Generated from spec/authz_info.cddl by `make generate`. Do not edit. */
#include "wire/authz_info.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member hints_members[5] = {
    {ACE_HINTS_AS, ACE_HINTS_AS_KINDS},
    {ACE_HINTS_KID, ACE_HINTS_KID_KINDS},
    {ACE_HINTS_AUDIENCE, ACE_HINTS_AUDIENCE_KINDS},
    {ACE_HINTS_SCOPE, ACE_HINTS_SCOPE_KINDS},
    {ACE_HINTS_CNONCE, ACE_HINTS_CNONCE_KINDS},
};

ace_hints ace_hints_decode(ace_bytes in)
{
    ace_span spans[5] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, hints_members, 5, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &hints_members[0], 5) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HINTS_AS),
            ACE_HINTS_AS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HINTS_KID),
            ACE_HINTS_KID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HINTS_AUDIENCE),
            ACE_HINTS_AUDIENCE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HINTS_SCOPE),
            ACE_HINTS_SCOPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_HINTS_CNONCE),
            ACE_HINTS_CNONCE_KINDS); */
    ace_hints v;
    v.valid = entries >= 0;
    v.as = ace_cbor_field(in, spans + 0);
    v.kid = ace_cbor_field(in, spans + 1);
    v.audience = ace_cbor_field(in, spans + 2);
    v.scope = ace_cbor_field(in, spans + 3);
    v.cnonce = ace_cbor_field(in, spans + 4);
    return v;
}

uint32_t ace_hints_encode(uint32_t at, ace_hints value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_string_entry(at, map, ACE_HINTS_AS, value.as.kind,
        value.as.bytes, out);
    //@ assert SO_FAR(EncodableHints, HINTS_AS);
    at = ace_cbor_put_string_entry(at, map, ACE_HINTS_KID, value.kid.kind,
        value.kid.bytes, out);
    //@ assert SO_FAR(EncodableHints, HINTS_KID);
    at = ace_cbor_put_string_entry(at, map, ACE_HINTS_AUDIENCE, value.audience.kind,
        value.audience.bytes, out);
    //@ assert SO_FAR(EncodableHints, HINTS_AUDIENCE);
    at = ace_cbor_put_string_entry(at, map, ACE_HINTS_SCOPE, value.scope.kind,
        value.scope.bytes, out);
    //@ assert SO_FAR(EncodableHints, HINTS_SCOPE);
    at = ace_cbor_put_string_entry(at, map, ACE_HINTS_CNONCE, value.cnonce.kind,
        value.cnonce.bytes, out);
    //@ assert SO_FAR(EncodableHints, HINTS_CNONCE);
    return at;
}

static const ace_cbor_member authz_request_members[3] = {
    {ACE_AUTHZ_REQUEST_ACCESS_TOKEN, ACE_AUTHZ_REQUEST_ACCESS_TOKEN_KINDS},
    {ACE_AUTHZ_REQUEST_NONCE1, ACE_AUTHZ_REQUEST_NONCE1_KINDS},
    {ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID_KINDS},
};

ace_authz_request ace_authz_request_decode(ace_bytes in)
{
    ace_span spans[3] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, authz_request_members, 3, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &authz_request_members[0], 3) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AUTHZ_REQUEST_ACCESS_TOKEN),
            ACE_AUTHZ_REQUEST_ACCESS_TOKEN_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AUTHZ_REQUEST_NONCE1),
            ACE_AUTHZ_REQUEST_NONCE1_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID),
            ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID_KINDS); */
    ace_authz_request v;
    v.access_token = ace_cbor_field(in, spans + 0);
    v.valid = entries >= 0 &&
        v.access_token.kind != ACE_ABSENT;
    v.nonce1 = ace_cbor_field(in, spans + 1);
    v.client_recipient_id = ace_cbor_field(in, spans + 2);
    return v;
}

uint32_t ace_authz_request_encode(uint32_t at, ace_authz_request value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_AUTHZ_REQUEST_ACCESS_TOKEN, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.access_token.bytes, out);
    //@ assert SO_FAR(EncodableAuthzRequest, AUTHZ_REQUEST_ACCESS_TOKEN);
    at = ace_cbor_put_string_entry(at, map, ACE_AUTHZ_REQUEST_NONCE1, value.nonce1.kind,
        value.nonce1.bytes, out);
    //@ assert SO_FAR(EncodableAuthzRequest, AUTHZ_REQUEST_NONCE1);
    at = ace_cbor_put_string_entry(at, map, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID, value.client_recipient_id.kind,
        value.client_recipient_id.bytes, out);
    //@ assert SO_FAR(EncodableAuthzRequest, AUTHZ_REQUEST_CLIENT_RECIPIENT_ID);
    return at;
}

static const ace_cbor_member authz_response_members[2] = {
    {ACE_AUTHZ_RESPONSE_NONCE2, ACE_AUTHZ_RESPONSE_NONCE2_KINDS},
    {ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID_KINDS},
};

ace_authz_response ace_authz_response_decode(ace_bytes in)
{
    ace_span spans[2] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, authz_response_members, 2, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &authz_response_members[0], 2) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AUTHZ_RESPONSE_NONCE2),
            ACE_AUTHZ_RESPONSE_NONCE2_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID),
            ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID_KINDS); */
    ace_authz_response v;
    v.nonce2 = ace_cbor_field(in, spans + 0);
    v.server_recipient_id = ace_cbor_field(in, spans + 1);
    v.valid = entries >= 0 &&
        v.nonce2.kind != ACE_ABSENT &&
        v.server_recipient_id.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_authz_response_encode(uint32_t at, ace_authz_response value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_AUTHZ_RESPONSE_NONCE2, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.nonce2.bytes, out);
    //@ assert SO_FAR(EncodableAuthzResponse, AUTHZ_RESPONSE_NONCE2);
    at = ace_cbor_put_key(at, map, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.server_recipient_id.bytes, out);
    //@ assert SO_FAR(EncodableAuthzResponse, AUTHZ_RESPONSE_SERVER_RECIPIENT_ID);
    return at;
}
