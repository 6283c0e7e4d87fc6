#include "endpoint/client_exchange.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "msg/fresh.h"

/*@ requires \valid_read(client);
    assigns \nothing;
    ensures ReadableMessage(\result);
*/
static ace_message sealed_message(const ace_client *client)
{
    uint32_t size = client->call.report.sent.size;
    return ace_coap_read(ace_view(client->memory.sealed, size <= ACE_CLIENT_DATAGRAM ? size : 0))
        .message;
}

/*@ requires \valid(client);
    assigns \nothing;
    ensures ValidPlan(\result);
    ensures \result.datagram.data == &client->memory.out[0];
    ensures \result.options.data == &client->memory.scratch[0];
    ensures \result.echo.data == &client->memory.echo[0];
    ensures \result.gathering.body.data == &client->memory.outer_body[0];
    ensures \result.gathering.options.data == &client->memory.outer_options[0];
    ensures \result.datagram.size == \result.options.size == ACE_CLIENT_DATAGRAM;
    ensures \result.echo.size == ACE_MAX_ECHO && \result.gathering.body.size == ACE_MAX_UNFRAGMENTED;
    ensures \result.gathering.options.size == ACE_CLIENT_OPTIONS;
*/
static ace_request_plan exchange_plan(ace_client *client, uint32_t ack_timeout_ms)
{
    ace_client_memory *memory = &client->memory;
    bool in_dtls = client->call.report.sent.dtls;
    ace_request_plan plan = {.request = sealed_message(client),
                             .ack_timeout_ms = ack_timeout_ms,
                             .answers_echo = !in_dtls,
                             .leaves_blocks =
                                 in_dtls && client->call.report.sent.step == ACE_STEP_REQUEST,
                             .datagram = ace_room(memory->out, ACE_CLIENT_DATAGRAM),
                             .options = ace_room(memory->scratch, ACE_CLIENT_DATAGRAM),
                             .echo = ace_room(memory->echo, ACE_MAX_ECHO),
                             .gathering = {ace_room(memory->outer_body, ACE_MAX_UNFRAGMENTED),
                                           ace_room(memory->outer_options, ACE_CLIENT_OPTIONS)}};
    return plan;
}

/* Every request about one observation has the same token (RFC 7641 sections 3.3.1 and 3.6). The other
 * steps must not, or a notification would pass for their answer. */
/*@ requires \valid_read(client);
    assigns \nothing;
*/
static ace_requester new_requester(const ace_client *client, uint32_t block_size)
{
    const ace_call_state *call = &client->call;
    bool is_request = call->report.sent.step == ACE_STEP_REQUEST;
    ace_block_sizes uncut = {0, 0}; /* the request itself was cut before it was protected */
    ace_message message = sealed_message(client);
    ace_requester none = {.echo_size = 0};
    ace_requester requester = ace_requester_start(
        none, message, is_request ? uncut : ace_call_block_sizes(block_size),
        is_request && call->has_observe ? client->watch.token
                                        : ace_fresh_number(call->requester.token));
    if (call->report.sent.dtls && !is_request)
        requester.blocks = ace_blockwise_fit(
            requester.blocks, message, call->peers[call->peer % ACE_CLIENT_PEERS].max_message);
    return requester;
}

void ace_call_ask(ace_client *client, const ace_client_given *stated, int64_t now_ms)
{
    ace_call_state *call = &client->call;
    call->requester = new_requester(client, stated->setup.block_size);
    call->phase = ACE_PHASE_ASKING;
    call->sent_ms = now_ms;
    call->rejected_until_ms = ACE_NEVER;
    call->was_sent = true;
    call->was_resent = call->was_refused = false;
    if (call->report.sent.step == ACE_STEP_POST)
        call->has_new_context = true;
    call->due = ACE_REPORT;
    call->due_peer = call->peer;
    call->report.event = ACE_CLIENT_SENDS;
}

