#include "token/claims.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "token/aif.h"
#include "token/cose.h"
#include "token/holder.h"
#include "token/material.h"
#include "token/scope.h"
#include "token/validity.h"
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
        return key->exclusive && key->alg != ACE_ES256;
    if (aud.kind == ACE_TEXT)
        return ace_among(config->audiences, config->audience_count, aud.bytes);
    return mentions_any(aud.bytes, config->audiences, config->audience_count);
}

/*@ requires ValidConfig(config) && Readable(scope.bytes);
    requires Field(scope, plain.data, plain.size, ACE_CLAIMS_SCOPE);
    assigns \nothing;
    ensures \result != 0 <==> ScopeFits(config, plain.data, plain.size);
*/
static bool scope_fits(const ace_rs_config *config, ace_item scope) /*@ ghost (ace_bytes plain) */
{
    if (scope.kind == ACE_ABSENT || scope.bytes.size > ACE_MAX_SCOPE)
        return false;
    if (scope.kind == ACE_TEXT)
        return ace_scope_known(config->scopes, config->scope_count, scope.bytes);
    return ace_with(ACE_PART_AIF) &&
           ace_aif_known(config->permissions, config->permission_count, scope.bytes);
}

typedef struct {
    bool fits;
    ace_material material;
    ace_holder holder;
} binding;

/*@ requires \valid_read(key);
    requires Readable(cnf.bytes) && use <= ACE_FOR_DTLS;
    requires Field(cnf, plain.data, plain.size, ACE_CLAIMS_CNF);
    requires Field(profile, plain.data, plain.size, ACE_CLAIMS_ACE_PROFILE);
    assigns \nothing;
    ensures ReadableMaterial(\result.material);
    ensures \result.fits != 0 <==> ProfileFits(key, use, plain.data, plain.size);
    ensures \result.fits != 0 ==> StatedKey(\result.holder, \result.material, key->authority, use,
                                            cnf.bytes.data, cnf.bytes.size);
*/
static binding binding_of(const ace_trust *key, uint32_t use, ace_item cnf,
                          ace_item profile) /*@ ghost (ace_bytes plain) */
{
    binding b = {0};
    int32_t own = use == ACE_FOR_DTLS ? ACE_PROFILE_COAP_DTLS : ACE_PROFILE_COAP_OSCORE;
    b.fits = cnf.kind == ACE_MAP && (profile.kind == ACE_ABSENT || profile.number == own);
    if (!b.fits || use == ACE_FOR_DTLS)
        return b;

    ace_cnf read = ace_cnf_read(cnf.bytes);
    bool encrypted = ace_cose_iv_size(key->alg) > 0;
    b.fits = use == ACE_FOR_UPDATE ? read.kid_only : read.usable && encrypted;
    if (!b.fits)
        return b;
    if (use == ACE_FOR_UPDATE)
        b.material.id = read.kid;
    else
        b.material = read.material;
    b.holder = ace_holder_of(key->authority, b.material.id);
    return b;
}

/*@ requires ValidConfig(config) && \valid_read(key);
    requires \valid_read(key->issuer.data + (0 .. key->issuer.size - 1));
    requires ReadableClaims(claims) && HoldsClaims(claims, plain.data, plain.size);
    requires IsClaims(plain.data, plain.size);
    requires time == TimeVerdict(config, now, timing, plain.data, plain.size);
    requires bound != 0 <==> ProfileFits(key, use, plain.data, plain.size);
    assigns \nothing;
    ensures ClaimsVerdict(\result, config, key, now, use, timing, plain.data, plain.size);
    ensures \result != ACE_BAD_PARAMETERS && (\result == ACE_OK ==> bound != 0);
*/
static ace_status first_fault(const ace_rs_config *config, const ace_trust *key, ace_claims claims,
                              ace_status time, ace_timing timing,
                              bool bound) /*@ ghost (ace_bytes plain, int64_t now, uint32_t use) */
{
    if (claims.iss.kind != ACE_ABSENT && !ace_same(claims.iss.bytes, key->issuer))
        return ACE_WRONG_ISSUER;
    if (time != ACE_OK)
        return time;
    if (!audience_fits(config, key, claims.aud) /*@ ghost (plain) */)
        return ACE_WRONG_AUDIENCE;
    if (!scope_fits(config, claims.scope) /*@ ghost (plain) */)
        return ACE_UNKNOWN_SCOPE;
    if (config->cnonce_lifetime > 0 && timing.cnonce_until == 0)
        return ACE_STALE_CNONCE;
    return bound ? ACE_OK : ACE_BAD_CNF;
}

