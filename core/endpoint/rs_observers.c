#include "endpoint/rs_observers.h"

#include "oscore/serve.h"
#include "rs/access.h"

enum { WISH_REGISTER, WISH_DEREGISTER, OBSERVE_END = 1 << 24, NOTIFICATION_AGE_S = 60 };

/* One more than the Content-Format, or 0. */
/*@ requires Readable(options);
    assigns \nothing;
*/
static uint64_t format_in(ace_bytes options)
{
    int64_t format = ace_option_uint(options, ACE_OPTION_CONTENT_FORMAT);
    return format >= 0 ? (uint64_t)format + 1 : 0;
}

/*@ requires ValidParts(e) && number < e->responder.observers.count && ReadableEvent(event);
    assigns OWN_BYTES(e), WATCHES(e);
*/
static void hold_watch(const ace_endpoint *e, uint32_t number, ace_event event, uint64_t format,
                       uint32_t block_size)
{
    ace_watch watch = {ace_key_of(event), format, (uint16_t)(block_size % 0x10000),
                       ace_serve_has(event.request.options, ACE_OPTION_URI_QUERY)};
    e->watches[number] = watch;
    ace_string_put(&e->responder.pool, &e->watched_paths, number, event.path);
    ace_string_put(&e->responder.pool, &e->watched_options, number, event.request.options);
}

/* Only a whole resource can be observed (RFC 7959 section 2.6). */
uint32_t ace_enrol_observer(const ace_endpoint *e, ace_event event, ace_block wanted,
                            ace_answer answer)
{
    int64_t wish = ace_option_uint(event.request.options, ACE_OPTION_OBSERVE);
    if (wanted.offset > 0 || (wish != WISH_REGISTER && wish != WISH_DEREGISTER))
        return ACE_NOWHERE;
    if (wish == WISH_DEREGISTER || answer.code != ACE_CONTENT || event.path.size > e->watch_room ||
        event.request.options.size > e->watch_room) {
        ace_responder_forget(&e->responder, event.slot);
        return ACE_NOWHERE;
    }
    uint32_t number = ace_responder_observe(&e->responder, ace_now_ms(e), event.slot);
    if (number != ACE_NOWHERE)
        hold_watch(e, number, event, format_in(answer.options), wanted.size);
    return number;
}

/* Sections 4.2 to 4.4. */
/*@ requires ValidParts(e) && Readable(options);
    assigns e->state->notifications;
    ensures Readable(\result.echo);
*/
static ace_edits notification_edits(const ace_endpoint *e, uint32_t observer, ace_bytes options)
{
    ace_edits edits = {0};
    if (observer >= e->responder.observers.count)
        return edits;
    uint64_t format = e->watches[observer].format;
    e->state->notifications = (e->state->notifications % OBSERVE_END + 1) % OBSERVE_END;
    edits.observe = ace_edit_number(ace_stored_number(e->state->notifications));
    if (format > 0)
        edits.format = ace_edit_number(ace_stored_number(format - 1));
    if (!ace_serve_has(options, ACE_OPTION_MAX_AGE))
        edits.max_age = ace_edit_number(NOTIFICATION_AGE_S);
    return edits;
}

/* Nothing is kept for the later blocks: each is cut from the representation as it is then. */
ace_parsed ace_cut_representation(const ace_endpoint *e, uint32_t observer, ace_block wanted,
                                  ace_edit block1, ace_answer answer)
{
    ace_message response = {
        .code = answer.code, .options = answer.options, .payload = answer.payload};
    ace_edits edits = notification_edits(e, observer, answer.options);
    ace_buffer room = ace_part_buffer(&e->responder.pool, &e->responder.options);
    edits.block1 = block1;
    if (answer.code != ACE_CONTENT)
        return ace_edits_apply(edits, response, room);
    ace_parsed cut = answer.total > 0 ? ace_block_of_part(response, answer.total, wanted,
                                                          answer.etag, edits, room)
                                      : ace_block_cut(response, wanted, answer.etag, edits, room);
    if (cut.message.code != ACE_CONTENT) /* an error is no notification */
        cut.message.options.size = 0;
    return cut;
}

