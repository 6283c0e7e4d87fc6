/* The decisions that rest on an authorization server's records. */
#include <acecore/as_access.h>

#include "base/bytes.h"

ace_as_admission ace_as_admit(ace_registration device, uint32_t shown)
{
    bool has_profile = shown == ACE_SHOWS_CONTEXT || (shown == ACE_SHOWS_PSK && device.psk) ||
                       (shown == ACE_SHOWS_PUBLIC_KEY && device.rpk);
    ace_as_admission admission = {ACE_INVALID_CLIENT, false};
    if (device.number == 0 || device.is_group || !has_profile)
        return admission;
    admission.status = ACE_OK;
    admission.proves_key = shown == ACE_SHOWS_PUBLIC_KEY;
    return admission;
}

ace_shared_profiles ace_as_share_profiles(ace_registration client, ace_registration server)
{
    ace_shared_profiles shared = {.no_oscore = !client.oscore || !server.oscore,
                                  .dtls = (client.psk || client.rpk) && (server.psk || server.rpk),
                                  .no_psk = !client.psk || !server.psk,
                                  .rpk = client.rpk && server.rpk};
    return shared;
}

/*@ assigns \nothing;
    ensures \result != 0 <==> SameParties(a, b);
*/
static bool same_parties(ace_parties a, ace_parties b)
{
    return a.client == b.client && a.server == b.server;
}

bool ace_as_grant_counts(ace_parties grant, ace_parties request)
{
    return same_parties(grant, request) && request.server != 0;
}

int64_t ace_as_default_audience(int64_t so_far, int64_t server)
{
    return so_far == 0 || so_far == server ? server : ACE_SEVERAL_AUDIENCES;
}

bool ace_as_vouches(ace_token_life earlier, ace_parties request, int64_t now)
{
    return same_parties(earlier.parties, request) && !earlier.revoked && now < earlier.expires;
}

int64_t ace_as_usable_until(bool use_exi, int64_t expires)
{
    return use_exi ? ACE_OPEN_END : expires;
}

int64_t ace_as_close_end(ace_token_life token, int64_t later_expires)
{
    int64_t last = token.expires > later_expires ? token.expires : later_expires;
    if (token.usable_until != ACE_OPEN_END || last > ACE_OPEN_END - ACE_EXI_GRACE)
        return token.usable_until;
    return last + ACE_EXI_GRACE;
}

int64_t ace_as_end_on_removal(ace_token_life token, int64_t removed)
{
    return token.parties.server == removed ? token.expires : token.usable_until;
}

bool ace_as_may_be_in_use(ace_token_life token, int64_t now)
{
    return now < token.usable_until;
}

bool ace_as_revokes(ace_revocation_order order, ace_token_life token, ace_bytes key_id, int64_t now)
{
    return !token.revoked && ace_as_may_be_in_use(token, now) &&
           (order.parties.client == 0 || order.parties.client == token.parties.client) &&
           (order.parties.server == 0 || order.parties.server == token.parties.server) &&
           (!order.by_key || ace_same(order.key_id, key_id));
}

bool ace_as_sees_hash(int64_t device, ace_parties token, bool is_member)
{
    return device != 0 && (device == token.client || device == token.server || is_member);
}

ace_device ace_as_asker(ace_device device, bool is_member, ace_token_record record)
{
    ace_device group = {record.audience, false};
    return is_member && !device.is_client ? group : device;
}

ace_push_verdict ace_as_may_push(ace_registration client, ace_registration server, bool reachable)
{
    if (server.is_group)
        return ACE_PUSH_TO_GROUP;
    if (client.key_type == 0)
        return ACE_PUSH_WITHOUT_KEY;
    if (server.key_type != client.key_type)
        return ACE_PUSH_ACROSS_CURVES;
    return reachable ? ACE_MAY_PUSH : ACE_PUSH_OUT_OF_REACH;
}

bool ace_as_may_be_granted(ace_registration client, ace_registration audience)
{
    return !audience.is_group || client.key_type == audience.key_type;
}

bool ace_as_group_is_audience(ace_bytes member_keys, ace_bytes anchors)
{
    return member_keys.size > 0 || anchors.size > 0;
}

ace_join_verdict ace_as_may_join(ace_candidate server)
{
    if (server.key_type != server.group_key_type)
        return ACE_JOIN_OTHER_CURVE;
    if (server.is_member)
        return ACE_JOIN_TWICE;
    if (server.has_own_time)
        return ACE_JOIN_OWN_TIME;
    if (server.has_own_form)
        return ACE_JOIN_OWN_FORM;
    if (server.lacks_scope)
        return ACE_JOIN_LACKS_SCOPE;
    if (server.group_has_anchor && server.is_certified)
        return ACE_JOIN_CERTIFIED;
    if (server.group_has_anchor && server.has_namesake)
        return ACE_JOIN_NAMESAKE;
    return server.group_count < ACE_MAX_GROUPS_OF_SERVER ? ACE_MAY_JOIN : ACE_JOIN_TOO_MANY;
}
