#include "client/dtls.h"

#include "base/bytes.h"
#include "client/holdings.h"

#define OBSERVE_VALUES 0x1000000u

bool ace_step_is_dtls(ace_client_config config, uint32_t step)
{
    return ace_with(ACE_PART_DTLS) &&
           (step == ACE_STEP_TOKEN ? config.as_dtls : config.dtls && step >= ACE_STEP_REQUEST);
}

bool ace_token_is_identity(ace_client_config config)
{
    return config.dtls && config.token_identity && config.key.type == ACE_KEY_NONE;
}

ace_verified ace_dtls_verified(ace_message response, uint64_t last, bool long_ago)
{
    ace_verified v = {ACE_OK, response, {0, 0}, last};
    int64_t observe = ace_option_uint(response.options, ACE_OPTION_OBSERVE);
    if (last > INT64_MAX)
        return v;
    uint64_t value = observe < 0 ? 0 : (uint64_t)observe % OBSERVE_VALUES;
    uint64_t ahead = (value + OBSERVE_VALUES - last % OBSERVE_VALUES) % OBSERVE_VALUES;
    if (observe < 0) /* a last word is never stale */
        v.order = last + 1;
    else if (long_ago)
        v.order = (last / OBSERVE_VALUES + 1) * OBSERVE_VALUES + value;
    else if (ahead < OBSERVE_VALUES / 2)
        v.order = last + ahead;
    return v;
}

ace_handshake ace_session_handshake(const ace_session *session, ace_client_config config,
                                    ace_session_work *work)
{
    ace_grant grant = ace_session_grant(session, config);
    ace_handshake handshake = {ACE_NO_TOKEN, {0, 0}, grant.key, grant.anchors};
    if (grant.status != ACE_OK || !session->posted)
        return handshake;
    handshake.status = ACE_OK;
    if (grant.key.type != ACE_KEY_SYMMETRIC)
        return handshake;
    /* The RS may hold the key and yet refuse its token: after an update, or for a stale cnonce. */
    bool refused = session->updated || (session->posted_again && !session->token_is_new);
    if (grant.key.kid.size == 0 || (config.token_identity && !refused)) {
        handshake.identity = grant.token;
        return handshake;
    }
    ace_result written =
        ace_client_write_identity(grant.key.kid, ace_room(work->identity, ACE_MAX_IDENTITY));
    handshake.status = written.status;
    handshake.identity = ace_view(work->identity, written.size);
    return handshake;
}

bool ace_session_disconnected(ace_session *session)
{
    bool second = session->posted_again;
    bool go_on = !second || !session->token_is_new;
    if (second)
        ace_session_drop_token(session);
    else
        ace_session_drop_context(session);
    session->posted_again = true;
    session->waiting = false;
    return go_on;
}

bool ace_session_stalled(ace_session *session)
{
    /* The RS may have taken even a new token, so that gets the same tries as an old one. */
    if (!session->stalled)
        session->token_is_new = false;
    session->stalled = true;
    return ace_session_disconnected(session);
}
