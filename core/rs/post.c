/* The answer to a post at /authz-info, which may have to wait for storage or for the AS. */
#include "rs/server.h"

#include "base/bytes.h"

/*@ requires Readable(payload);
    assigns \nothing;
    ensures Readable(\result.payload);
*/
static ace_reply reply_to(ace_status status, bool is_update, ace_bytes payload)
{
    if (status == ACE_OK)
        return ace_serve_reply(ACE_CREATED, payload);
    bool failed_update = is_update && status != ACE_NOT_STORED && status != ACE_TOO_MANY;
    ace_reply reply =
        ace_serve_reply(ace_status_code(failed_update ? ACE_BAD_UPDATE : status), payload);
    if (payload.size > 0)
        reply.format = ACE_FORMAT_PROBLEM;
    if (status == ACE_TOO_MANY)
        reply.max_age = 1;
    return reply;
}

/* Ends the event with ACE_INTROSPECT, if the AS may be asked about this post. */
/*@ requires ValidServer(server) && ReadableEvent(event);
    assigns server->rs.counters;
    ensures ReadableEvent(\result) && \result.size == event.size && \result.status != ACE_OK;
    ensures \result.secured == event.secured && \result.slot == event.slot;
*/
static ace_event ask_about(ace_rs_server *server, int64_t now, ace_event event)
{
    ace_bytes post = event.request.payload;
    event.token = ace_rs_is_bare_post(server, event) ? post : ace_rs_posted_token(post);
    ace_status status =
        event.token.size > 0 ? ace_rs_may_introspect(&server->rs, now) : ACE_NOT_A_TOKEN;
    event.action = status == ACE_OK ? ACE_INTROSPECT : ACE_SEND;
    event.status = status == ACE_OK ? ACE_NOT_A_TOKEN : status;
    return event;
}

ace_event ace_rs_serve_post(ace_rs_server *server, int64_t now, ace_event event,
                            ace_rs_server_work *work, ace_buffer out)
{
    ace_admission result = ace_rs_take_token(server, now, event, work);
    event.status = result.status;
    event.size = 0;
    if (ace_with(ACE_PART_CLOCKLESS) && result.status == ACE_NOT_STORED && result.mark > 0) {
        event.action = ACE_PERSIST;
        event.mark = result.mark;
        return event;
    }
    if (ace_with(ACE_PART_REVOCATION) && result.status == ACE_NOT_A_TOKEN && !event.answered) {
        event = ask_about(server, now, event);
        if (event.action == ACE_INTROSPECT)
            return event;
    }
    bool is_update = ace_rs_posts_update(event);
    ace_bytes payload = ace_view(work->message, event.status == ACE_OK ? result.size : 0);
    if (ace_with(ACE_PART_WORKFLOW) && event.status != ACE_OK && server->rs.config->workflow)
        payload = ace_error_write(event.status, true, ace_room(work->message, ACE_MAX_MESSAGE));
    return ace_rs_send(server, event, reply_to(event.status, is_update, payload), out);
}

/* The event waits for this, and the key that protected its request is still there. */
/*@ requires ValidServer(server);
    assigns \nothing;
    ensures \result != 0 && event.secured != 0 ==> event.slot < server->rs.capacity;
*/
static bool waits_for(const ace_rs_server *server, int64_t now, ace_event event, uint32_t action)
{
    return event.action == action &&
           (!event.secured || (ace_rs_is_live(&server->rs, now, event.slot) &&
                               server->rs.slots[event.slot].serial == event.serial));
}

ace_event ace_rs_resume(ace_rs_server *server, int64_t now, ace_event event, bool written,
                        ace_rs_server_work *work, ace_buffer out)
{
    ace_bytes none = {0};
    bool waiting = waits_for(server, now, event, ACE_PERSIST);
    event.action = ACE_IGNORE;
    event.status = ACE_NOT_STORED;
    event.size = 0;
    if (!waiting)
        return event;
    if (!written)
        return ace_rs_send(server, event, reply_to(event.status, false, none), out);
    ace_rs_mark_written(&server->rs, event.mark);
    return ace_rs_serve_post(server, now, event, work, out);
}

ace_event ace_rs_introspected(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                              ace_event event, ace_bytes answer, ace_rs_server_work *work,
                              ace_buffer out)
{
    bool waiting = waits_for(server, now, event, ACE_INTROSPECT);
    event.action = ACE_IGNORE;
    event.status = ACE_NO_TOKEN;
    event.size = 0;
    if (!waiting)
        return event;
    event.answered = true;
    event.answer = answer;
    event.request.type = ACE_NON; /* RFC 7252 section 5.2.3 */
    event.reply_id = fresh_id;
    return ace_rs_serve_post(server, now, event, work, out);
}
