/* Making requests to the AS, and their timers. */
#include "endpoint/link_request.h"
#include "endpoint/rs_record.h"

static const uint8_t introspect_target[] = "/introspect";

uint32_t ace_first_post_request(const ace_endpoint *e)
{
    return e->as.follower ? ACE_FOLLOWER_REQUESTS : 0;
}

bool ace_link_is_free(const ace_endpoint *e, uint64_t number)
{
    return number < e->as.requests.count &&
           e->as.request_entries[(uint32_t)number].phase == ACE_REQUEST_FREE;
}

ace_cursor ace_link_put_target(const ace_endpoint *e, bool observes, ace_bytes path, ace_buffer out)
{
    ace_cursor at = {0, 0};
    if (e->as.host.size > 0)
        at = ace_option_put(at, ACE_OPTION_URI_HOST, e->as.host, out);
    if (observes)
        at = ace_option_put_uint(at, ACE_OPTION_OBSERVE, 0, out);
    return ace_option_put_path(at, path, out);
}

/* One that has no options, or does not fit, is given up at once. */
void ace_link_ask(const ace_endpoint *e, uint64_t number, uint32_t subject, ace_message request)
{
    if (number >= e->as.requests.count)
        return;
    ace_as_request *held = e->as.request_entries + (uint32_t)number;
    bool is_held = request.options.size > 0 &&
                   ace_string_write(&e->responder.pool, &e->as.requests, number, request);
    held->deadline = is_held ? ace_after(e->state->now_ms, ACE_AS_PATIENCE_MS) : ACE_AT_ONCE;
    held->phase = ACE_REQUEST_UNSEALED;
    held->subject = subject;
    held->echo_size = 0;
    held->outer_challenges = 0;
    held->inner_challenges = 0;
    held->refusals = 0;
    e->state->requests_due = ACE_AT_ONCE;
}

/*@ requires ValidParts(e) && Writable(out);
    assigns BUFFER(out);
    ensures Readable(\result);
*/
static ace_bytes introspection_options(const ace_endpoint *e, ace_buffer out)
{
    ace_bytes path = ace_view(introspect_target, sizeof introspect_target - 1);
    ace_cursor at = ace_link_put_target(e, false, path, out);
    return ace_written(ace_option_put_uint(at, ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_ACE, out).size,
                       out);
}

void ace_link_introspect(const ace_endpoint *e, uint64_t number, uint32_t subject, ace_bytes token)
{
    const ace_pool *pool = &e->responder.pool;
    uint32_t size = ace_rs_write_introspection(token, ace_part_buffer(pool, &e->draft)).size;
    ace_bytes options = introspection_options(e, ace_part_buffer(pool, &e->responder.options));
    ace_message request = {
        .code = ACE_POST, .options = options, .payload = ace_part_bytes(pool, &e->draft, size)};
    ace_link_ask(e, number, subject, request);
}

/*@ requires \valid_read(held);
    assigns \nothing;
*/
static ace_moment request_due(const ace_as_request *held)
{
    if (held->phase == ACE_REQUEST_FREE)
        return ACE_NO_MOMENT;
    return held->phase == ACE_REQUEST_UNSEALED || held->timer.transmissions == 0
               ? ACE_AT_ONCE
               : ace_sooner(held->timer.due, held->deadline);
}

/* The first whose time has come, or ACE_NOWHERE. */
/*@ requires ValidParts(e);
    assigns e->state->requests_due;
    ensures \result == ACE_NOWHERE || \result < e->as.requests.count;
*/
static uint32_t first_request_due(const ace_endpoint *e)
{
    ace_moment soonest = ACE_NO_MOMENT;
    /*@ loop invariant i <= e->as.requests.count;
        loop assigns i, soonest;
        loop variant e->as.requests.count - i;
    */
    for (uint32_t i = 0; i < e->as.requests.count; i++) {
        ace_moment due = request_due(e->as.request_entries + i);
        if (due <= e->state->now_ms)
            return i;
        soonest = ace_sooner(soonest, due);
    }
    e->state->requests_due = soonest;
    return ACE_NOWHERE;
}

/* A refusal without protection may be that of a replay, so the request is then made anew. */
/*@ requires \valid(held);
    assigns *held;
*/
static void renew_if_refused(ace_as_request *held)
{
    if (held->phase != ACE_REQUEST_SEALED || !held->was_refused || held->timer.transmissions == 0)
        return;
    held->phase = ACE_REQUEST_UNSEALED;
    held->outer_challenges = 0;
    if (held->refusals < UINT16_MAX)
        held->refusals++;
}

/*@ requires IsRequest(e, number);
    assigns LINK(e), *e->as.context;
    ensures Readable(\result.datagram);
*/
static ace_link_turn serve_request(const ace_endpoint *e, uint32_t number)
{
    ace_as_request *held = e->as.request_entries + number;
    ace_link_turn given_up = {false, {0, 0}, false, number};
    ace_link_turn reserving = {true, {0, 0}, false, ACE_NOWHERE};
    if (e->state->now_ms >= held->deadline)
        return given_up;
    renew_if_refused(held);
    if (held->phase == ACE_REQUEST_UNSEALED && ace_must_reserve(e))
        return reserving;
    if (held->phase == ACE_REQUEST_UNSEALED && !ace_request_seal(e, number))
        return given_up;
    bool is_repeat = held->timer.transmissions > 0;
    ace_link_turn sending = {false, ace_request_transmit(e, number), is_repeat, ACE_NOWHERE};
    return sending.datagram.size > 0 ? sending : given_up;
}

ace_link_turn ace_link_next(const ace_endpoint *e)
{
    ace_link_turn turn = {false, {0, 0}, false, ACE_NOWHERE};
    if (e->state->owes_receipt) {
        e->state->owes_receipt = false;
        turn.datagram = ace_view(e->state->receipt, sizeof e->state->receipt);
        return turn;
    }
    uint32_t number = first_request_due(e);
    return number != ACE_NOWHERE ? serve_request(e, number) : turn;
}
