/* The answer to a post at /authz-info, which may have to wait for storage or for the AS. */
#include "rs/server.h"

#include "base/bytes.h"

/*@ requires Readable(payload);
    assigns \nothing;
    ensures Readable(\result.payload);
*/
static ace_reply reply_to(ace_status status, bool is_update, ace_bytes payload)
{
    bool failed_update = is_update && status != ACE_NOT_STORED && status != ACE_TOO_MANY;
    uint32_t code = ace_status_code(failed_update ? ACE_BAD_UPDATE : status);
    ace_reply reply = ace_serve_reply(status == ACE_OK ? ACE_CREATED : code, payload);
    if (ace_with(ACE_PART_WORKFLOW) && status != ACE_OK && payload.size > 0)
        reply.format = ACE_FORMAT_PROBLEM;
    return reply;
}

/* Ends the event with ACE_DO_INTROSPECT, if the AS may be asked about this post. */
/*@ requires ValidServer(server) && \valid(exchange) && ReadableEvent(*exchange);
    assigns server->rs.counters, exchange->token, exchange->action, exchange->status;
    ensures exchange->status != ACE_OK;
*/
static void ask_about(ace_rs_server *server, int64_t now, ace_event *exchange)
{
    ace_bytes post = exchange->request.payload;
    ace_bytes token = ace_rs_is_bare_post(server, exchange) ? post : ace_rs_posted_token(post);
    ace_status status = token.size > 0 ? ace_rs_may_introspect(&server->rs, now) : ACE_NOT_A_TOKEN;
    exchange->token = token;
    exchange->action = status == ACE_OK ? ACE_DO_INTROSPECT : ACE_DO_SEND;
    exchange->status = status == ACE_OK ? ACE_NOT_A_TOKEN : status;
}

/* With ACE_OK, the payload has `size` bytes and is in work->message. */
/*@ requires ValidServer(server) && \valid(exchange) && Underway(*exchange, server);
    requires size <= ACE_MAX_MESSAGE && \valid(work) && Writable(out);
    assigns CONTEXTS(server), exchange->action, exchange->size, work->message[0 .. ACE_MAX_MESSAGE - 1],
            out.data[0 .. out.size - 1];
    ensures exchange->size <= out.size && exchange->action != ACE_DO_SERVE;
    ensures ValidServer(server) && TableKept{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
static ACE_APART void answer_post(ace_rs_server *server, ace_event *exchange, uint32_t size,
                                  ace_rs_server_work *work, ace_buffer out)
{
    ace_status status = exchange->status;
    bool is_update = status != ACE_OK && ace_rs_posts_update(exchange);
    ace_bytes payload = ace_view(work->message, status == ACE_OK ? size : 0);
    if (ace_with(ACE_PART_WORKFLOW) && status != ACE_OK && server->rs.config->workflow)
        payload = ace_error_write(status, true, ace_room(work->message, ACE_MAX_MESSAGE));
    ace_rs_send(server, exchange, reply_to(status, is_update, payload), out);
}

void ace_rs_serve_post(ace_rs_server *server, int64_t now, ace_event *exchange,
                       ace_rs_server_work *work, ace_buffer out)
{
    ace_admission result = ace_rs_take_token(server, now, exchange, work);
    exchange->status = result.status;
    exchange->size = 0;
    bool may_wait = result.status == ACE_NOT_STORED ||
                    (ace_with(ACE_PART_REVOCATION) && result.status == ACE_REVOKED);
    if (ace_with(ACE_PART_CLOCKLESS) && may_wait && result.mark > 0) {
        exchange->action = ACE_DO_PERSIST;
        exchange->mark = result.mark;
        return;
    }
    if (ace_with(ACE_PART_REVOCATION) && result.status == ACE_NOT_A_TOKEN && !exchange->answered) {
        ask_about(server, now, exchange);
        if (exchange->action == ACE_DO_INTROSPECT)
            return;
    }
    answer_post(server, exchange, result.size, work, out);
}

/* The event waits for this, and the key that protected its request is still there. Until more is
 * known, it ends with `status` and no answer. */
/*@ requires ValidServer(server) && \valid(exchange) && ReadableEvent(*exchange);
    assigns exchange->action, exchange->status, exchange->size;
    ensures exchange->action == ACE_DO_NOTHING && exchange->status == status && exchange->size == 0;
    ensures \result != 0 ==> Underway(*exchange, server);
*/
static bool wake(const ace_rs_server *server, int64_t now, ace_event *exchange, uint32_t action,
                 ace_status status)
{
    bool waiting = exchange->action == action &&
                   (!exchange->secured ||
                    ace_rs_still_there(&server->rs, now, exchange->slot, exchange->serial));
    exchange->action = ACE_DO_NOTHING;
    exchange->status = status;
    exchange->size = 0;
    return waiting;
}

ace_event ace_rs_resume(ace_rs_server *server, int64_t now, ace_event event, bool written,
                        ace_rs_server_work *work, ace_buffer out)
{
    if (!wake(server, now, &event, ACE_DO_PERSIST, ACE_NOT_STORED) || !ace_with(ACE_PART_CLOCKLESS))
        return event;
    if (written) {
        ace_rs_mark_written(&server->rs, event.mark);
        ace_rs_serve_post(server, now, &event, work, out);
    } else {
        answer_post(server, &event, 0, work, out);
    }
    return event;
}

ace_event ace_rs_introspected(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                              ace_event event, ace_bytes answer, ace_rs_server_work *work,
                              ace_buffer out)
{
    if (!wake(server, now, &event, ACE_DO_INTROSPECT, ACE_NO_TOKEN) ||
        !ace_with(ACE_PART_REVOCATION))
        return event;
    event.answered = true;
    event.answer = answer;
    event.request.type = ACE_NON; /* RFC 7252 section 5.2.3 */
    event.reply_id = fresh_id;
    ace_rs_serve_post(server, now, &event, work, out);
    return event;
}
