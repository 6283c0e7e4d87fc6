/* Notifications (RFC 7641, RFC 8613 sections 4.1.3.5.2 and 7.4.1). */
#include <acecore/coap_critical.h>
#include <acecore/session.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "client/answers.h"
#include "client/dtls.h"
#include "coap/message.h"

ace_observation ace_session_observation(const ace_session *session)
{
    ace_observation observation = {session->binding, session->order, session->heard_at};
    return observation;
}

/*@ assigns \nothing;
    ensures \result.progress == progress && \result.status == status && \result.response == response;
*/
static ace_outcome observed(uint32_t progress, ace_status status, ace_message response)
{
    ace_outcome outcome = {progress, status, response};
    return outcome;
}

ace_outcome ace_session_notification(const ace_session *session, ace_observation *observation,
                                     int64_t now, ace_bytes datagram, ace_session_work *work)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message outer = parsed.message;
    if (now >= session->expires)
        return observed(ACE_FINISHED, ACE_EXPIRED, outer);
    if (parsed.status != ACE_OK || !ace_coap_is_response(outer.code))
        return observed(ACE_KEEP_WAITING, ACE_BAD_MESSAGE, outer);
    if (!ace_response_understood(outer.options, true))
        return observed(ACE_KEEP_WAITING, ACE_BAD_OPTION, outer);
    if (!session->posted && !ace_option_find(outer.options, ACE_OPTION_OSCORE).found)
        return outer.code == ACE_UNAUTHORIZED ? observed(ACE_FINISHED, ACE_NO_TOKEN, outer)
                                              : observed(ACE_KEEP_WAITING, ACE_UNPROTECTED, outer);

    bool long_ago = now > ace_later(observation->heard_at, 128); /* RFC 7641 section 3.4 */
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    ace_verified inner =
        session->posted
            ? ace_dtls_verified(outer, observation->order, long_ago)
            : ace_oscore_verify_response(&session->context, observation->binding, outer, room);
    if (inner.status != ACE_OK || inner.order <= observation->order)
        return observed(ACE_KEEP_WAITING, inner.status != ACE_OK ? inner.status : ACE_REPLAY,
                        outer);
    if (!ace_response_understood(inner.message.options, false))
        return observed(ACE_FINISHED, ACE_BAD_OPTION, inner.message);
    observation->order = inner.order;
    observation->heard_at = now;
    /* An Observe that is too long counts as absent (RFC 7252 section 5.4.3). */
    bool more = inner.message.code / 32 == 2 &&
                ace_option_uint(inner.message.options, ACE_OPTION_OBSERVE) >= 0;
    return observed(more ? ACE_NOTIFIED : ACE_FINISHED, ACE_OK, inner.message);
}
