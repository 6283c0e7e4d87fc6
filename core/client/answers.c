#include "client/answers.h"

#include "base/bytes.h"
#include "client/holdings.h"
#include "client/wish.h"
#include "wire/authz_info.h"

/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && \result == ACE_GO_ON;
*/
static ace_status go_to(ace_session *session, uint16_t step)
{
    session->step = step;
    return ACE_GO_ON;
}

/*@ requires Readable(payload);
    assigns \nothing;
    ensures \result != 0 ==> payload.size <= ACE_MAX_HINTS;
*/
static bool holds_hints(ace_bytes payload)
{
    return ace_hints_decode(payload).valid && payload.size <= ACE_MAX_HINTS;
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && Readable(payload);
    assigns *session;
    ensures ValidSession(session) && \result == ACE_GO_ON;
*/
static ace_status take_hints(ace_session *session, ace_client_config config, ace_bytes payload)
{
    bool usable = holds_hints(payload);
    session->hints_size = usable ? (uint16_t)payload.size : 0;
    if (usable)
        ace_copy(payload, session->hints);
    bool public_key = config.dtls && config.key.type != ACE_KEY_NONE;
    bool nameless = public_key && ace_session_grant(session, config).series_id.size == 0;
    session->wants_update =
        ace_session_has_context(session) && !session->update_failed && !nameless;
    return go_to(session, ACE_STEP_TOKEN);
}

ace_status ace_on_hints(ace_session *session, ace_client_config config, ace_message response)
{
    return response.code == ACE_UNAUTHORIZED ? take_hints(session, config, response.payload)
                                             : ACE_NO_HINTS;
}

/* A token with the scope of the one held would not change the RS's answer. */
/*@ requires ValidSession(session) && Readable(granted.scope);
    assigns \nothing;
*/
static bool adds_nothing(const ace_session *session, ace_wish granted)
{
    return !session->renewing && session->scope_is_held && granted.scope.size > 0 &&
           ace_same(granted.scope, ace_view(session->scope, session->scope_size));
}

/*@ requires ValidSession(session) && Readable(granted.scope);
    assigns *session;
    ensures ValidSession(session);
*/
static void keep_scope(ace_session *session, ace_wish granted)
{
    uint32_t size = granted.scope.size <= ACE_MAX_SCOPE ? granted.scope.size : 0;
    ace_copy(ace_view(granted.scope.data, size), session->scope);
    session->scope_size = (uint16_t)size;
    session->scope_is_aif = granted.aif;
}

/*@ requires ValidSession(session) && Readable(payload) && payload.size <= ACE_MAX_MESSAGE;
    assigns *session;
    ensures ValidSession(session) && \result == ACE_GO_ON;
*/
static ace_status take_token(ace_session *session, ace_bytes payload, uint64_t lifetime)
{
    ace_session_drop_token(session);
    ace_copy(payload, session->grant);
    session->grant_size = (uint16_t)payload.size;
    session->scope_is_held = true;
    ace_session_set_lifetime(session, lifetime);
    return go_to(session, ACE_STEP_POST);
}

/*@ requires ValidSession(session) && Readable(token) && token.size <= ACE_MAX_TOKEN;
    assigns *session;
    ensures ValidSession(session) && \result == ACE_GO_ON;
*/
static ace_status take_update(ace_session *session, ace_bytes token, uint64_t lifetime)
{
    ace_copy(token, session->update);
    session->update_size = (uint16_t)token.size;
    session->update_lifetime = lifetime;
    session->scope_is_held = false;
    return go_to(session, ACE_STEP_UPDATE);
}

/* An AS that no longer knows the key may still give a new one (RFC 9203 section 3.1). */
/*@ requires ValidSession(session) && status != ACE_OK;
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status on_token_error(ace_session *session, ace_status status)
{
    if (!session->wants_update ||
        (status != ACE_INVALID_REQUEST && status != ACE_UNSUPPORTED_POP_KEY))
        return status;
    session->wants_update = false;
    session->update_failed = true;
    return ACE_GO_ON;
}

/* Goes on as if this client had posted the token that it has just taken. */
/*@ requires ValidSession(session) && ReadableClientConfig(config) && Readable(from_rs) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status on_uploaded(ace_session *session, ace_client_config config, bool has_token,
                              ace_bytes from_rs, ace_session_work *work)
{
    if (session->step == ACE_STEP_UPDATE)
        return ace_on_update(session, ACE_CREATED);
    ace_message created = {.code = ACE_CREATED, .payload = from_rs};
    session->updated = !has_token;
    ace_copy(ace_view(session->relayed, ACE_NONCE_SIZE), session->nonce1);
    return ace_on_post(session, config, created, work);
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableGrant(grant);
    requires Readable(payload) && \valid(work) && (is_update != 0 ==> grant.token.size <= ACE_MAX_TOKEN);
    assigns *session, *work;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status take_grant(ace_session *session, ace_client_config config, bool is_update,
                             ace_grant grant, ace_bytes payload, ace_session_work *work)
{
    if (payload.size > ACE_MAX_MESSAGE)
        return ACE_TOO_LARGE;
    ace_wish granted = {grant.scope, grant.aif};
    if (granted.scope.size == 0) /* RFC 6749 section 5.1 */
        granted = ace_session_wish(session, config, work);
    session->token_is_new = true;
    if (!grant.uploaded && adds_nothing(session, granted))
        return go_to(session, ACE_STEP_REQUEST);
    keep_scope(session, granted);
    ace_status next = is_update ? take_update(session, grant.token, grant.lifetime)
                                : take_token(session, payload, grant.lifetime);
    return ace_with(ACE_PART_WORKFLOW) && grant.uploaded
               ? on_uploaded(session, config, grant.token.size > 0, grant.from_rs, work)
               : next;
}

