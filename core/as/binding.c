#include "as/binding.h"

#include "base/bytes.h"
#include "token/cose.h"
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

/* The input material that is in work->random. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns \nothing;
    ensures ReadableOsc(\result);
*/
static ace_osc fresh_material(const ace_policy *policy, const ace_as_work *work)
{
    uint32_t secret_size = ace_cose_key_size(policy->oscore_alg);
    ace_osc osc = {0};
    osc.valid = true;
    osc.id = ace_item_of(ACE_BYTES, ace_view(work->random + ACE_RANDOM_ID, ACE_MATERIAL_ID_SIZE));
    osc.ms = ace_item_of(ACE_BYTES, ace_view(work->random + ACE_RANDOM_SECRET, secret_size));
    if (policy->oscore_alg != ACE_AES_CCM_16_64_128)
        osc.alg = ace_item_number(policy->oscore_alg);
    if (!policy->no_salt)
        osc.salt = ace_item_of(ACE_BYTES, ace_view(work->random + ACE_RANDOM_SALT, ACE_NONCE_SIZE));
    return osc;
}

/*@ requires \valid(work) && size <= ACE_PSK_SIZE;
    assigns \nothing;
    ensures ReadablePopKey(\result);
*/
static ace_pop_key fresh_psk(const ace_as_work *work, uint32_t size)
{
    ace_pop_key key = {0};
    key.type = ACE_KEY_SYMMETRIC;
    key.kid = ace_view(work->random + ACE_RANDOM_ID, ACE_MATERIAL_ID_SIZE);
    key.key = ace_view(work->random + ACE_RANDOM_SECRET, size);
    return key;
}

ace_bytes ace_as_token_cnf(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                           ace_as_work *work)
{
    ace_buffer out = ace_room(work->cnf, sizeof work->cnf);
    bool in_key =
        ace_with(ACE_PART_PEERS) && profile == ACE_PROFILE_COAP_DTLS && policy->kid_in_key;
    ace_pop_key again = {
        in_key ? ACE_KEY_SYMMETRIC : ACE_KEY_REFERENCE, policy->key_id, {0, 0}, {0, 0}};
    if (binding != ACE_BIND_FRESH)
        return ace_pop_write_cnf(binding == ACE_BIND_AGAIN ? again : policy->client_key, out);
    if (profile == ACE_PROFILE_COAP_DTLS)
        return ace_pop_write_cnf(
            fresh_psk(work, ace_key_is_set(policy->derivation) ? 0 : ACE_PSK_SIZE), out);
    ace_confirmation cnf = {0};
    cnf.osc = fresh_material(policy, work);
    return ace_written(ace_confirmation_encode(0, cnf, out), out);
}

ace_bytes ace_as_dtls_cnf(const ace_policy *policy, uint32_t binding, ace_bytes token,
                          ace_as_work *work)
{
    ace_buffer out = ace_room(work->cnf, sizeof work->cnf);
    if (binding == ACE_BIND_PUBLIC)
        return ace_pop_write_cnf(policy->rs_key, out);
    if (ace_key_is_set(policy->derivation) &&
        ace_pop_derive(policy->derivation, token, ace_room(work->claims, ACE_MAX_TOKEN),
                       work->random + ACE_RANDOM_SECRET) != ACE_OK)
        return ace_written(0, out);
    return ace_pop_write_cnf(fresh_psk(work, ACE_PSK_SIZE), out);
}
