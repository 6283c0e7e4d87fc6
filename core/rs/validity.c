#include "rs/validity.h"

#include "base/numbers.h"
#include "rs/cnonce.h"
#include "rs/exi.h"
#include "rs/revoked.h"
#include "token/hash.h"

/* As seconds this is in the year 5138, and as milliseconds in 1973. */
#define FAR_OFF 100000000000

/*@ requires ValidConfig(config) && Readable(aud.bytes) && Readable(cti.bytes);
    requires Field(aud, plain.data, plain.size, ACE_CLAIMS_AUD);
    requires Field(cti, plain.data, plain.size, ACE_CLAIMS_CTI);
    assigns \nothing;
    ensures \result >= 0 && Numbered(\result, config, plain.data, plain.size);
*/
static int64_t number_of(const ace_rs_config *config, ace_item aud,
                         ace_item cti) /*@ ghost (ace_bytes plain) */
{
    int64_t number =
        aud.kind == ACE_TEXT ? ace_exi_number(config->exi_decimal, cti.bytes, aud.bytes) : 0;
    return number != 0 ? number
                       : ace_exi_number_among(config->exi_decimal, cti.bytes, config->audiences,
                                              config->audience_count);
}

int64_t ace_seconds(bool milliseconds, int64_t time)
{
    if (!milliseconds || time <= 0)
        return time;
    return ace_with(ACE_PART_PEERS) ? (int64_t)ace_thousandth((uint64_t)time) : 0;
}

typedef struct {
    int64_t fingerprint;
    bool recoded;
} hashed;

/*@ requires ValidState(rs) && Readable(token);
    assigns \nothing;
*/
static hashed hash_if_needed(const ace_rs *rs, ace_bytes token, bool introspected)
{
    hashed h = {0, false};
    if (!ace_with(ACE_PART_REVOCATION) || (!introspected && rs->config->revoked_count == 0))
        return h;
    h.fingerprint = introspected ? ace_fingerprint_of_token(token) : ace_fingerprint_of_cwt(token);
    h.recoded = h.fingerprint == 0;
    /* A token that was issued in another form may be listed all the same. */
    if (h.recoded && !introspected)
        h.fingerprint = ace_fingerprint_of_token(token);
    return h;
}

ace_timing ace_validity_timing(const ace_rs *rs, int64_t now, ace_bytes token, bool introspected,
                               bool milliseconds,
                               const ace_claims *stated) /*@ ghost (ace_bytes plain) */
{
    int64_t number = number_of(rs->config, stated->aud, stated->cti) /*@ ghost (plain) */;
    bool capped = ace_exi_end(rs, number) <= now;
    bool left_behind = ace_exi_left_behind(rs, number);
    ace_cnonce cnonce = ace_cnonce_find(rs, now, stated->cnonce.bytes);
    hashed hash = hash_if_needed(rs, token, introspected);
    bool cut_off = ace_with(ACE_PART_REVOCATION) && rs->counters.cut_off != 0;
    bool far_off = ace_with(ACE_PART_PEERS) && !milliseconds &&
                   (stated->exp.number > FAR_OFF || stated->nbf.number > FAR_OFF);
    ace_timing timing = {.number = number,
                         .cnonce = cnonce.value,
                         .cnonce_until = cnonce.until,
                         .fingerprint = hash.fingerprint,
                         .spent = capped || left_behind,
                         .revoked = ace_is_revoked(rs, hash.fingerprint),
                         .recoded = hash.recoded,
                         .introspected = introspected,
                         .needs_cnonce = ace_cnonce_needed(rs),
                         .cut_off = cut_off,
                         .milliseconds = milliseconds,
                         .far_off = far_off};
    return timing;
}

/*@ requires \valid_read(config);
    assigns \nothing;
    ensures \result != 0 <==> Clockless(config);
*/
static ACE_INLINE bool is_clockless(const ace_rs_config *config)
{
    return ace_with(ACE_PART_CLOCKLESS) && config->clockless;
}

/* `time`, plus the span from `start` to `end`. */
/*@ assigns \nothing;
    ensures \result == Later(time, end - start);
*/
static int64_t after_span(int64_t time, int64_t start, int64_t end)
{
    if (end <= start)
        return time;
    return ace_later(time,
                     start < 0 && end > INT64_MAX + start ? INT64_MAX : (uint64_t)(end - start));
}

