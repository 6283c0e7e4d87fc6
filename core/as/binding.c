#include "as/binding.h"

#include "base/bytes.h"
#include "token/pop.h"
#include "wire/cnf.h"
#include "wire/cose.h"
#include "wire/token_endpoint_keys.h"

/*@ requires Readable(cnf) && IsConfirmation(cnf.data, cnf.size);
    assigns \nothing;
    ensures \result != 0 <==> Asymmetric(cnf.data, cnf.size);
*/
static bool asymmetric(ace_bytes cnf)
{
    ace_item key = ace_confirmation_decode(cnf).cose_key;
    ace_cose_key decoded = ace_cose_key_decode(key.bytes);
    return key.kind != ACE_ABSENT && decoded.valid && decoded.kty.number != ACE_KTY_SYMMETRIC;
}

/* The ghost argument is the confirmation that the key was read from. */
/*@ requires ValidPolicy(policy) && ReadablePopKey(key) && PopKeyOf(key, cnf.data, cnf.size);
    assigns \nothing;
    ensures \result != 0 <==> OwnKey(policy, profile, cnf.data, cnf.size);
*/
static bool own_key(const ace_policy *policy, int64_t profile,
                    ace_pop_key key) /*@ ghost (ace_bytes cnf) */
{
    return key.type == ACE_KEY_REFERENCE && policy->key_id.size > 0 &&
           !(policy->key_id_is_psk && policy->no_psk) &&
           policy->key_id_is_psk == (profile == ACE_PROFILE_COAP_DTLS) &&
           ace_same(key.kid, policy->key_id);
}

/*@ requires ValidPolicy(policy) && ReadablePopKey(key) && PopKeyOf(key, cnf.data, cnf.size);
    assigns \nothing;
    ensures \result != 0 <==> ProvedKey(policy, profile, cnf.data, cnf.size);
*/
static bool proved_key(const ace_policy *policy, int64_t profile,
                       ace_pop_key key) /*@ ghost (ace_bytes cnf) */
{
    ace_pop_key proved = policy->client_key;
    if (profile != ACE_PROFILE_COAP_DTLS || proved.type != policy->rs_key.type ||
        (proved.type != ACE_KEY_P256 && proved.type != ACE_KEY_ED25519))
        return false;
    if (key.type == ACE_KEY_REFERENCE)
        return proved.kid.size > 0 && ace_same(key.kid, proved.kid);
    return ace_pop_same_public(key, proved);
}

bool ace_as_keeps_series(const ace_policy *policy)
{
    return ace_with(ACE_PART_WORKFLOW) && policy->workflow && !policy->group;
}

ace_key_verdict ace_as_check_key(const ace_policy *policy, int64_t profile, ace_bytes cnf)
{
    ace_pop_key key = ace_pop_from_cnf(cnf);
    //@ assert key.type == ACE_KEY_REFERENCE <==> KidOnly(cnf.data, cnf.size);
    ace_key_verdict verdict = {ACE_OK, ACE_BIND_AGAIN};
    if (own_key(policy, profile, key) /*@ ghost (cnf) */)
        return verdict;
    verdict.binding = ACE_BIND_PUBLIC;
    if (proved_key(policy, profile, key) /*@ ghost (cnf) */)
        return verdict;
    bool unknown_kid = profile == ACE_PROFILE_COAP_DTLS && key.type == ACE_KEY_REFERENCE;
    verdict.status = unknown_kid || asymmetric(cnf) ? ACE_UNSUPPORTED_POP_KEY : ACE_INVALID_REQUEST;
    return verdict;
}
