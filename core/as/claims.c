#include "as/claims.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "wire/cwt.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

/*@ requires Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_decimal(uint32_t at, uint64_t number, ace_buffer out)
{
    enum { GROUPS = 7, DIGITS = 3 * GROUPS };
    uint8_t digits[DIGITS];
    /*@ loop invariant i <= GROUPS;
        loop assigns i, number, digits[0 .. DIGITS - 1];
        loop variant i;
    */
    for (uint32_t i = GROUPS; i > 0; i--) {
        uint64_t rest = ace_thousandth(number);
        uint32_t group = (uint32_t)(number - rest * 1000);
        digits[3 * i - 3] = (uint8_t)('0' + group / 100);
        digits[3 * i - 2] = (uint8_t)('0' + group / 10 % 10);
        digits[3 * i - 1] = (uint8_t)('0' + group % 10);
        number = rest;
    }
    uint32_t first = 0;
    /*@ loop invariant first < DIGITS;
        loop assigns first;
        loop variant DIGITS - first;
    */
    while (first < DIGITS - 1 && digits[first] == '0')
        first++;
    return ace_put(at, ace_view(digits + first, DIGITS - first), out);
}

ace_bytes ace_as_write_cti(const ace_policy *policy, ace_as_work *work)
{
    ace_buffer out = ace_room(work->cti, sizeof work->cti);
    uint64_t number = policy->wide_sequence > 0 ? policy->wide_sequence : policy->sequence;
    if (number == 0)
        return ace_written(0, out);
    uint32_t at = ace_put(0, policy->audience, out);
    at = ace_with(ACE_PART_PEERS) && policy->decimal_cti
             ? put_decimal(at, number, out)
             : ace_put_number(at, number, number > UINT32_MAX ? 8 : 4, out);
    return ace_written(at, out);
}

/*@ assigns \nothing;
    ensures \result == InUnit(milliseconds, seconds);
*/
static int64_t in_unit(bool milliseconds, int64_t seconds)
{
    if (!ace_with(ACE_PART_PEERS) || !milliseconds || seconds <= 0)
        return seconds;
    return (seconds < INT64_MAX / 1000 ? seconds : INT64_MAX / 1000) * 1000;
}

/*@ assigns \nothing;
    ensures \result.bytes.size == 0 && \result.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT} && (number >= 0 ==> \result.kind != ACE_NINT);
    ensures Item(\result) == (is_present != 0 ? Int(number) : NoOctets);
*/
static ace_item claim_if(bool is_present, int64_t number)
{
    ace_item absent = {0};
    return is_present ? ace_item_number(number) : absent;
}

ace_bytes ace_as_write_claims(const ace_policy *policy, int64_t now, ace_profile_id profile,
                              ace_own_claims own, ace_buffer out)
{
    bool ms = policy->milliseconds;
    ace_claims claims = {
        .iss = ace_item_if_any(ACE_TEXT, policy->issuer),
        .aud = ace_item_of(ACE_TEXT, policy->audience),
        .exp = claim_if(!policy->use_exi, in_unit(ms, ace_later(now, policy->lifetime))),
        .iat = claim_if(true, in_unit(ms, now)),
        .cti = ace_item_if_any(ACE_BYTES, own.cti),
        .cnf = ace_item_of(ACE_MAP, own.cnf),
        .scope = own.scope,
        .ace_profile = claim_if(profile == ACE_PROFILE_COAP_DTLS, ACE_PROFILE_COAP_DTLS),
        .cnonce = own.cnonce,
        .exi = claim_if(policy->use_exi, in_unit(ms, policy->lifetime)),
        .token_series_id = ace_item_if_any(ACE_BYTES, own.series_id)};
    //@ assert Encoded(claims.iss.kind, 0, Octets(claims.iss.bytes)) == IfAny(ACE_TEXT, Octets(policy->issuer));
    //@ assert Item(claims.aud) == String(ACE_TEXT, Octets(policy->audience)) && Item(claims.cnf) == Octets(own.cnf);
    //@ assert Encoded(claims.cti.kind, 0, Octets(claims.cti.bytes)) == IfAny(ACE_BYTES, Octets(own.cti));
    /*@ assert Encoded(claims.token_series_id.kind, 0, Octets(claims.token_series_id.bytes)) ==
          IfAny(ACE_BYTES, Octets(own.series_id)); */
    //@ assert Item(claims.nbf) == Item(claims.active) == NoOctets == Encoded(claims.sub.kind, 0, Octets(claims.sub.bytes));
    //@ assert Encoded(own.scope.kind, 0, Octets(own.scope.bytes)) == String(own.scope.kind, Octets(own.scope.bytes));
    //@ assert ClaimsApart(policy, own, out) ==> EncodableClaims(claims, out);
    return ace_written(ace_claims_encode(0, claims, out), out);
}
