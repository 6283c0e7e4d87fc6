#include "token/validity.h"

#include "base/numbers.h"
#include "token/cnonce.h"
#include "token/exi.h"
#include "token/hash.h"
#include "token/revoked.h"

/*@ requires ValidConfig(config) && Readable(aud.bytes) && Readable(cti.bytes);
    requires Field(aud, plain.data, plain.size, ACE_CLAIMS_AUD);
    requires Field(cti, plain.data, plain.size, ACE_CLAIMS_CTI);
    assigns \nothing;
    ensures \result >= 0 && Numbered(\result, config, plain.data, plain.size);
*/
static int64_t number_of(const ace_rs_config *config, ace_item aud,
                         ace_item cti) /*@ ghost (ace_bytes plain) */
{
    if (aud.kind == ACE_TEXT)
        return ace_exi_number(config->exi_decimal, cti.bytes, aud.bytes);
    if (config->audience_count > 0)
        return ace_exi_number(config->exi_decimal, cti.bytes, config->audiences[0]);
    return 0;
}

ace_timing ace_validity_timing(const ace_rs *rs, int64_t now, ace_bytes token, bool introspected,
                               const ace_claims *stated) /*@ ghost (ace_bytes plain) */
{
    int64_t number = number_of(rs->config, stated->aud, stated->cti) /*@ ghost (plain) */;
    bool capped = ace_exi_end(rs, number) <= now;
    bool left_behind = ace_exi_left_behind(rs, number);
    ace_cnonce cnonce = ace_cnonce_find(rs, now, stated->cnonce.bytes);
    bool revocable = ace_with(ACE_PART_REVOCATION) && rs->config->revoked_count > 0;
    int64_t tag =
        revocable || (ace_with(ACE_PART_REVOCATION) && introspected) ? ace_tag_of_token(token) : 0;
    bool revoked = ace_is_revoked(rs, tag);
    bool recoded = introspected ? tag == 0 : revocable && (tag == 0 || !ace_has_hashed_form(token));
    ace_timing timing = {number,  cnonce.value, cnonce.until, tag, capped || left_behind,
                         revoked, recoded,      introspected};
    return timing;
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
    return !config->clockless ||
           (ace_with(ACE_PART_CLOCKLESS) && config->cnonce_lifetime > 0 && iat.kind != ACE_ABSENT);
}

/*@ requires \valid_read(config) && Field(exp, plain.data, plain.size, ACE_CLAIMS_EXP);
    requires Field(iat, plain.data, plain.size, ACE_CLAIMS_IAT);
    assigns \nothing;
    ensures \result == ExpEnd(config, cnonce_until, plain.data, plain.size);
*/
static int64_t exp_end(const ace_rs_config *config, int64_t cnonce_until, ace_item exp,
                       ace_item iat) /*@ ghost (ace_bytes plain) */
{
    if (exp.kind == ACE_ABSENT || !exp_usable(config, iat) /*@ ghost (plain) */)
        return INT64_MAX;
    if (!config->clockless)
        return exp.number;
    if (cnonce_until <= 0)
        return INT64_MAX;
    return after_span(cnonce_until - config->cnonce_lifetime, iat.number, exp.number);
}

/*@ requires \valid_read(config) && Field(nbf, plain.data, plain.size, ACE_CLAIMS_NBF);
    requires Field(iat, plain.data, plain.size, ACE_CLAIMS_IAT);
    assigns \nothing;
    ensures \result != 0 <==> Early(config, now, plain.data, plain.size);
*/
static bool early(const ace_rs_config *config, int64_t now, ace_item nbf,
                  ace_item iat) /*@ ghost (ace_bytes plain) */
{
    if (nbf.kind == ACE_ABSENT)
        return false;
    if (!config->clockless)
        return now < nbf.number;
    return iat.kind == ACE_ABSENT || iat.number < nbf.number;
}

ace_validity ace_validity_check(const ace_rs_config *config, int64_t now, ace_timing timing,
                                const ace_claims *stated) /*@ ghost (ace_bytes plain) */
{
    bool has_exp = stated->exp.kind != ACE_ABSENT;
    bool has_exi = stated->exi.kind != ACE_ABSENT;
    int64_t by_exp =
        exp_end(config, timing.cnonce_until, stated->exp, stated->iat) /*@ ghost (plain) */;
    int64_t by_exi = has_exi ? after_span(now, 0, stated->exi.number) : INT64_MAX;
    bool too_early = early(config, now, stated->nbf, stated->iat) /*@ ghost (plain) */;
    bool usable = exp_usable(config, stated->iat) /*@ ghost (plain) */;

    ace_validity v = {ACE_OK, by_exp < by_exi ? by_exp : by_exi};
    if (timing.revoked || timing.recoded)
        v.status = timing.revoked ? ACE_REVOKED : ACE_RECODED;
    else if (now >= v.expires)
        v.status = ACE_EXPIRED;
    else if (too_early)
        v.status = ACE_NOT_YET_VALID;
    else if (has_exp ? !usable : !has_exi && !config->allow_no_expiry && !timing.introspected)
        v.status = ACE_NO_EXPIRY;
    else if (has_exi)
        v.status = timing.number == 0 ? ACE_BAD_SEQUENCE : timing.spent ? ACE_EXPIRED : ACE_OK;
    return v;
}
