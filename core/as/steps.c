#include "as/steps.h"

#include "base/bytes.h"
#include "token/aif.h"
#include "token/cose.h"
#include "token/scope.h"
#include "wire/token_endpoint_keys.h"

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#endif

/*@ requires ValidPolicy(policy) && Readable(asked) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result != ACE_FULL && PathsOutside(policy->permissions, policy->permission_count, out.data, out.size) ==>
      IsScopeFor{Pre}(Part(out.data, 0, \result), policy, 1, bits);
*/
static uint32_t write_permissions(const ace_policy *policy, uint64_t bits, ace_bytes asked,
                                  ace_buffer out)
{
    uint32_t count = policy->permission_count;
    uint64_t as_written =
        ace_aif_as_written(policy->permissions, count, policy->plain_paths, asked);
    return ace_aif_write(policy->permissions, count, bits, as_written, out);
}

ace_item ace_as_write_scope(const ace_policy *policy, bool aif, uint64_t bits, ace_bytes asked,
                            ace_as_work *work)
{
    ace_buffer out = ace_room(work->scope, ACE_MAX_SCOPE);
    uint32_t size = ace_with(ACE_PART_AIF) && aif
                        ? write_permissions(policy, bits, asked, out)
                        : ace_scope_write(policy->scopes, policy->scope_count, bits, out);
    return ace_item_if_any(aif ? ACE_BYTES : ACE_TEXT, ace_written(size, out));
}

ace_bytes ace_as_series_of(const ace_policy *policy, uint32_t binding, bool continues,
                           const ace_as_work *work)
{
    bool named = binding == ACE_BIND_PUBLIC && ace_as_keeps_series(policy);
    if (named && continues)
        return policy->series_id;
    return ace_view(work->random + ACE_RANDOM_ID, named ? ACE_MATERIAL_ID_SIZE : 0);
}

/*@ requires \valid_read(policy);
    assigns \nothing;
    ensures \result != 0 ==> Protects(policy, profile == ACE_PROFILE_COAP_DTLS, binding);
*/
static bool can_issue(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                      bool has_cti)
{
    bool hides = policy->reference || ace_cose_iv_size(policy->token_alg) > 0;
    /* RFC 9200 sections 6.1 and 5.10.3: no member may forge it, and exi numbers are one RS's. */
    bool for_many = policy->token_alg == ACE_ES256 && !policy->reference && !policy->use_exi;
    bool for_peer =
        policy->milliseconds || policy->decimal_cti || policy->kid_in_key || policy->untagged;
    return (ace_with(ACE_PART_PEERS) || !for_peer) && policy->lifetime > 0 &&
           (profile == ACE_PROFILE_COAP_DTLS || ace_cose_key_size(policy->oscore_alg) > 0) &&
           (has_cti || (!policy->use_exi && policy->sequence == 0 && policy->wide_sequence == 0)) &&
           (hides || binding != ACE_BIND_FRESH) && (!policy->group || for_many);
}

ace_prepared ace_as_prepare(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                            ace_as_work *work)
{
    ace_prepared p = {ACE_BAD_SETUP, ace_as_write_cti(policy, work)};
    if (can_issue(policy, profile, binding, p.cti.size > 0))
        p.status =
            ace_port_random(ace_room(work->random, ACE_RANDOM_SIZE)) ? ACE_OK : ACE_PORT_FAILED;
    return p;
}

ace_bytes ace_as_bind(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                      ace_as_work *work)
{
    return ace_as_token_cnf(policy, profile, binding, work);
}

ace_bytes ace_as_write_record(const ace_policy *policy, int64_t now, ace_profile_id profile,
                              ace_own_claims own, ace_as_work *work)
{
    ace_buffer out = ace_room(work->record, ACE_MAX_TOKEN);
    //@ assert PolicyApart(policy, work) && NotInWork(own.cnonce.bytes, work) ==> ClaimsApart(policy, own, out);
    return ace_as_write_claims(policy, now, profile, own, out);
}
