#include "fuzz/support/reference.h"

#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/scopes.h"
#include "fuzz/support/script.h"
#include "wire/cnf_keys.h"
#include "wire/cwt_keys.h"
#include "wire/token_endpoint_keys.h"

extern const record record_claims, record_confirmation;

int64_t later(int64_t time, int64_t seconds)
{
    int64_t sum;
    return __builtin_add_overflow(time, seconds, &sum) ? INT64_MAX : sum;
}

static int64_t span(int64_t start, int64_t end)
{
    int64_t seconds;
    return end <= start ? 0 : __builtin_sub_overflow(end, start, &seconds) ? INT64_MAX : seconds;
}

/* All of a device's keys have one unit. */
static int64_t seconds_in(circumstances c, const tree *time)
{
    return c.config->keys[0].milliseconds && time->number > 0 ? time->number / 1000 : time->number;
}

static int64_t sequence_after(const ace_rs_config *config, ace_bytes prefix, ace_bytes cti)
{
    if (cti.size <= prefix.size || !same((ace_bytes){cti.data, prefix.size}, prefix))
        return -1;
    take_number(&cti, prefix.size);
    if (cti.size > (config->exi_decimal ? 18 : 8))
        return -1;
    uint64_t number = config->exi_decimal ? 0 : take_number(&cti, cti.size);
    while (cti.size > 0) {
        uint8_t digit = take_byte(&cti);
        if (digit < '0' || digit > '9')
            return -1;
        number = number * 10 + digit - '0';
    }
    return number < INT64_MAX ? (int64_t)number : -1;
}

static int64_t sequence_of(const ace_rs_config *config, const tree *claims)
{
    const tree *aud = tree_get(claims, ACE_CLAIMS_AUD);
    ace_bytes cti = tree_string(claims, ACE_CLAIMS_CTI);
    int64_t sequence = aud && aud->kind == ACE_TEXT ? sequence_after(config, aud->string, cti) : -1;
    for (uint32_t i = 0; sequence < 0 && i < config->audience_count; i++)
        sequence = sequence_after(config, config->audiences[i], cti);
    return sequence;
}

static int64_t cnonce_time(circumstances c, const tree *claims)
{
    return c.cnonce_issued(tree_string(claims, ACE_CLAIMS_CNONCE));
}

static int64_t end_of(circumstances c, const tree *claims)
{
    const tree *exp = tree_get(claims, ACE_CLAIMS_EXP), *iat = tree_get(claims, ACE_CLAIMS_IAT);
    const tree *exi = tree_get(claims, ACE_CLAIMS_EXI);
    int64_t end = INT64_MAX;
    if (exp && !c.config->clockless)
        end = seconds_in(c, exp);
    else if (exp && iat && c.config->cnonce_lifetime > 0 && cnonce_time(c, claims) != STALE)
        end = later(cnonce_time(c, claims), span(seconds_in(c, iat), seconds_in(c, exp)));
    return exi && later(c.now, seconds_in(c, exi)) < end ? later(c.now, seconds_in(c, exi)) : end;
}

static ace_status check_time(circumstances c, sealed_token token, const judgement *j)
{
    const tree *exp = tree_get(j->claims, ACE_CLAIMS_EXP),
               *exi = tree_get(j->claims, ACE_CLAIMS_EXI);
    const tree *nbf = tree_get(j->claims, ACE_CLAIMS_NBF),
               *iat = tree_get(j->claims, ACE_CLAIMS_IAT);
    bool clockless = c.config->clockless;
    if (c.is_revoked(token.bytes))
        return ACE_REVOKED;
    if (c.config->revoked_count > 0 && !token.is_reference && !token.hashed_form)
        return ACE_RECODED;
    if (c.now >= j->ends)
        return ACE_EXPIRED;
    if (nbf && (clockless ? !iat || iat->number < nbf->number : c.now < seconds_in(c, nbf)))
        return ACE_NOT_YET_VALID;
    if (exp ? clockless && (!iat || c.config->cnonce_lifetime == 0)
            : !exi && !c.config->allow_no_expiry && !token.is_reference)
        return ACE_NO_EXPIRY;
    return exi && j->sequence < 0 ? ACE_BAD_SEQUENCE : ACE_OK;
}

static bool names_us(const ace_rs_config *config, const tree *aud)
{
    for (uint32_t i = 0; i < aud->count; i++) {
        if (names_us(config, &aud->entries[i]))
            return true;
    }
    return aud->kind == ACE_TEXT &&
           is_among(config->audiences, config->audience_count, aud->string);
}

static bool absent_or(const tree *value, int64_t one, int64_t other)
{
    return !value || value->number == one || value->number == other;
}

static bool has_no_cose_key(const tree *cnf)
{
    return tree_meets(cnf, &record_confirmation) && !tree_get(cnf, ACE_CONFIRMATION_COSE_KEY) &&
           !tree_get(cnf, ACE_CONFIRMATION_ENCRYPTED_COSE_KEY);
}

bool is_usable_material(const tree *cnf)
{
    const tree *osc = tree_get(cnf, ACE_CONFIRMATION_OSC);
    return has_no_cose_key(cnf) && tree_get(osc, ACE_OSC_ID) &&
           tree_string(osc, ACE_OSC_ID).size <= ACE_MAX_KID &&
           tree_string(osc, ACE_OSC_MS).size > 0 &&
           tree_string(osc, ACE_OSC_SALT).size <= ACE_MAX_NONCE &&
           tree_string(osc, ACE_OSC_CONTEXT_ID).size <= ACE_MAX_ID_CONTEXT &&
           absent_or(tree_get(osc, ACE_OSC_VERSION), ACE_OSC_VERSION_1, ACE_OSC_VERSION_1) &&
           absent_or(tree_get(osc, ACE_OSC_HKDF), ACE_HKDF_HMAC_SHA_256, ACE_HKDF_DIRECT_SHA_256) &&
           absent_or(tree_get(osc, ACE_OSC_ALG), ACE_AES_CCM_16_64_128, ACE_AES_CCM_16_128_256);
}