/* A message leaves once, however late it is. */
/*@ requires \valid_read(call);
    assigns \nothing;
*/
static uint32_t verdict_of_time(const ace_call_state *call, int64_t now_ms)
{
    bool is_over = call->requester.retry.transmissions > 0 && now_ms >= call->limit_ms;
    if (call->rejected_until_ms != ACE_NEVER && (is_over || now_ms >= call->rejected_until_ms))
        return ACE_ASK_CRITICAL;
    return is_over ? ACE_ASK_SILENCE : ACE_ASK_WAIT;
}

/*@ requires \valid(client);
    assigns client->call, client->memory;
*/
static uint32_t write_transmission(ace_client *client, int64_t now_ms, uint32_t ack_timeout_ms)
{
    ace_call_state *call = &client->call;
    ace_client_peer *to = &call->peers[call->peer % ACE_CLIENT_PEERS];
    uint32_t id = to->next_id % 65536;
    ace_sending sending = ace_requester_next(call->requester, exchange_plan(client, ack_timeout_ms),
                                             (uint16_t)id, now_ms);
    call->requester = sending.requester;
    if (sending.verdict != ACE_ASK_SEND)
        return sending.verdict;
    if (call->report.sent.dtls && sending.datagram.size > to->max_message)
        return ACE_ASK_NO_ROOM;
    if (sending.requester.retry.transmissions == 1)
        to->next_id = id + 1;
    else
        call->was_resent = true;
    return ACE_ASK_SEND;
}

void ace_call_transmit(ace_client *client, int64_t now_ms, uint32_t ack_timeout_ms)
{
    ace_call_state *call = &client->call;
    uint32_t verdict = verdict_of_time(call, now_ms);
    if (verdict == ACE_ASK_WAIT)
        verdict = write_transmission(client, now_ms, ack_timeout_ms);
    if (verdict == ACE_ASK_SEND) {
        call->due = ACE_SEND;
        call->due_peer = call->peer;
    } else if (verdict == ACE_ASK_SILENCE && call->was_refused) {
        ace_call_lose(call, ACE_CALL_REFUSED, ACE_UNPROTECTED);
    } else if (verdict != ACE_ASK_WAIT) {
        ace_call_lose(call, ACE_CALL_EXCHANGE_FAILED, verdict);
    }
}

/*@ requires \valid(client) && Readable(datagram) && ReadableMessage(message);
    assigns client->call, client->memory;
    ensures Readable(\result.response);
*/
static ace_call_match match_response(ace_client *client, ace_bytes datagram, ace_message message)
{
    ace_hearing heard =
        ace_requester_receive(client->call.requester, exchange_plan(client, 0), message);
    client->call.requester = heard.requester;
    ace_call_match match = {heard.turn.verdict, datagram};
    if (match.verdict != ACE_ASK_DONE || !heard.turn.gathered)
        return match;
    ace_result written =
        ace_coap_write(heard.turn.response, ace_room(client->memory.scratch, ACE_CLIENT_DATAGRAM));
    ace_call_match whole = {written.status == ACE_OK ? ACE_ASK_DONE : ACE_ASK_NO_ROOM,
                            ace_view(client->memory.scratch, written.size)};
    return whole;
}

/* A rejected response may be forged, so a better one gets a moment to come. */
ace_call_match ace_call_hear(ace_client *client, int64_t now_ms, uint32_t ack_timeout_ms,
                             ace_bytes datagram, ace_message message)
{
    ace_call_state *call = &client->call;
    ace_call_match match = match_response(client, datagram, message);
    if (match.verdict == ACE_ASK_CRITICAL)
        call->rejected_until_ms =
            ace_call_sooner(call->rejected_until_ms, ace_later(now_ms, ack_timeout_ms / 2));
    else if (match.verdict == ACE_ASK_SEND)
        call->rejected_until_ms = ACE_NEVER;
    else if (match.verdict > ACE_ASK_DONE)
        ace_call_lose(call, ACE_CALL_EXCHANGE_FAILED, match.verdict);
    return match;
}