/*@ requires ValidParts(e) && number < e->responder.observers.count;
    assigns \nothing;
    ensures Readable(\result.path);
*/
static ace_observer right_of(const ace_endpoint *e, uint32_t number)
{
    const ace_watch *watch = e->watches + number;
    ace_observer right = {ace_string_get(&e->responder.pool, &e->watched_paths, number),
                          ACE_GET,
                          ace_stored_number(watch->key.slot),
                          watch->has_query,
                          watch->key.dtls,
                          watch->key.serial,
                          watch->key.binding};
    return right;
}

/*@ requires ValidParts(e) && number < e->responder.observers.count;
    assigns \nothing;
*/
static bool is_observing(const ace_endpoint *e, uint32_t number)
{
    return e->responder.entries[number].phase == ACE_OBSERVING;
}

void ace_review_observers(const ace_endpoint *e)
{
    uint32_t extent = ace_observer_extent(&e->responder);
    e->state->review_due = ACE_NO_MOMENT;
    /*@ loop invariant i <= extent;
        loop assigns i, *e->responder.state, OBSERVERS(&e->responder);
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (is_observing(e, i) &&
            ace_rs_may_notify(e->server, ace_now_seconds(e), right_of(e, i)) != ACE_OK)
            ace_responder_stir(&e->responder, i, true);
}

void ace_endpoint_changed(const ace_endpoint *e, ace_bytes path)
{
    uint32_t extent = ace_observer_extent(&e->responder);
    /*@ loop invariant i <= extent;
        loop assigns i, *e->responder.state, OBSERVERS(&e->responder);
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (is_observing(e, i) &&
            ace_same(ace_string_get(&e->responder.pool, &e->watched_paths, i), path))
            ace_responder_stir(&e->responder, i, false);
}

void ace_endpoint_subtree_changed(const ace_endpoint *e, ace_bytes path)
{
    uint32_t extent = ace_observer_extent(&e->responder);
    ace_endpoint_changed(e, path);
    /*@ loop invariant i <= extent;
        loop assigns i, *e->responder.state, OBSERVERS(&e->responder);
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (ace_path_is_below(path, ace_string_get(&e->responder.pool, &e->watched_paths, i)))
            ace_responder_stir(&e->responder, i, false);
}

bool ace_endpoint_is_open(const ace_endpoint *e, ace_dtls_session channel)
{
    if (ace_rs_dtls_is_open(&e->server->rs, ace_now_seconds(e), channel))
        return true;
    uint32_t extent = ace_observer_extent(&e->responder);
    /*@ loop invariant i <= extent;
        loop assigns i;
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (is_observing(e, i) && e->watches[i].key.dtls &&
            e->watches[i].key.serial == channel.serial)
            return true;
    return false;
}

/* One that is too long to be held for its retransmission becomes a 5.00, and ACE_NO_ROOM. */
/*@ requires ValidEndpoint(e) && Readable(right.path) && ReadableMessage(message);
    assigns OWN_BYTES(e), TOKENS(e);
    ensures ValidEndpoint(e);
*/
static ace_result write_notification_for(const ace_endpoint *e, ace_observer right,
                                         ace_message message)
{
    ace_buffer room = ace_part_buffer(&e->responder.pool, &e->draft);
    ace_result written = ace_rs_notify(e->server, ace_now_seconds(e), right, message, room);
    if (written.status != ACE_NO_ROOM && written.size <= e->responder.observers.room)
        return written;
    ace_message failure = {.type = message.type,
                           .code = ace_status_code(ACE_NO_ROOM),
                           .id = message.id,
                           .token = message.token};
    ace_result last = {ACE_NO_ROOM,
                       ace_rs_notify(e->server, ace_now_seconds(e), right, failure, room).size};
    return last;
}

/* No ACK could come back in a session that ends with it. */
/*@ requires ValidEndpoint(e) && number < e->responder.observers.count && ReadableMessage(content);
    assigns RESPONDER(&e->responder), TOKENS(e);
    ensures ValidEndpoint(e);
*/
static ace_status send_notification(const ace_endpoint *e, uint32_t number, ace_status status,
                                    bool is_last, ace_message content)
{
    const ace_pool *pool = &e->responder.pool;
    ace_observer right = right_of(e, number);
    ace_message head = ace_responder_head(&e->responder, ace_now_ms(e), number);
    uint32_t type = right.dtls && status == ACE_NO_TOKEN ? ACE_NON : head.type;
    ace_message message = {type,       content.code,    head.id,
                           head.token, content.options, content.payload};
    ace_result written = write_notification_for(e, right, message);
    ace_responder_notified(&e->responder, ace_now_ms(e), number, head.id,
                           ace_part_bytes(pool, &e->draft, written.size),
                           is_last || written.status != ACE_OK);
    return written.status != ACE_OK ? written.status : status;
}

/*@ requires ValidEndpoint(e) && number < e->responder.observers.count && Readable(path);
    assigns RESPONDER(&e->responder), TOKENS(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task tell_observer_the_end(const ace_endpoint *e, uint32_t number, ace_status status,
                                      ace_bytes path)
{
    ace_message refusal = {.code = ace_status_code(ACE_NO_TOKEN)};
    send_notification(e, number, status, true, refusal);
    return (ace_task){.kind = ACE_REPORT,
                      .peer = e->responder.entries[number].peer,
                      .event = {.status = status, .path = path},
                      .reason = ACE_NEWS_OBSERVATION};
}

/*@ requires ValidParts(e) && number < e->responder.observers.count && Readable(right.path);
    assigns \nothing;
    ensures ReadableTask(\result) && \result.event.slot == right.slot;
    ensures \result.event.request.code == right.method && \result.event.path == right.path;
*/
static ace_task repeated_request(const ace_endpoint *e, uint32_t number, ace_observer right)
{
    ace_bytes options = ace_string_get(&e->responder.pool, &e->watched_options, number);
    return (ace_task){.kind = ACE_SERVE,
                      .peer = e->responder.entries[number].peer,
                      .event = {.action = ACE_DO_SERVE,
                                .secured = true,
                                .dtls = right.dtls,
                                .request = {.code = right.method, .options = options},
                                .path = right.path,
                                .slot = right.slot,
                                .serial = right.serial},
                      .wanted = {0, e->watches[number].block_size, false},
                      .is_notification = true,
                      .observer = number};
}

ace_task ace_notification_task(const ace_endpoint *e, int64_t now, uint32_t observer)
{
    if (observer >= e->responder.observers.count)
        return ace_plain_task(ACE_REPORT);
    ace_observer right = right_of(e, observer);
    ace_status status = ace_rs_may_notify(e->server, now, right);
    if (status != ACE_OK)
        return tell_observer_the_end(e, observer, status, right.path);
    e->state->phase = ACE_SERVING;
    return repeated_request(e, observer, right);
}

/* An observation keeps the format of its first response, and ends with any code but 2.05 (section 4.2). */
ace_answered ace_notify_observer(const ace_endpoint *e, uint32_t observer, ace_answer answer)
{
    ace_answered answered = {ACE_BAD_SETUP, 0};
    if (observer >= e->responder.observers.count)
        return answered;
    uint64_t first_format = e->watches[observer].format, format = format_in(answer.options);
    bool goes_on = answer.code == ACE_CONTENT;
    ace_block wanted = {0, e->watches[observer].block_size, false};
    ace_edit kept = {ACE_EDIT_KEEP, 0, 0};
    ace_parsed cut =
        ace_cut_representation(e, goes_on ? observer : ACE_NOWHERE, wanted, kept, answer);
    ace_status status = goes_on && first_format > 0 && format > 0 && format != first_format
                            ? ACE_NOT_ACCEPTABLE
                            : cut.status;
    ace_message refusal = {.code = ace_status_code(status)};
    ace_message content = status == ACE_OK ? cut.message : refusal;
    answered.status = send_notification(e, observer, status, content.code != ACE_CONTENT, content);
    answered.code = answered.status == ACE_NO_ROOM ? ace_status_code(ACE_NO_ROOM) : content.code;
    return answered;
}
