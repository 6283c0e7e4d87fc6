#include "endpoint/link_request.h"

#include "endpoint/rs_record.h"
#include "msg/fresh.h"

enum { AS_ACK_TIMEOUT_MS = 1000 };

bool ace_request_observes(const ace_endpoint *e, uint32_t number)
{
    return e->as.follower && number == ACE_QUERY_WATCH;
}

/*@ requires \valid_read(held);
    assigns \nothing;
*/
static ace_requester requester_in(const ace_as_request *held)
{
    ace_requester requester = {
        {ace_stored_number(held->send_size), ace_stored_number(held->fetch_size),
         ace_stored_number(held->sent), ace_stored_number(held->received),
         ace_stored_number(held->restarts), held->is_cut, ace_stored_number(held->tag),
         ace_stored_number(held->first_code), ace_stored_number(held->first_size)},
        ace_retry_of(held->timer),
        ace_stored_number(held->id),
        ace_stored_number(held->token),
        ace_stored_number(held->size),
        ace_stored_number(held->outer_challenges),
        ace_stored_number(held->echo_size)};
    return requester;
}

/*@ requires \valid(held);
    assigns *held;
*/
static void hold_requester(ace_as_request *held, ace_requester requester)
{
    held->send_size = requester.blocks.send_size;
    held->fetch_size = requester.blocks.fetch_size;
    held->sent = requester.blocks.sent;
    held->received = requester.blocks.received;
    held->restarts = requester.blocks.restarts;
    held->is_cut = requester.blocks.is_cut;
    held->tag = requester.blocks.tag;
    held->first_code = requester.blocks.first_code;
    held->first_size = requester.blocks.first_size;
    held->timer = ace_timer_of(requester.retry);
    held->id = requester.id;
    held->token = requester.token;
    held->size = requester.size;
    held->outer_challenges = requester.challenges;
    held->echo_size = requester.echo_size;
}

/*@ requires IsRequest(e, number);
    assigns \nothing;
    ensures ReadableMessage(\result);
*/
static ace_message sealed_request(const ace_endpoint *e, uint32_t number)
{
    return ace_coap_read(ace_string_get(&e->responder.pool, &e->as.sealed, number)).message;
}

/* The observation's token never changes, so that the AS renews it (RFC 7641 section 3.3.1). */
/*@ requires IsRequest(e, number);
    assigns AS_REQUESTS(e);
*/
static void start_transmissions(const ace_endpoint *e, uint32_t number, ace_binding binding)
{
    ace_as_request *held = e->as.request_entries + number;
    ace_requester earlier = requester_in(held);
    ace_block_sizes unasked = {0, 0};
    uint32_t token = ace_request_observes(e, number) ? ace_stored_number(e->state->watch_token)
                                                     : ace_fresh_number(earlier.token);
    ace_requester requester =
        ace_requester_start(earlier, sealed_request(e, number), unasked, token);
    requester.challenges = earlier.challenges;
    hold_requester(held, requester);
    held->binding = binding;
    held->was_refused = false;
    held->phase = ACE_REQUEST_SEALED;
}

bool ace_request_seal(const ace_endpoint *e, uint32_t number)
{
    const ace_pool *pool = &e->responder.pool;
    ace_parsed plain = ace_coap_read(ace_string_get(pool, &e->as.requests, number));
    if (plain.status != ACE_OK || !ace_has_number(e))
        return false;
    ace_protected sealed = ace_oscore_protect_request(e->as.context, plain.message,
                                                      ace_string_room(pool, &e->as.sealed, number));
    if (sealed.status != ACE_OK)
        return false;
    ace_string_set_size(pool, &e->as.sealed, number, sealed.size);
    start_transmissions(e, number, sealed.binding);
    return true;
}

/*@ predicate Pooled(ace_endpoint *e, ace_buffer b) = InBytes(&e->responder.pool, b.data, b.size); */

/* The timeout doubles for each refusal, as it would for a retransmission. */
/*@ requires IsRequest(e, number);
    assigns \nothing;
    ensures ValidPlan(\result);
    ensures Pooled(e, \result.datagram) && Pooled(e, \result.options) && Pooled(e, \result.echo);
    ensures Pooled(e, \result.gathering.body) && Pooled(e, \result.gathering.options);
*/
static ace_request_plan plan_for(const ace_endpoint *e, uint32_t number)
{
    const ace_pool *pool = &e->responder.pool;
    uint32_t refusals = e->as.request_entries[number].refusals;
    ace_request_plan plan = {sealed_request(e, number),
                             AS_ACK_TIMEOUT_MS * (refusals < 2 ? refusals + 1 : 4),
                             true,
                             false,
                             ace_string_room(pool, &e->as.sent, number),
                             ace_part_buffer(pool, &e->responder.options),
                             ace_string_room(pool, &e->as.echoes, number),
                             {ace_string_room(pool, &e->as.bodies, number),
                              ace_string_room(pool, &e->as.first_options, number)}};
    return plan;
}

ace_bytes ace_request_transmit(const ace_endpoint *e, uint32_t number)
{
    ace_as_request *held = e->as.request_entries + number;
    int64_t now_ms = ace_now_ms(e);
    uint16_t id =
        held->timer.transmissions == 0 ? ace_next_id(&e->responder, now_ms, e->as.peer) : 0;
    ace_sending due = ace_requester_next(requester_in(held), plan_for(e, number), id, now_ms);
    hold_requester(held, due.requester);
    return due.verdict == ACE_ASK_SEND ? due.datagram : ace_view(0, 0);
}

ace_block_turn ace_request_take(const ace_endpoint *e, uint32_t number, ace_message message)
{
    ace_as_request *held = e->as.request_entries + number;
    ace_hearing heard = ace_requester_receive(requester_in(held), plan_for(e, number), message);
    hold_requester(held, heard.requester);
    return heard.turn;
}
