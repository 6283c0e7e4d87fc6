/* The client's payloads (RFC 9200 section 5.8, RFC 9203 sections 3 and 4). */
#include <acecore/client.h>

#include "base/bytes.h"
#include "token/material.h"
#include "wire/authz_info.h"
#include "wire/token_endpoint.h"

/*@ requires ReadableClientConfig(config) && Readable(hints) && Readable(key_id.bytes) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result ask(ace_client_config config, ace_bytes hints, ace_item key_id, ace_buffer out)
{
    ace_token_request request = {0};
    request.req_cnf.valid = key_id.kind != ACE_ABSENT;
    request.req_cnf.kid = key_id;
    ace_hints given = ace_hints_decode(hints);
    if (given.valid) {
        request.audience = given.audience;
        request.scope = given.scope;
        request.cnonce = given.cnonce;
    } else if (hints.size > 0) {
        ace_result refused = {ACE_BAD_RESPONSE, 0};
        return refused;
    }
    if (config.audience.size > 0)
        request.audience = ace_item_of(ACE_TEXT, config.audience);
    if (config.scope.size > 0)
        request.scope = ace_item_of(config.aif ? ACE_BYTES : ACE_TEXT, config.scope);
    request.client_id = ace_item_if_any(ACE_TEXT, config.id);
    return ace_finish(ace_token_request_encode(0, request, out));
}

ace_result ace_client_ask(ace_client_config config, ace_bytes hints, ace_buffer out)
{
    ace_item no_key_id = {0};
    return ask(config, hints, no_key_id, out);
}

ace_result ace_client_ask_update(ace_client_config config, ace_bytes hints, ace_bytes key_id,
                                 ace_buffer out)
{
    return ask(config, hints, ace_item_of(ACE_BYTES, key_id), out);
}

/*@ assigns \nothing; */
static bool absent_or(ace_item item, int32_t value)
{
    return item.kind == ACE_ABSENT || item.number == value;
}

/*@ requires Readable(payload);
    assigns \nothing;
    ensures Readable(\result.token) && Readable(\result.scope) && ReadableMaterial(\result.material);
    ensures \result.status == ACE_OK ==> \result.lifetime > 0 && \result.token.size <= ACE_MAX_TOKEN;
*/
static ace_grant read_response(ace_client_config config, bool update, ace_bytes payload)
{
    ace_grant grant = {0};
    grant.status = ACE_BAD_RESPONSE;
    ace_token_response response = ace_token_response_decode(payload);
    if (!response.valid || response.access_token.bytes.size > ACE_MAX_TOKEN ||
        !absent_or(response.token_type, ACE_TOKEN_TYPE_POP))
        return grant;

    ace_cnf cnf = ace_cnf_read(response.cnf.bytes);
    grant.token = response.access_token.bytes;
    grant.material = cnf.material;
    grant.scope = response.scope.bytes;
    grant.aif = response.scope.kind == ACE_BYTES;
    grant.lifetime = config.default_lifetime;
    if (response.expires_in.kind != ACE_ABSENT)
        grant.lifetime = response.expires_in.number > 0 ? (uint64_t)response.expires_in.number : 0;

    if (!absent_or(response.ace_profile, ACE_PROFILE_COAP_OSCORE))
        grant.status = ACE_INCOMPATIBLE_PROFILES;
    else if (update ? response.cnf.kind != ACE_ABSENT : !cnf.usable)
        grant.status = ACE_BAD_CNF;
    else /* RFC 9200 section 5.10.4: a token whose end is unknown must not be used. */
        grant.status = grant.lifetime == 0 ? ACE_NO_EXPIRY : ACE_OK;
    return grant;
}

ace_grant ace_client_read_grant(ace_client_config config, ace_bytes payload)
{
    return read_response(config, false, payload);
}

ace_grant ace_client_read_update(ace_client_config config, ace_bytes payload)
{
    return read_response(config, true, payload);
}

ace_status ace_client_read_error(ace_bytes payload)
{
    ace_error_response response = ace_error_response_decode(payload);
    if (!response.valid || response.error.number < 1 || response.error.number > 8)
        return ACE_AS_REFUSED;
    uint32_t number = ACE_OAUTH_ERRORS + (uint32_t)response.error.number;
    return number == ACE_INVALID_CLIENT / 256 ? ACE_INVALID_CLIENT : number * 256 + ACE_CODE(4, 0);
}

ace_result ace_client_post(ace_bytes token, ace_bytes nonce1, ace_bytes recipient_id,
                           ace_buffer out)
{
    ace_authz_request post;
    post.valid = true;
    post.access_token = ace_item_of(ACE_BYTES, token);
    post.nonce1 = ace_item_if_any(ACE_BYTES, nonce1);
    post.client_recipient_id = ace_item_of(nonce1.size > 0 ? ACE_BYTES : ACE_ABSENT, recipient_id);
    return ace_finish(ace_authz_request_encode(0, post, out));
}

ace_agreement ace_client_agree(ace_client_config config, ace_material material, ace_bytes nonce1,
                               ace_bytes recipient_id, ace_bytes payload, uint8_t *salt)
{
    ace_agreement agreement = {0};
    ace_authz_response answer = ace_authz_response_decode(payload);
    ace_bytes sender_id = answer.server_recipient_id.bytes;
    agreement.nonce2 = answer.nonce2.bytes;
    agreement.status = ACE_BAD_PARAMETERS;
    if (!answer.valid || agreement.nonce2.size == 0 || agreement.nonce2.size > ACE_MAX_NONCE ||
        nonce1.size > ACE_MAX_NONCE || material.salt.size > ACE_MAX_NONCE ||
        sender_id.size > ACE_MAX_ID || ace_same(sender_id, recipient_id))
        return agreement;

    agreement.status = ACE_OK;
    agreement.keying =
        ace_keying_from(material, config.omit_absent_salt, nonce1, agreement.nonce2, salt);
    agreement.keying.sender_id = sender_id;
    agreement.keying.recipient_id = recipient_id;
    return agreement;
}
