#include "token/claims.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "cbor/read.h"
#include "token/material.h"
#include "token/scope.h"
#include "wire/cwt.h"
#include "wire/token_endpoint_keys.h"

/*@ requires ValidNames(names, count) && Readable(list);
    assigns \nothing;
    ensures \result != 0 <==> MentionsAny(list.data, list.size, names, count);
*/
static bool mentions_any(ace_bytes list, const ace_bytes *names, uint32_t count)
{
    /*@ loop invariant i <= count && !MentionsAny(list.data, list.size, names, i);
        loop assigns i;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        if (ace_cbor_mentions(list, ACE_TEXT, 0, names[i]))
            return true;
    }
    return false;
}

/* The ghost argument `plain` is the encoding that the claims were decoded from. */
/*@ requires ValidConfig(config) && \valid_read(key) && Readable(aud.bytes);
    requires Field(aud, plain.data, plain.size, ACE_CLAIMS_AUD);
    assigns \nothing;
    ensures \result != 0 <==> AudienceFits(config, key, plain.data, plain.size);
*/
static bool audience_fits(const ace_rs_config *config, const ace_trust *key,
                          ace_item aud) /*@ ghost (ace_bytes plain) */
{
    if (aud.kind == ACE_ABSENT)
        return key->exclusive;
    if (aud.kind == ACE_TEXT)
        return ace_among(config->audiences, config->audience_count, aud.bytes);
    return mentions_any(aud.bytes, config->audiences, config->audience_count);
}

/*@ assigns \nothing;
    ensures \result == (exp.kind != ACE_ABSENT ? exp.number : INT64_MAX);
*/
static int64_t expiry(ace_item exp)
{
    return exp.kind != ACE_ABSENT ? exp.number : INT64_MAX;
}

/*@ requires \valid_read(config) && HoldsClaims(claims, plain.data, plain.size);
    assigns \nothing;
    ensures \result == TimeVerdict(config, now, plain.data, plain.size);
*/
static ace_status check_time(const ace_rs_config *config, int64_t now,
                             ace_claims claims) /*@ ghost (ace_bytes plain) */
{
    if (now >= expiry(claims.exp))
        return ACE_EXPIRED;
    if (claims.nbf.kind != ACE_ABSENT && now < claims.nbf.number)
        return ACE_NOT_YET_VALID;
    if (claims.exi.kind != ACE_ABSENT)
        return ACE_NO_EXPIRY;
    if (claims.exp.kind == ACE_ABSENT && !config->allow_no_expiry)
        return ACE_NO_EXPIRY;
    return ACE_OK;
}

/*@ requires ValidConfig(config) && \valid_read(key);
    requires \valid_read(key->issuer.data + (0 .. key->issuer.size - 1));
    requires ReadableClaims(claims) && HoldsClaims(claims, plain.data, plain.size);
    requires IsClaims(plain.data, plain.size);
    requires cnf_usable != 0 <==> UsableCnf(CONTENT(plain.data, plain.size, ACE_CLAIMS_CNF));
    assigns \nothing;
    ensures ClaimsVerdict(\result, config, key, now, plain.data, plain.size);
*/
static ace_status first_fault(const ace_rs_config *config, const ace_trust *key, int64_t now,
                              ace_claims claims, bool cnf_usable) /*@ ghost (ace_bytes plain) */
{
    if (claims.iss.kind != ACE_ABSENT && !ace_same(claims.iss.bytes, key->issuer))
        return ACE_WRONG_ISSUER;
    ace_status time = check_time(config, now, claims) /*@ ghost (plain) */;
    if (time != ACE_OK)
        return time;
    if (!audience_fits(config, key, claims.aud) /*@ ghost (plain) */)
        return ACE_WRONG_AUDIENCE;
    if (claims.scope.kind != ACE_TEXT || claims.scope.bytes.size > ACE_MAX_SCOPE ||
        !ace_scope_known(config->scopes, config->scope_count, claims.scope.bytes))
        return ACE_UNKNOWN_SCOPE;
    if (claims.cnf.kind != ACE_MAP || !cnf_usable ||
        (claims.ace_profile.kind != ACE_ABSENT &&
         claims.ace_profile.number != ACE_PROFILE_COAP_OSCORE))
        return ACE_BAD_CNF;
    return ACE_OK;
}

/* Up to seven bytes of the ID, from `at`, as a number. */
/*@ requires Readable(id);
    assigns \nothing;
    ensures 0 <= \result < 0x100000000000000;
*/
static int64_t piece(ace_bytes id, uint32_t at)
{
    if (at >= id.size)
        return 0;
    return (int64_t)ace_big_endian(ace_view(id.data + at, id.size - at < 7 ? id.size - at : 7));
}

/*@ requires Readable(id) && id.size <= ACE_MAX_MATERIAL_ID;
    assigns \nothing;
*/
static ace_holder holder_of(uint32_t authority, ace_bytes id)
{
    ace_holder holder = {piece(id, 0), piece(id, 7), piece(id, 14) % 0x10000};
    holder.low += ((int64_t)authority * 32 + id.size) * 0x10000;
    return holder;
}

ace_checked ace_claims_check(const ace_rs_config *config, uint32_t trust, int64_t now,
                             ace_bytes plain)
{
    ace_checked checked = {0};
    ace_claims claims = ace_claims_decode(plain);
    if (!claims.valid) {
        checked.status = ACE_BAD_CLAIMS;
        return checked;
    }
    const ace_trust *key = config->keys + trust;
    ace_cnf cnf = ace_cnf_read(claims.cnf.bytes);
    checked.status = first_fault(config, key, now, claims, cnf.usable) /*@ ghost (plain) */;
    if (checked.status != ACE_OK)
        return checked;

    checked.material = cnf.material;
    checked.rights.expires = expiry(claims.exp);
    checked.rights.scopes =
        ace_scope_select(config->scopes, config->scope_count, claims.scope.bytes);
    checked.rights.holder = holder_of(key->authority, cnf.material.id);
    return checked;
}
