#include "client/grant.h"

#include <acecore/profile.h>

#include "base/bytes.h"
#include "token/material.h"
#include "token/pop.h"
#include "wire/token_endpoint.h"
#include "wire/workflow_keys.h"

/* A PSK whose token has gone to the RS alone must have a kid to name it by. */
/*@ requires Readable(cnf);
    assigns \nothing;
    ensures ReadablePopKey(\result.key);
*/
static ace_member psk_in(ace_bytes cnf, bool has_token)
{
    ace_pop_key key = ace_pop_from_cnf(cnf);
    bool usable =
        key.type == ACE_KEY_SYMMETRIC && key.key.size > 0 && (has_token || key.kid.size > 0);
    ace_member psk = {usable ? ACE_OK : ACE_BAD_CNF, key};
    return psk;
}

/*@ requires ReadablePopKey(own) && Readable(cnf);
    assigns \nothing;
*/
static bool binds_own(ace_pop_key own, ace_bytes cnf)
{
    ace_pop_key bound = ace_pop_from_cnf(cnf);
    return cnf.size == 0 || ace_pop_same_public(bound, own) ||
           (bound.type == ACE_KEY_REFERENCE && ace_same(bound.kid, own.kid));
}

/* The RS's public key (RFC 9202 section 3.2), or none if anchors are to vouch for it. */
/*@ requires ReadableClientConfig(config) && ReadableTokenResponse(response);
    assigns \nothing;
    ensures ReadablePopKey(\result.key);
*/
static ace_member server_key(ace_client_config config, ace_token_response response)
{
    ace_member peer = {ACE_OK, ace_pop_from_cnf(response.rs_cnf.bytes)};
    if (ace_with(ACE_PART_WORKFLOW) && response.audience2.kind != ACE_ABSENT) {
        ace_member member =
            ace_grant_member(response.audience2.bytes, response.rs_cnf2.bytes, config.server);
        if (member.status != ACE_OK || response.rs_cnf2.kind != ACE_ABSENT)
            peer = member;
    }
    bool known = peer.key.type >= ACE_KEY_P256;
    bool vouched = response.anchor_cnf.kind != ACE_ABSENT && config.server.size > 0;
    bool usable = (known || vouched) && binds_own(config.key, response.cnf.bytes);
    ace_pop_key none = {0};
    ace_member found = {peer.status != ACE_OK ? peer.status
                        : usable              ? ACE_OK
                                              : ACE_BAD_CNF,
                        known ? peer.key : none};
    return found;
}

/*@ requires ReadableClientConfig(config) && ReadableTokenResponse(response);
    assigns \nothing;
    ensures ReadablePopKey(\result.key);
*/
static ace_member key_for(ace_client_config config, bool update, ace_token_response response,
                          bool has_material)
{
    if (update || !config.dtls || !ace_with(ACE_PART_DTLS)) {
        bool fits = update ? response.cnf.kind == ACE_ABSENT : has_material && !config.dtls;
        ace_member none = {.status = fits ? ACE_OK : ACE_BAD_CNF};
        return none;
    }
    if (config.key.type == ACE_KEY_NONE)
        return psk_in(response.cnf.bytes, response.access_token.kind != ACE_ABSENT);
    return server_key(config, response);
}

/*@ assigns \nothing; */
static bool absent_or_is(ace_item item, int32_t value)
{
    return item.kind == ACE_ABSENT || item.number == value;
}

/*@ assigns \nothing; */
static uint64_t lifetime_of(ace_item expires_in, uint32_t otherwise)
{
    if (expires_in.kind == ACE_ABSENT)
        return otherwise;
    return expires_in.number > 0 ? (uint64_t)expires_in.number : 0;
}

/*@ assigns \nothing;
    ensures \result == ACE_OK ==> lifetime > 0 && response.access_token.bytes.size <= ACE_MAX_TOKEN;
*/
static ace_status first_flaw(ace_token_response response, ace_profile_id profile, ace_status key,
                             uint64_t lifetime)
{
    if (!response.valid || response.access_token.bytes.size > ACE_MAX_TOKEN ||
        !absent_or_is(response.token_type, ACE_TOKEN_TYPE_POP))
        return ACE_BAD_RESPONSE;
    if (!absent_or_is(response.ace_profile, profile))
        return ACE_INCOMPATIBLE_PROFILES;
    if (key != ACE_OK)
        return key;
    /* RFC 9200 section 5.10.4: a token whose end is unknown must not be used. */
    return lifetime == 0 ? ACE_NO_EXPIRY : ACE_OK;
}

ace_grant ace_grant_read(ace_client_config config, bool update, ace_bytes payload)
{
    ace_token_response r = ace_token_response_decode(payload);
    ace_cnf cnf = ace_cnf_read(r.cnf.bytes);
    ace_member key = key_for(config, update, r, cnf.usable);
    uint64_t lifetime = lifetime_of(r.expires_in, config.default_lifetime);
    bool for_many = r.audience2.kind != ACE_ABSENT || r.anchor_cnf.kind != ACE_ABSENT;
    bool uploaded =
        r.token_upload.kind != ACE_ABSENT && r.token_upload.number == ACE_UPLOAD_SUCCEEDED;
    bool shared = for_many && config.dtls && config.key.type != ACE_KEY_NONE &&
                  r.rs_cnf.kind == ACE_ABSENT && r.token_series_id.kind == ACE_ABSENT && !uploaded;
    ace_grant grant = {.status = first_flaw(r, ACE_PROFILE_OF(config.dtls), key.status, lifetime),
                       .token = r.access_token.bytes,
                       .scope = r.scope.bytes,
                       .aif = r.scope.kind == ACE_BYTES,
                       .lifetime = lifetime,
                       .material = cnf.material,
                       .key = key.key,
                       .anchors = r.anchor_cnf.bytes,
                       .shared = shared,
                       .uploaded = uploaded,
                       .from_rs = r.from_rs.bytes,
                       .token_hash = r.token_hash.bytes,
                       .series_id = r.token_series_id.bytes};
    return grant;
}

/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures ReadableGrant(\result);
    ensures \result.status == ACE_OK ==> \result.lifetime > 0 && \result.token.size <= ACE_MAX_TOKEN &&
      KeepsToTable(config.upload - 1, payload.data, payload.size);
*/
static ace_grant read_response(ace_client_config config, bool update, ace_bytes payload)
{
    ace_grant grant = ace_grant_read(config, update, payload);
    bool lacks_nonces = grant.uploaded && !config.dtls && !update && grant.from_rs.size == 0;
    if (!ace_grant_fits_workflow(config, update, payload) || lacks_nonces)
        grant.status = ACE_BAD_RESPONSE;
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
