/* Responses and notifications from the AS. Anyone can send what does not verify, so that ends nothing. */
#include "endpoint/link_request.h"

/* RFC 9200 has 2.01 in section 5.9.2, and 2.05 in Appendix F.2. */
ace_bytes ace_introspection_answer(ace_message response)
{
    return response.code == ACE_CREATED || response.code == ACE_CONTENT ? response.payload
                                                                        : ace_view(0, 0);
}

/*@ assigns \nothing;
    ensures ReadableMessage(\result.response);
*/
static ace_link_outcome bare_outcome(uint32_t hearing)
{
    ace_link_outcome outcome = {.hearing = hearing, .number = ACE_NOWHERE};
    return outcome;
}

ace_link_outcome ace_link_conclude(const ace_endpoint *e, uint32_t number, uint32_t hearing,
                                   ace_message response)
{
    if (number >= e->as.requests.count)
        return bare_outcome(ACE_AS_UNASKED);
    ace_as_request *held = e->as.request_entries + number;
    ace_link_outcome outcome = {hearing, number, ace_stored_number(held->subject), response};
    held->phase = ACE_REQUEST_FREE;
    return outcome;
}

/* An answer holds a client's key, so `clear` is wiped once all is done. */
/*@ requires ValidParts(e) && ReadableMessage(message);
    assigns *e->state, OWN_BYTES(e);
    ensures ReadableMessage(\result.message);
*/
static ace_verified verify_from_as(const ace_endpoint *e, ace_binding binding, ace_message message)
{
    ace_verified refused = {.status = ACE_NO_CONTEXT};
    if (!e->as.context)
        return refused;
    e->state->holds_secret = true;
    return ace_oscore_verify_response(e->as.context, binding, message,
                                      ace_part_buffer(&e->responder.pool, &e->as.clear));
}

/* Puts an inner challenge's value into the request, by way of `draft`. */
/*@ requires IsRequest(e, number) && Readable(echo);
    assigns OWN_BYTES(e);
*/
static bool add_inner_echo(const ace_endpoint *e, uint32_t number, ace_bytes echo)
{
    const ace_pool *pool = &e->responder.pool;
    ace_edits edits = {.echo = echo};
    uint32_t size = ace_part_fill(pool, &e->draft, ace_string_get(pool, &e->as.requests, number));
    ace_message request = ace_coap_read(ace_part_bytes(pool, &e->draft, size)).message;
    ace_parsed edited =
        ace_edits_apply(edits, request, ace_part_buffer(pool, &e->responder.options));
    return size > 0 && edited.status == ACE_OK &&
           ace_string_write(pool, &e->as.requests, number, edited.message);
}

/*@ requires IsRequest(e, number) && Readable(echo);
    assigns OWN_BYTES(e), AS_REQUESTS(e);
*/
static void answer_inner_challenge(const ace_endpoint *e, uint32_t number, ace_bytes echo)
{
    ace_as_request *held = e->as.request_entries + number;
    held->inner_challenges = (uint16_t)(held->inner_challenges % ACE_MAX_CHALLENGES + 1);
    held->outer_challenges = 0;
    held->refusals = 0;
    held->phase = ACE_REQUEST_UNSEALED;
    if (!add_inner_echo(e, number, echo))
        held->deadline = ACE_AT_ONCE;
}

/*@ requires IsRequest(e, number) && ReadableMessage(verified.message);
    assigns LINK(e);
    ensures ReadableMessage(\result.response);
*/
static ace_link_outcome take_verified_response(const ace_endpoint *e, uint32_t number,
                                               ace_verified verified)
{
    ace_message none = {0};
    ace_bytes echo = ace_echo_challenge(verified.message);
    if (!ace_response_understood(verified.message.options, false))
        return ace_link_conclude(e, number, ACE_AS_NOT_UNDERSTOOD, none);
    if (echo.size > 0 && e->as.request_entries[number].inner_challenges < ACE_MAX_CHALLENGES) {
        answer_inner_challenge(e, number, echo);
        return bare_outcome(ACE_AS_UNASKED);
    }
    if (ace_request_observes(e, number)) {
        e->state->is_watching = true;
        e->state->watch_binding = e->as.request_entries[number].binding;
        e->state->watch_order = verified.order;
    }
    return ace_link_conclude(e, number, ACE_AS_ANSWERED, verified.message);
}