static bool binds(const ace_trusted_key *key, const tree *claims, token_use use)
{
    const tree *cnf = tree_get(claims, ACE_CLAIMS_CNF), *kid = tree_get(cnf, ACE_CONFIRMATION_KID);
    int64_t profile = use == FOR_DTLS ? ACE_PROFILE_COAP_DTLS : ACE_PROFILE_COAP_OSCORE;
    if (!absent_or(tree_get(claims, ACE_CLAIMS_ACE_PROFILE), profile, profile))
        return false;
    if (use == FOR_DTLS)
        return cnf && cnf->kind == ACE_MAP;
    if (use == FOR_NEW_CONTEXT)
        return iv_size(key->alg) > 0 && is_usable_material(cnf);
    return has_no_cose_key(cnf) && !tree_get(cnf, ACE_CONFIRMATION_OSC) && kid &&
           kid->string.size <= ACE_MAX_KID;
}

static bool outlasts(circumstances c, const judgement *j)
{
    const ace_rs_config *config = c.config;
    bool is_unknown =
        config->clockless && config->cnonce_lifetime > 0 && cnonce_time(c, j->claims) == STALE;
    return config->max_lifetime > 0 && !is_unknown && j->ends > later(c.now, config->max_lifetime);
}

/* Checks 6 and on. */
static ace_status check_rest(circumstances c, const ace_trusted_key *key, const tree *claims,
                             token_use use)
{
    const tree *aud = tree_get(claims, ACE_CLAIMS_AUD);
    if (aud ? !names_us(c.config, aud) : !key->exclusive || key->alg == ACE_ES256)
        return ACE_WRONG_AUDIENCE;
    if (!is_known_scope(c.config, tree_get(claims, ACE_CLAIMS_SCOPE)))
        return ACE_UNKNOWN_SCOPE;
    if (c.needs_cnonce && cnonce_time(c, claims) == STALE)
        return ACE_STALE_CNONCE;
    return binds(key, claims, use) ? ACE_OK : ACE_BAD_CNF;
}

ace_status activity(const tree *answer)
{
    const tree *active = tree_get(answer, ACE_CLAIMS_ACTIVE);
    if (!tree_meets(answer, &record_claims) || !active || active->kind != ACE_BOOL)
        return ACE_UNREACHABLE;
    return active->number ? ACE_OK : ACE_INACTIVE;
}

/* Checks 2 to 4. */
static ace_status check_origin(sealed_token token, const tree *claims)
{
    if (token.is_reference && activity(claims) != ACE_OK)
        return activity(claims);
    if (!token.genuine)
        return ACE_BAD_PROTECTION;
    if (!tree_meets(claims, &record_claims))
        return ACE_BAD_CLAIMS;
    const tree *iss = tree_get(claims, ACE_CLAIMS_ISS);
    return iss && !same(iss->string, token.key->issuer) ? ACE_WRONG_ISSUER : ACE_OK;
}

judgement judge(circumstances c, sealed_token token, token_use use)
{
    judgement j = {.status = ACE_TOO_LARGE,
                   .authority = token.key->authority,
                   .bytes = token.bytes,
                   .endings_before = c.endings};
    if (token.is_reference && c.config->introspection_rate == 0)
        return (judgement){.status = ACE_NOT_A_TOKEN};
    if (token.bytes.size > ACE_MAX_TOKEN)
        return j;
    j.claims = tree_load(token.claims);
    j.status = check_origin(token, j.claims);
    if (j.status != ACE_OK)
        return j;
    const tree *cnf = tree_get(j.claims, ACE_CLAIMS_CNF);
    j.holder = use == FOR_UPDATE ? tree_string(cnf, ACE_CONFIRMATION_KID)
                                 : tree_string(tree_get(cnf, ACE_CONFIRMATION_OSC), ACE_OSC_ID);
    j.ends = end_of(c, j.claims);
    j.sequence = sequence_of(c.config, j.claims);
    j.status = check_time(c, token, &j);
    j.may_be_spent = j.status == ACE_OK && tree_get(j.claims, ACE_CLAIMS_EXI);
    j.moves_mark = j.status == ACE_REVOKED && tree_get(j.claims, ACE_CLAIMS_EXI) && j.sequence >= 0;
    const tree *iat = tree_get(j.claims, ACE_CLAIMS_IAT);
    j.issued = iat && iat->number > 0 ? seconds_in(c, iat) : 0;
    if (j.status == ACE_OK && outlasts(c, &j))
        j.status = ACE_TOO_LONG_LIVED;
    if (j.status == ACE_OK)
        j.status = check_rest(c, token.key, j.claims, use);
    return j;
}

bool same_holder(const judgement *a, const judgement *b)
{
    return a->authority == b->authority && same(a->holder, b->holder);
}

/* The core keeps 32 bits of `iat`, and 31 of one more than the sequence number. */
static int64_t rank_of(const judgement *j)
{
    return (j->issued < UINT32_MAX ? j->issued : UINT32_MAX) << 31 |
           ((j->sequence + 1) & INT32_MAX);
}

bool is_newer(const judgement *a, const judgement *b)
{
    return rank_of(a) > rank_of(b);
}
