/* Reading the AS's response (RFC 9200 sections 5.8.2 and 5.8.3). */
#include <acecore/client.h>

#include "base/bytes.h"
#include "token/material.h"
#include "token/pop.h"
#include "wire/token_endpoint.h"

/* The PSK or, for a client with a public key, the RS's (RFC 9202 sections 3.2 and 3.3). */
/*@ requires ReadablePopKey(own) && Readable(cnf) && Readable(rs_cnf);
    assigns \nothing;
    ensures ReadablePopKey(\result);
*/
static ace_pop_key dtls_key(ace_pop_key own, ace_bytes cnf, ace_bytes rs_cnf)
{
    ace_pop_key none = {0};
    ace_pop_key bound = ace_pop_from_cnf(cnf);
    if (own.type == ACE_KEY_NONE)
        return bound.type == ACE_KEY_SYMMETRIC && bound.key.size > 0 ? bound : none;
    ace_pop_key peer = ace_pop_from_cnf(rs_cnf);
    bool ours = cnf.size == 0 || ace_pop_same_public(bound, own) ||
                (bound.type == ACE_KEY_REFERENCE && ace_same(bound.kid, own.kid));
    return ours && peer.type >= ACE_KEY_P256 ? peer : none;
}

/*@ assigns \nothing; */
static bool absent_or_is(ace_item item, int32_t value)
{
    return item.kind == ACE_ABSENT || item.number == value;
}

/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures Readable(\result.token) && Readable(\result.scope) && ReadableMaterial(\result.material);
    ensures ReadablePopKey(\result.key);
    ensures \result.status == ACE_OK ==> \result.lifetime > 0 && \result.token.size <= ACE_MAX_TOKEN;
*/
static ace_grant read_response(ace_client_config config, bool update, ace_bytes payload)
{
    ace_grant grant = {0};
    grant.status = ACE_BAD_RESPONSE;
    ace_token_response response = ace_token_response_decode(payload);
    if (!response.valid || response.access_token.bytes.size > ACE_MAX_TOKEN ||
        !absent_or_is(response.token_type, ACE_TOKEN_TYPE_POP))
        return grant;

    ace_cnf cnf = ace_cnf_read(response.cnf.bytes);
    grant.token = response.access_token.bytes;
    grant.material = cnf.material;
    if (config.dtls)
        grant.key = dtls_key(config.key, response.cnf.bytes, response.rs_cnf.bytes);
    bool has_key = config.dtls ? grant.key.type != ACE_KEY_NONE : cnf.usable;
    grant.scope = response.scope.bytes;
    grant.aif = response.scope.kind == ACE_BYTES;
    grant.lifetime = config.default_lifetime;
    if (response.expires_in.kind != ACE_ABSENT)
        grant.lifetime = response.expires_in.number > 0 ? (uint64_t)response.expires_in.number : 0;

    if (!absent_or_is(response.ace_profile,
                      config.dtls ? ACE_PROFILE_COAP_DTLS : ACE_PROFILE_COAP_OSCORE))
        grant.status = ACE_INCOMPATIBLE_PROFILES;
    else if (update ? response.cnf.kind != ACE_ABSENT : !has_key)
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
