#include "client/holdings.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "client/grant.h"
#include "wire/authz_info.h"

void ace_session_begin(ace_session *session)
{
    session->step = ACE_STEP_REQUEST;
    session->exchanges = 0;
    session->echo_size = 0;
    session->waiting = false;
    session->token_is_new = false;
    session->asked_again = false;
    session->posted_again = false;
    session->renewing = false;
    session->wants_update = false;
    session->update_failed = false;
    session->token_refused = false;
    session->stalled = false;
}

/*@ requires \valid(session);
    assigns *session;
    ensures ValidSession(session);
    ensures session->grant_size == 0;
*/
static void clear(ace_session *session, uint64_t recipient_id)
{
    session->context.sequence = 0;
    session->recipient_id = recipient_id;
    session->expires = 0;
    session->renew_at = 0;
    session->order = 0;
    session->heard_at = 0;
    session->scope_is_aif = false;
    session->grant_size = 0;
    session->hints_size = 0;
    session->scope_size = 0;
    session->update_size = 0;
    session->answer_size = 0;
    session->echo_size = 0;
    ace_port_wipe(ace_room(session->nonce1, ACE_NONCE_SIZE));
    ace_port_wipe(ace_room(session->relayed, ACE_NONCE_SIZE));
    ace_session_drop_token(session);
    ace_session_begin(session);
}

ace_status ace_session_init(ace_session *session, ace_bytes recipient_id)
{
    bool usable = recipient_id.size <= ACE_MAX_ID;
    clear(session, usable ? ace_pack(recipient_id) : 0);
    return usable ? ACE_OK : ACE_BAD_SETUP;
}

void ace_session_drop_context(ace_session *session)
{
    ace_oscore_discard(&session->context);
    session->answer_size = 0;
    session->posted = false;
}

bool ace_session_has_context(const ace_session *session)
{
    return session->posted ||
           (session->context.alg != 0 && session->context.sequence < ACE_SEQUENCE_END);
}

void ace_session_drop_token(ace_session *session)
{
    ace_session_drop_context(session);
    ace_port_wipe(ace_room(session->grant, ACE_MAX_MESSAGE));
    session->grant_size = 0;
    session->updated = false;
    session->scope_is_held = false;
}

void ace_session_set_lifetime(ace_session *session, uint64_t lifetime)
{
    uint64_t margin = lifetime / 2 < 5 ? lifetime / 2 : 5;
    uint32_t tenth = (lifetime < UINT32_MAX ? (uint32_t)lifetime : UINT32_MAX) / 10;
    if (margin < tenth)
        margin = tenth;
    /* Counted from the request, so that a delayed response cannot lengthen the token's life. */
    session->expires = ace_later(session->asked_at, lifetime);
    session->renew_at = ace_later(session->asked_at, lifetime - margin);
}

int64_t ace_session_renewal(const ace_session *session)
{
    return session->renew_at;
}

ace_grant ace_session_grant(const ace_session *session, ace_client_config config)
{
    /* Its lifetime was settled when it came, so any default will do. */
    config.default_lifetime = 1;
    return ace_grant_read(config, false, ace_view(session->grant, session->grant_size));
}

ace_bytes ace_session_token_hash(const ace_session *session, ace_client_config config)
{
    return ace_session_grant(session, config).token_hash;
}

bool ace_session_share(ace_session *session, const ace_session *other, ace_client_config config)
{
    ace_grant grant = ace_session_grant(other, config);
    ace_bytes payload = ace_view(other->grant, other->grant_size);
    ace_bytes scope = ace_view(other->scope, other->scope_size);
    int64_t expires = other->expires;
    int64_t renew_at = other->renew_at;
    bool aif = other->scope_is_aif;
    if (grant.status != ACE_OK || !grant.shared || other->updated || !other->scope_is_held)
        return false;
    ace_session_drop_token(session);
    ace_copy(payload, session->grant);
    ace_copy(scope, session->scope);
    session->grant_size = (uint16_t)payload.size;
    session->scope_size = (uint16_t)scope.size;
    session->scope_is_aif = aif;
    session->scope_is_held = true;
    session->expires = expires;
    session->renew_at = renew_at;
    return true;
}

/* Keeps N2 and ID2 without whatever else the RS sent, so that they always fit. */
/*@ requires ValidSession(session) && Readable(nonce2) && Readable(id2);
    assigns *session;
    ensures ValidSession(session);
    ensures session->expires == \old(session->expires) && session->grant_size == \old(session->grant_size);
*/
static void keep_answer(ace_session *session, ace_bytes nonce2, ace_bytes id2)
{
    ace_authz_response answer;
    answer.valid = true;
    answer.nonce2 = ace_item_of(ACE_BYTES, nonce2);
    answer.server_recipient_id = ace_item_of(ACE_BYTES, id2);
    ace_buffer out = ace_room(session->answer, ACE_MAX_ANSWER);
    session->answer_size = (uint16_t)ace_finish(ace_authz_response_encode(0, answer, out)).size;
}

ace_status ace_session_establish(ace_session *session, ace_client_config config, ace_bytes answer,
                                 ace_session_work *work)
{
    ace_grant grant = ace_session_grant(session, config);
    if (grant.status != ACE_OK)
        return grant.status;
    ace_bytes id1 = ace_unpack(session->recipient_id, work->options);
    ace_agreement agreed = ace_client_agree(
        config, grant.material, ace_view(session->nonce1, ACE_NONCE_SIZE), id1, answer, work->salt);
    if (agreed.status != ACE_OK)
        return agreed.status;
    ace_status status = ace_oscore_derive(&session->context, agreed.keying);
    if (status == ACE_OK)
        keep_answer(session, agreed.nonce2, agreed.keying.sender_id);
    return status;
}