/*@ requires number >= 0;
    assigns \nothing;
    ensures \result == Rank(iat, number);
*/
static int64_t rank_of(int64_t iat, int64_t number)
{
    int64_t second = iat < 0 ? 0 : iat > 0xFFFFFFFF ? 0xFFFFFFFF : iat;
    return second * 0x80000000 + number % 0x80000000;
}

/*@ requires ValidConfig(config) && timing.number >= 0;
    requires Readable(claims.scope.bytes) && HoldsClaims(claims, plain.data, plain.size);
    requires ScopeFits(config, plain.data, plain.size);
    requires expires == Expiry(config, now, timing.cnonce_until, plain.data, plain.size);
    assigns \nothing;
    ensures StatedRights(\result, config, now, timing, plain.data, plain.size);
    ensures \result.holder == holder;
*/
static ace_rights rights_of(const ace_rs_config *config, ace_claims claims, ace_timing timing,
                            int64_t expires,
                            ace_holder holder) /*@ ghost (ace_bytes plain, int64_t now) */
{
    ace_bytes scope = claims.scope.bytes;
    bool aif = ace_with(ACE_PART_AIF) && claims.scope.kind != ACE_TEXT;
    uint64_t bits = aif ? ace_aif_select(config->permissions, config->permission_count, scope)
                        : ace_scope_select(config->scopes, config->scope_count, scope);
    //@ assert StatedScope(aif, bits, config, plain.data, plain.size);
    int64_t number = claims.exi.kind != ACE_ABSENT ? timing.number : 0;
    ace_rights rights = {
        expires, aif, bits, number, rank_of(claims.iat.number, timing.number), holder, timing.tag};
    return rights;
}

ace_checked ace_claims_check(const ace_rs *rs, uint32_t trust, int64_t now, uint32_t use,
                             ace_bytes token, bool introspected, ace_bytes plain)
{
    const ace_rs_config *config = rs->config;
    const ace_trust *key = config->keys + trust;
    //@ assert \valid_read(key);
    ace_claims claims = ace_claims_decode(plain);
    if (!claims.valid) {
        ace_checked refused = {0};
        refused.status = ACE_BAD_CLAIMS;
        return refused;
    }
    ace_timing timing =
        ace_validity_timing(rs, now, token, introspected, claims) /*@ ghost (plain) */;
    ace_validity time = ace_validity_check(config, now, timing, claims) /*@ ghost (plain) */;
    binding b = binding_of(key, use, claims.cnf, claims.ace_profile) /*@ ghost (plain) */;
    ace_status status = first_fault(config, key, claims, time.status, timing,
                                    b.fits) /*@ ghost (plain, now, use) */;
    ace_rights rights = {0};
    if (status == ACE_OK)
        rights =
            rights_of(config, claims, timing, time.expires, b.holder) /*@ ghost (plain, now) */;
    ace_checked checked = {status,           timing,     rights,
                           claims.cnf.bytes, b.material, claims.token_series_id.bytes};
    return checked;
}

ace_status ace_claims_active(const ace_rs_config *config, ace_bytes answer)
{
    if (config->introspection_rate == 0 || config->key_count == 0)
        return ACE_BAD_SETUP;
    ace_claims claims = ace_claims_decode(answer);
    if (!claims.valid || claims.active.kind != ACE_BOOL)
        return ACE_UNREACHABLE;
    return claims.active.number != 0 ? ACE_OK : ACE_INACTIVE;
}
