#include "rs/claims.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "rs/holder.h"
#include "rs/validity.h"
#include "token/aif.h"
#include "token/cose.h"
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
static bool audience_fits(const ace_rs_config *config, const ace_trusted_key *key,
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

/*@ requires ValidConfig(config) && Readable(scope.bytes);
    requires Field(scope, plain.data, plain.size, ACE_CLAIMS_SCOPE) && ScopeFits(config, plain.data, plain.size);
    assigns \nothing;
    ensures StatedScope(scope.kind == ACE_TEXT ? 0 : 1, \result, config, plain.data, plain.size);
*/
static uint64_t selected_by(const ace_rs_config *config,
                            ace_item scope) /*@ ghost (ace_bytes plain) */
{
    if (ace_with(ACE_PART_AIF) && scope.kind != ACE_TEXT)
        return ace_aif_select(config->permissions, config->permission_count, ACE_MAX_SCOPES,
                              scope.bytes);
    return ace_scope_select(config->scopes, config->scope_count, scope.bytes);
}

bool ace_claims_fit(const ace_rs_config *config, const ace_trusted_key *key, ace_bytes plain)
{
    ace_claims claims = ace_claims_decode(plain);
    return claims.valid && audience_fits(config, key, claims.aud) /*@ ghost (plain) */ &&
           scope_fits(config, claims.scope) /*@ ghost (plain) */;
}

uint64_t ace_claims_scopes(const ace_rs_config *config, ace_bytes plain)
{
    ace_claims claims = ace_claims_decode(plain);
    if (!claims.valid || !scope_fits(config, claims.scope) /*@ ghost (plain) */)
        return 0;
    return selected_by(config, claims.scope) /*@ ghost (plain) */;
}

/* `stated` is a local of the caller. */
/*@ requires ValidConfig(config) && \valid_read(key) && \valid_read(stated);
    requires \valid_read(key->issuer.data + (0 .. key->issuer.size - 1));
    requires ReadableClaims(*stated) && HoldsClaims(*stated, plain.data, plain.size);
    requires IsClaims(plain.data, plain.size);
    requires time == TimeVerdict(config, now, timing, plain.data, plain.size);
    assigns \nothing;
    ensures CommonVerdict(\result, config, key, now, timing, plain.data, plain.size);
    ensures \result != ACE_BAD_PARAMETERS;
*/
static ace_status first_fault(const ace_rs_config *config, const ace_trusted_key *key,
                              const ace_claims *stated, ace_status time,
                              ace_timing timing) /*@ ghost (ace_bytes plain, int64_t now) */
{
    if (stated->iss.kind != ACE_ABSENT && !ace_same(stated->iss.bytes, key->issuer))
        return ACE_WRONG_ISSUER;
    if (time != ACE_OK)
        return time;
    if (!audience_fits(config, key, stated->aud) /*@ ghost (plain) */)
        return ACE_WRONG_AUDIENCE;
    if (!scope_fits(config, stated->scope) /*@ ghost (plain) */)
        return ACE_UNKNOWN_SCOPE;
    return timing.needs_cnonce && timing.cnonce_until == 0 ? ACE_STALE_CNONCE : ACE_OK;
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

/*@ requires ValidConfig(config) && \valid(ruling) && ruling->timing.number >= 0 && \valid_read(stated);
    requires Readable(stated->scope.bytes) && HoldsClaims(*stated, plain.data, plain.size);
    requires ScopeFits(config, plain.data, plain.size);
    requires expires == Expiry(config, now, ruling->timing, plain.data, plain.size);
    assigns ruling->rights;
    ensures StatedRights(ruling->rights, config, now, ruling->timing, plain.data, plain.size);
*/
static void note_rights(const ace_rs_config *config, const ace_claims *stated, int64_t expires,
                        ace_verdict *ruling) /*@ ghost (ace_bytes plain, int64_t now) */
{
    bool aif = ace_with(ACE_PART_AIF) && stated->scope.kind != ACE_TEXT;
    uint64_t bits = selected_by(config, stated->scope) /*@ ghost (plain) */;
    //@ assert StatedScope(aif, bits, config, plain.data, plain.size);
    int64_t number = ruling->timing.number;
    ruling->rights.expires = expires;
    ruling->rights.aif = aif;
    ruling->rights.scopes = bits;
    ruling->rights.number = stated->exi.kind != ACE_ABSENT ? number : 0;
    ruling->rights.rank =
        rank_of(ace_seconds(ruling->timing.milliseconds, stated->iat.number), number);
    ruling->rights.fingerprint = ruling->timing.fingerprint;
}

/* Checks 3 to 8. The result says whether the token is for this profile. */
/*@ requires ValidRs(rs) && \valid(ruling) && Blank(*ruling) && Readable(token) && Readable(plain);
    requires trust < rs->config->key_count;
    assigns ruling->status, ruling->timing, ruling->rights, ruling->cnf, ruling->series_id;
    ensures Readable(ruling->cnf) && Readable(ruling->series_id);
    ensures IsClaims(plain.data, plain.size) ==> TimingOf(ruling->timing, rs, now, plain.data, plain.size) &&
      ruling->timing.milliseconds == rs->config->keys[trust].milliseconds;
    ensures CommonVerdict(ruling->status, rs->config, rs->config->keys + trust, now, ruling->timing,
                          plain.data, plain.size);
    ensures (ruling->timing.introspected != 0 ==> introspected != 0) && ruling->status != ACE_BAD_PARAMETERS;
    ensures ruling->status == ACE_OK ==> BytesOf(ruling->cnf, plain.data, plain.size, ACE_CLAIMS_CNF) &&
      StatedRights(ruling->rights, rs->config, now, ruling->timing, plain.data, plain.size) &&
      (\result != 0 <==> ForProfile(use, plain.data, plain.size));
*/
static ACE_APART bool check_common(const ace_rs *rs, uint32_t trust, int64_t now, uint32_t use,
                                   ace_bytes token, bool introspected, ace_bytes plain,
                                   ace_verdict *ruling)
{
    const ace_rs_config *config = rs->config;
    const ace_trusted_key *key = config->keys + trust;
    //@ assert \valid_read(key);
    ace_claims claims = ace_claims_decode(plain);
    ruling->status = ACE_BAD_CLAIMS;
    if (!claims.valid)
        return false;
    ruling->timing = ace_validity_timing(rs, now, token, introspected, key->milliseconds,
                                         &claims) /*@ ghost (plain) */;
    ace_validity time =
        ace_validity_check(config, now, ruling->timing, &claims) /*@ ghost (plain) */;
    ruling->status =
        first_fault(config, key, &claims, time.status, ruling->timing) /*@ ghost (plain, now) */;
    if (ace_with(ACE_PART_REVOCATION) && ruling->status == ACE_REVOKED)
        ruling->rights.number = claims.exi.kind != ACE_ABSENT ? ruling->timing.number : 0;
    if (ruling->status != ACE_OK)
        return false;
    note_rights(config, &claims, time.expires, ruling) /*@ ghost (plain, now) */;
    ruling->cnf = claims.cnf.bytes;
    ruling->series_id = claims.token_series_id.bytes;
    int32_t own = use == ACE_FOR_DTLS ? ACE_PROFILE_COAP_DTLS : ACE_PROFILE_COAP_OSCORE;
    return claims.cnf.kind == ACE_MAP &&
           (claims.ace_profile.kind == ACE_ABSENT || claims.ace_profile.number == own);
}

/* Check 9, in the OSCORE profile. */
/*@ requires \valid_read(key) && \valid(ruling) && Readable(ruling->cnf) && use <= ACE_FOR_UPDATE;
    requires ReadableMaterial(ruling->material);
    assigns ruling->material, ruling->rights.holder;
    ensures ReadableMaterial(ruling->material);
    ensures \result != 0 <==> CnfFits(key, use, ruling->cnf.data, ruling->cnf.size);
    ensures \result != 0 ==> StatedKey(ruling->rights.holder, ruling->material, key->authority, use,
                                       ruling->cnf.data, ruling->cnf.size);
*/
static ACE_APART bool check_cnf(const ace_trusted_key *key, uint32_t use, ace_verdict *ruling)
{
    ace_cnf read = ace_cnf_read(ruling->cnf);
    if (use == ACE_FOR_UPDATE ? !read.kid_only : !read.usable || ace_cose_iv_size(key->alg) == 0)
        return false;
    if (use == ACE_FOR_UPDATE)
        ruling->material.id = read.kid;
    else
        ruling->material = read.material;
    ruling->rights.holder = ace_holder_of(key->authority, ruling->material.id);
    return true;
}

void ace_claims_check(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes token,
                      bool introspected, ace_verdict *ruling)
{
    uint32_t trust = ruling->opening.outer;
    const ace_trusted_key *key = rs->config->keys + trust;
    //@ assert \valid_read(key);
    bool for_profile =
        check_common(rs, trust, now, use, token, introspected, ruling->opening.claims, ruling);
    if (ruling->status != ACE_OK)
        return;
    if (!for_profile || (use != ACE_FOR_DTLS && !check_cnf(key, use, ruling)))
        ruling->status = ACE_BAD_CNF;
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
