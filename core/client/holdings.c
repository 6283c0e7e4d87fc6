#include "client/holdings.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "wire/authz_info.h"
#include "wire/state.h"

/*@ requires \valid(session);
    assigns *session;
    ensures ValidSession(session);
*/
static void clear(ace_session *session, uint64_t recipient_id)
{
    session->context.sequence = 0;
    session->recipient_id = recipient_id;
    session->expires = 0;
    session->grant_size = 0;
    session->hints_size = 0;
    session->scope_size = 0;
    session->held_size = 0;
    session->answer_size = 0;
    session->echo_size = 0;
    ace_port_wipe(ace_room(session->nonce1, ACE_NONCE_SIZE));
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
}

void ace_session_drop_token(ace_session *session)
{
    ace_session_drop_context(session);
    ace_port_wipe(ace_room(session->grant, ACE_MAX_MESSAGE));
    session->grant_size = 0;
}

ace_grant ace_session_grant(const ace_session *session)
{
    /* Its lifetime was settled when it came, so any default will do. */
    ace_client_config config = {0};
    config.default_lifetime = 1;
    return ace_client_read_grant(config, ace_view(session->grant, session->grant_size));
}

/* Keeps N2 and ID2 without whatever else the RS sent, so that they always fit. */
/*@ requires ValidSession(session) && Readable(nonce2) && Readable(id2);
    assigns *session;
    ensures ValidSession(session);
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
    ace_grant grant = ace_session_grant(session);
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

/*@ requires ValidSession(session) && Readable(id);
    assigns \nothing;
    ensures ReadableSavedSession(\result);
*/
static ace_saved_session snapshot(const ace_session *session, ace_bytes id)
{
    uint64_t sequence = session->context.sequence;
    ace_saved_session saved;
    saved.valid = true;
    saved.format = ace_item_number(ACE_SESSION_FORMAT);
    saved.recipient_id = ace_item_of(ACE_BYTES, id);
    saved.grant = ace_item_of(ACE_BYTES, ace_view(session->grant, session->grant_size));
    saved.expires = ace_item_number(session->expires);
    saved.scope = ace_item_of(ACE_BYTES, ace_view(session->scope, session->held_size));
    saved.nonce1 = ace_item_of(ACE_BYTES, ace_view(session->nonce1, ACE_NONCE_SIZE));
    saved.answer = ace_item_of(ACE_BYTES, ace_view(session->answer, session->answer_size));
    saved.sequence =
        ace_item_number((int64_t)(sequence < ACE_SEQUENCE_END ? sequence : ACE_SEQUENCE_END));
    return saved;
}

ace_result ace_session_save(const ace_session *session, ace_buffer out)
{
    uint8_t id[ACE_MAX_ID];
    ace_saved_session saved = snapshot(session, ace_unpack(session->recipient_id, id));
    return ace_finish(ace_saved_session_encode(0, saved, out));
}

/*@ requires ValidSession(session) && ReadableSavedSession(saved);
    requires saved.grant.bytes.size <= ACE_MAX_MESSAGE && saved.scope.bytes.size <= ACE_MAX_SCOPE;
    requires saved.nonce1.bytes.size == ACE_NONCE_SIZE;
    assigns *session;
    ensures ValidSession(session);
*/
static void restore(ace_session *session, ace_saved_session saved)
{
    ace_copy(saved.grant.bytes, session->grant);
    ace_copy(saved.scope.bytes, session->scope);
    ace_copy(saved.nonce1.bytes, session->nonce1);
    session->grant_size = (uint16_t)saved.grant.bytes.size;
    session->scope_size = (uint16_t)saved.scope.bytes.size;
    session->held_size = session->scope_size;
    session->expires = saved.expires.number;
}

ace_status ace_session_load(ace_session *session, ace_client_config config, ace_bytes saved,
                            ace_session_work *work)
{
    ace_saved_session state = ace_saved_session_decode(saved);
    ace_status status = ace_session_init(session, state.recipient_id.bytes);
    if (status != ACE_OK || !state.valid || state.format.number != ACE_SESSION_FORMAT ||
        state.grant.bytes.size > ACE_MAX_MESSAGE || state.scope.bytes.size > ACE_MAX_SCOPE ||
        state.nonce1.bytes.size != ACE_NONCE_SIZE || state.sequence.number < 0)
        return ACE_BAD_STATE;

    restore(session, state);
    if (state.grant.bytes.size > 0)
        status = ace_session_grant(session).status;
    if (status == ACE_OK && state.answer.bytes.size > 0)
        status = ace_session_establish(session, config, state.answer.bytes, work);
    if (status != ACE_OK) {
        ace_session_drop_token(session);
        return ACE_BAD_STATE;
    }
    session->context.sequence = (uint64_t)state.sequence.number;
    return ACE_OK;
}
