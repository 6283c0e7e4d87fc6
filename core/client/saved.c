/* A session as bytes to store. */
#include "client/holdings.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "wire/state.h"

/*@ assigns \nothing;
    ensures \result.bytes.size == 0;
*/
static ace_item flag(bool value)
{
    ace_item item = {ACE_BOOL, {0, 0}, value};
    return item;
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
    saved.scope = ace_item_of(ACE_BYTES, ace_view(session->scope, session->scope_size));
    saved.renew_at = ace_item_number(session->renew_at);
    saved.updated = flag(session->updated);
    saved.unconfirmed = flag(!session->scope_is_held);
    saved.posted = flag(session->posted);
    saved.aif = flag(session->scope_is_aif);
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
    ensures session->expires == saved.expires.number && session->grant_size == saved.grant.bytes.size;
*/
static void restore(ace_session *session, ace_saved_session saved)
{
    ace_copy(saved.grant.bytes, session->grant);
    ace_copy(saved.scope.bytes, session->scope);
    ace_copy(saved.nonce1.bytes, session->nonce1);
    session->grant_size = (uint16_t)saved.grant.bytes.size;
    session->scope_size = (uint16_t)saved.scope.bytes.size;
    session->scope_is_held = saved.unconfirmed.number == 0;
    session->scope_is_aif = saved.aif.number != 0;
    session->updated = saved.updated.number != 0;
    session->expires = saved.expires.number;
    session->renew_at =
        saved.renew_at.kind != ACE_ABSENT ? saved.renew_at.number : saved.expires.number;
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
        status = ace_session_grant(session, config).status;
    if (status == ACE_OK && state.answer.bytes.size > 0)
        status = ace_session_establish(session, config, state.answer.bytes, work);
    if (status != ACE_OK) {
        ace_session_drop_token(session);
        return ACE_BAD_STATE;
    }
    session->posted = config.dtls && state.grant.bytes.size > 0 && state.posted.number != 0;
    session->context.sequence = (uint64_t)state.sequence.number;
    return ACE_OK;
}

uint64_t ace_session_sequence(const ace_session *session)
{
    return session->context.sequence;
}

void ace_session_skip_to(ace_session *session, uint64_t least)
{
    if (session->context.sequence < least)
        session->context.sequence = least;
}