ace_status ace_on_token(ace_session *session, ace_client_config config, ace_message response,
                        ace_session_work *work)
{
    if (response.code != ACE_CREATED && response.code != ACE_CONTENT)
        return on_token_error(session, ace_error_read(response.payload));
    /* Asked for an update, an AS may still give a new key or start a new series. */
    if (session->wants_update) {
        ace_grant update = ace_client_read_update(config, response.payload);
        if (update.status == ACE_OK)
            return take_grant(session, config, true, update, response.payload, work);
    }
    ace_grant grant = ace_client_read_grant(config, response.payload);
    if (grant.status != ACE_OK)
        return grant.status;
    if (grant.uploaded && !config.dtls && session->wants_update) /* it was given no N1 to pass on */
        return ACE_BAD_RESPONSE;
    return take_grant(session, config, false, grant, response.payload, work);
}

/*@ assigns \nothing;
    ensures \result != ACE_OK;
*/
static ace_status refusal_of(uint32_t code)
{
    return code == ace_status_code(ACE_TOO_MANY) ? ACE_TOO_MANY : ACE_RS_REFUSED;
}

/*@ assigns \nothing; */
static bool blames_token(uint32_t code)
{
    return code == ACE_BAD_REQUEST || code == ACE_UNAUTHORIZED || code == ACE_NOT_ALLOWED;
}

ace_status ace_on_post(ace_session *session, ace_client_config config, ace_message response,
                       ace_session_work *work)
{
    if (response.code == ACE_CREATED || response.code == ACE_CHANGED) {
        session->posted = config.dtls;
        ace_status status =
            config.dtls ? ACE_OK : ace_session_establish(session, config, response.payload, work);
        return status != ACE_OK ? status : go_to(session, ACE_STEP_REQUEST);
    }
    if (!blames_token(response.code))
        return refusal_of(response.code);
    /* A new token's cnonce or sequence number may have gone stale on its way, but not twice. */
    bool final =
        session->token_is_new && (session->token_refused || response.code != ACE_UNAUTHORIZED);
    session->token_refused = session->token_is_new;
    /* An RS that cannot introspect just now says 4.00 too, so keep the token until another comes. */
    if (response.code == ACE_BAD_REQUEST && !session->token_is_new)
        session->scope_is_held = false;
    else
        ace_session_drop_token(session);
    return final ? ACE_RS_REFUSED : go_to(session, ACE_STEP_HINTS);
}

ace_status ace_on_update(ace_session *session, uint32_t code)
{
    if (code == ACE_CREATED || code == ACE_CHANGED) {
        session->updated = true;
        session->scope_is_held = true;
        ace_session_set_lifetime(session, session->update_lifetime);
        return go_to(session, ACE_STEP_REQUEST);
    }
    if (!blames_token(code))
        return refusal_of(code);
    ace_session_drop_token(session);
    return go_to(session, ACE_STEP_HINTS);
}

ace_status ace_on_response(ace_session *session, ace_client_config config, ace_message response)
{
    uint32_t code = response.code;
    if (session->token_is_new)
        return ACE_OK;
    if (code == ACE_UNAUTHORIZED)
        ace_session_drop_token(session);
    else if ((code != ACE_NOT_ALLOWED && code != ACE_METHOD_NOT_ALLOWED) || config.scope.size > 0)
        return ACE_OK;
    /* Hints in the refusal itself are protected, and save an exchange (RFC 9200 section 5.2). */
    bool is_hinted =
        ace_option_uint(response.options, ACE_OPTION_CONTENT_FORMAT) == ACE_FORMAT_ACE &&
        holds_hints(response.payload);
    return is_hinted ? take_hints(session, config, response.payload)
                     : go_to(session, ACE_STEP_HINTS);
}

ace_status ace_on_unprotected(ace_session *session, uint32_t code)
{
    if (code != ACE_UNAUTHORIZED && code != ACE_BAD_REQUEST)
        return ACE_UNPROTECTED;
    if (session->step == ACE_STEP_TOKEN) {
        bool again = session->asked_again;
        session->asked_again = true;
        return again ? ACE_UNPROTECTED : ACE_GO_ON;
    }
    bool again = session->posted_again;
    session->posted_again = true;
    ace_session_drop_context(session);
    return again ? ACE_UNPROTECTED : ACE_GO_ON;
}