/*@ requires \valid_read(config) && Field(iat, plain.data, plain.size, ACE_CLAIMS_IAT);
    assigns \nothing;
    ensures \result != 0 <==> ExpUsable(config, plain.data, plain.size);
*/
static bool exp_usable(const ace_rs_config *config, ace_item iat) /*@ ghost (ace_bytes plain) */
{
    return !is_clockless(config) || (config->cnonce_lifetime > 0 && iat.kind != ACE_ABSENT);
}

/*@ requires \valid_read(config) && Field(exp, plain.data, plain.size, ACE_CLAIMS_EXP);
    requires Field(iat, plain.data, plain.size, ACE_CLAIMS_IAT);
    assigns \nothing;
    ensures \result == ExpEnd(config, ms, cnonce_until, plain.data, plain.size);
*/
static int64_t exp_end(const ace_rs_config *config, bool ms, int64_t cnonce_until, ace_item exp,
                       ace_item iat) /*@ ghost (ace_bytes plain) */
{
    if (exp.kind == ACE_ABSENT || !exp_usable(config, iat) /*@ ghost (plain) */)
        return INT64_MAX;
    if (!is_clockless(config))
        return ace_seconds(ms, exp.number);
    if (cnonce_until <= 0)
        return INT64_MAX;
    return after_span(cnonce_until - config->cnonce_lifetime, ace_seconds(ms, iat.number),
                      ace_seconds(ms, exp.number));
}

/*@ requires \valid_read(config) && Field(nbf, plain.data, plain.size, ACE_CLAIMS_NBF);
    requires Field(iat, plain.data, plain.size, ACE_CLAIMS_IAT);
    assigns \nothing;
    ensures \result != 0 <==> Early(config, now, ms, plain.data, plain.size);
*/
static bool early(const ace_rs_config *config, int64_t now, bool ms, ace_item nbf,
                  ace_item iat) /*@ ghost (ace_bytes plain) */
{
    if (nbf.kind == ACE_ABSENT)
        return false;
    if (!is_clockless(config))
        return now < ace_seconds(ms, nbf.number);
    return iat.kind == ACE_ABSENT || iat.number < nbf.number;
}

/*@ requires \valid_read(config);
    assigns \nothing;
    ensures \result != 0 <==> Outlasts(config, now, cnonce_until, expires);
*/
static bool outlasts(const ace_rs_config *config, int64_t now, int64_t cnonce_until,
                     int64_t expires)
{
    return ace_with(ACE_PART_PEERS) && config->max_lifetime > 0 &&
           expires > ace_later(now, config->max_lifetime) &&
           !(config->clockless && config->cnonce_lifetime > 0 && cnonce_until == 0);
}

ace_validity ace_validity_check(const ace_rs_config *config, int64_t now, ace_timing timing,
                                const ace_claims *stated) /*@ ghost (ace_bytes plain) */
{
    bool has_exp = stated->exp.kind != ACE_ABSENT;
    bool has_exi = stated->exi.kind != ACE_ABSENT;
    bool ms = timing.milliseconds;
    int64_t by_exp =
        exp_end(config, ms, timing.cnonce_until, stated->exp, stated->iat) /*@ ghost (plain) */;
    int64_t by_exi = has_exi ? after_span(now, 0, ace_seconds(ms, stated->exi.number)) : INT64_MAX;
    bool too_early = early(config, now, ms, stated->nbf, stated->iat) /*@ ghost (plain) */;
    bool usable = exp_usable(config, stated->iat) /*@ ghost (plain) */;

    ace_validity v = {ACE_OK, by_exp < by_exi ? by_exp : by_exi};
    //@ assert v.expires == Expiry(config, now, timing, plain.data, plain.size);
    bool too_long = outlasts(config, now, timing.cnonce_until, v.expires);
    if (timing.revoked || timing.recoded || timing.cut_off)
        v.status = timing.revoked ? ACE_REVOKED : timing.recoded ? ACE_RECODED : ACE_LIST_STALE;
    else if (now >= v.expires)
        v.status = ACE_EXPIRED;
    else if (too_early)
        v.status = ACE_NOT_YET_VALID;
    else if (has_exp ? !usable : !has_exi && !config->allow_no_expiry && !timing.introspected)
        v.status = ACE_NO_EXPIRY;
    else if (has_exi && (timing.number == 0 || timing.spent))
        v.status = timing.number == 0 ? ACE_BAD_SEQUENCE : ACE_EXPIRED;
    else if (too_long)
        v.status = ACE_TOO_LONG_LIVED;
    return v;
}