/* The AS may have counted a request that it challenged outside OSCORE as received, so the answer to
 * that is a new one. */
/*@ requires IsRequest(e, number) && ReadableMessage(turn.response);
    assigns LINK(e);
    ensures ReadableMessage(\result.response);
*/
static ace_link_outcome take_request_turn(const ace_endpoint *e, uint32_t number,
                                          ace_block_turn turn)
{
    ace_as_request *held = e->as.request_entries + number;
    if (turn.verdict == ACE_ASK_SEND && held->outer_challenges > 0 && !held->is_cut &&
        held->received == 0) {
        held->phase = ACE_REQUEST_UNSEALED;
        held->refusals = 0;
    }
    if (turn.verdict != ACE_ASK_DONE)
        return bare_outcome(ACE_AS_UNASKED);
    ace_verified verified = verify_from_as(e, held->binding, turn.response);
    if (verified.status == ACE_OK)
        return take_verified_response(e, number, verified);
    held->was_refused = true;
    return bare_outcome(ACE_AS_UNASKED);
}

/*@ requires ValidParts(e) && ReadableMessage(message);
    assigns *e->state;
*/
static void owe_receipt(const ace_endpoint *e, ace_message message, bool accepted)
{
    ace_endpoint_state *state = e->state;
    ace_receipt last = {false, {0, 0, 0, 0}, ace_stored_number(state->acknowledged)};
    ace_receipt receipt = ace_receipt_for(last, message, accepted);
    state->owes_receipt = receipt.is_due;
    state->acknowledged = receipt.acknowledged;
    state->receipt[0] = receipt.datagram[0];
    state->receipt[1] = receipt.datagram[1];
    state->receipt[2] = receipt.datagram[2];
    state->receipt[3] = receipt.datagram[3];
}

/*@ requires ValidParts(e) && ReadableMessage(message);
    assigns LINK(e);
    ensures ReadableMessage(\result.response);
*/
static ace_link_outcome offer_to_requests(const ace_endpoint *e, ace_message message,
                                          bool is_watched)
{
    /*@ loop invariant i <= e->as.requests.count;
        loop assigns i, OWN_BYTES(e), AS_REQUESTS(e);
        loop variant e->as.requests.count - i;
    */
    for (uint32_t i = 0; i < e->as.requests.count; i++) {
        if (e->as.request_entries[i].phase != ACE_REQUEST_SEALED)
            continue;
        ace_block_turn turn = ace_request_take(e, i, message);
        if (turn.verdict == ACE_ASK_UNRELATED)
            continue;
        owe_receipt(e, message, is_watched || turn.verdict != ACE_ASK_CRITICAL);
        return take_request_turn(e, i, turn);
    }
    owe_receipt(e, message, is_watched);
    return bare_outcome(ACE_AS_UNASKED);
}

/* Only one that is newer than the last counts (RFC 8613 section 7.4.1). */
/*@ requires ValidParts(e) && ReadableMessage(verified.message);
    assigns *e->state;
    ensures ReadableMessage(\result.response);
*/
static ace_link_outcome take_list_notification(const ace_endpoint *e, ace_verified verified)
{
    if (verified.order <= e->state->watch_order)
        return bare_outcome(ACE_AS_UNASKED);
    e->state->watch_order = verified.order;
    if (!ace_response_understood(verified.message.options, false))
        return bare_outcome(ACE_AS_NOT_UNDERSTOOD);
    ace_link_outcome outcome = {ACE_AS_ANSWERED, ACE_NOWHERE, 0, verified.message};
    return outcome;
}

ace_link_outcome ace_link_receive(const ace_endpoint *e, ace_message message)
{
    e->state->requests_due = ACE_AT_ONCE;
    bool is_watched = ace_is_notification(message, ace_stored_number(e->state->watch_token));
    if (!is_watched || !e->state->is_watching)
        return offer_to_requests(e, message, is_watched);
    ace_verified verified = verify_from_as(e, e->state->watch_binding, message);
    if (verified.status != ACE_OK)
        return offer_to_requests(e, message, true);
    owe_receipt(e, message, true);
    return take_list_notification(e, verified);
}
