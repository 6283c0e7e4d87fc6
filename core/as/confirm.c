/* The confirmations in a token and its response (RFC 9203 section 3.2, RFC 9202 section 3). */
#include "as/binding.h"

#include "base/bytes.h"
#include "token/cose.h"
#include "token/pop.h"
#include "wire/cnf.h"
#include "wire/token_endpoint_keys.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

ace_bytes ace_as_random(const ace_as_work *work, uint32_t from, uint32_t size)
{
    return ace_subview(ace_view(work->random, ACE_RANDOM_SIZE), from, size);
}

/*@ requires Readable(id) && Readable(secret) && Readable(salt) && Writable(out);
    requires Apart(id, out) && Apart(secret, out) && Apart(salt, out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
    ensures \result.size > 0 ==> Octets(\result) == MaterialCnf(Octets{Pre}(id), Octets{Pre}(secret), alg, Octets{Pre}(salt));
*/
static ace_bytes write_material(ace_bytes id, ace_bytes secret, int32_t alg, ace_bytes salt,
                                ace_buffer out)
{
    ace_confirmation cnf = {0};
    cnf.osc.valid = true;
    cnf.osc.id = ace_item_of(ACE_BYTES, id);
    cnf.osc.ms = ace_item_of(ACE_BYTES, secret);
    if (alg != ACE_AES_CCM_16_64_128)
        cnf.osc.alg = ace_item_number(alg);
    cnf.osc.salt = ace_item_if_any(ACE_BYTES, salt);
    return ace_written(ace_confirmation_encode(0, cnf, out), out);
}

/*@ requires \valid(work) && size <= ACE_PSK_SIZE;
    assigns \nothing;
    ensures ReadablePopKey(\result);
    ensures \result.type == ACE_KEY_SYMMETRIC && \result.y.size == 0 && LiesIn(\result.kid, &work->random[0], ACE_RANDOM_SIZE);
    ensures \let random = Part(&work->random[0], 0, ACE_RANDOM_SIZE);
      Octets(\result.kid) == Slice(random, 0, 8) && Octets(\result.key) == Slice(random, 8, 8 + size);
*/
static ace_pop_key fresh_psk(const ace_as_work *work, uint32_t size)
{
    ace_pop_key key = {0};
    key.type = ACE_KEY_SYMMETRIC;
    key.kid = ace_as_random(work, ACE_RANDOM_ID, ACE_MATERIAL_ID_SIZE);
    key.key = ace_as_random(work, ACE_RANDOM_SECRET, size);
    return key;
}

/*@ requires \valid_read(policy) && \valid(work);
    assigns work->cnf[0 .. sizeof(work->cnf) - 1];
    ensures Readable(\result) && \result.data == &work->cnf[0] && \result.size <= sizeof(work->cnf);
    ensures \result.size > 0 ==> Octets(\result) ==
      FreshCnf(policy, profile == ACE_PROFILE_COAP_DTLS, Part{Pre}(&work->random[0], 0, ACE_RANDOM_SIZE));
*/
static ace_bytes write_fresh(const ace_policy *policy, ace_profile_id profile, ace_as_work *work)
{
    ace_buffer out = ace_room(work->cnf, sizeof work->cnf);
    if (profile == ACE_PROFILE_COAP_DTLS)
        return ace_pop_write_cnf(
            fresh_psk(work, ace_key_is_set(policy->derivation) ? 0 : ACE_PSK_SIZE), out);
    return write_material(
        ace_as_random(work, ACE_RANDOM_ID, ACE_MATERIAL_ID_SIZE),
        ace_as_random(work, ACE_RANDOM_SECRET, ace_cose_key_size(policy->oscore_alg)),
        policy->oscore_alg,
        ace_as_random(work, ACE_RANDOM_SALT, policy->no_salt ? 0 : ACE_NONCE_SIZE), out);
}

/*@ requires \valid_read(policy) && Readable(policy->key_id) && ReadablePopKey(policy->client_key) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
    ensures \result.size > 0 && Apart(policy->key_id, out) && Apart(policy->client_key.kid, out) ==>
      Octets(\result) == HeldCnf{Pre}(policy, profile == ACE_PROFILE_COAP_DTLS, binding);
*/
static ace_bytes write_held(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                            ace_buffer out)
{
    if (binding != ACE_BIND_AGAIN)
        return ace_pop_write_cnf(policy->client_key, out);
    bool in_key =
        ace_with(ACE_PART_PEERS) && profile == ACE_PROFILE_COAP_DTLS && policy->kid_in_key;
    ace_pop_key again = {
        in_key ? ACE_KEY_SYMMETRIC : ACE_KEY_REFERENCE, policy->key_id, {0, 0}, {0, 0}};
    return ace_pop_write_cnf(again, out);
}

ace_bytes ace_as_token_cnf(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                           ace_as_work *work)
{
    if (binding == ACE_BIND_FRESH)
        return write_fresh(policy, profile, work);
    return write_held(policy, profile, binding, ace_room(work->cnf, sizeof work->cnf));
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
