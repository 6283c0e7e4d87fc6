/* One request: its transmissions (RFC 7252 section 4.2), what answers it (section 5.3.2), and outer
 * Echo challenges (RFC 9175 section 2.3). */
#include <acecore/msg_client.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "msg/fresh.h"

ace_requester ace_requester_start(ace_requester earlier, ace_message request, ace_block_sizes sizes,
                                  uint32_t token)
{
    ace_requester requester = {.blocks = ace_blockwise_start(request, sizes),
                               .token = token,
                               .echo_size = earlier.echo_size};
    return requester;
}

/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
*/
static uint32_t write_confirmable(ace_message message, uint32_t id, uint32_t token, ace_buffer out)
{
    uint8_t bytes[ACE_TOKEN_SIZE];
    ace_buffer room = ace_room(bytes, sizeof bytes);
    ace_bytes written = ace_written(ace_put_number(0, token, sizeof bytes, room), room);
    ace_message stamped = {ACE_CON, message.code, id, written, message.options, message.payload};
    return ace_coap_write(stamped, out).size;
}

/* Gives the datagram's size, or 0 if it does not fit. */
/*@ requires ValidPlan(plan);
    assigns plan.datagram.data[0 .. plan.datagram.size - 1], plan.options.data[0 .. plan.options.size - 1];
*/
static uint32_t write_due_message(ace_requester requester, ace_request_plan plan, uint32_t id)
{
    uint32_t echo_size = requester.echo_size <= plan.echo.size ? requester.echo_size : 0;
    ace_edits only_echo = {.echo = ace_view(plan.echo.data, echo_size)};
    ace_parsed due = plan.leaves_blocks ? ace_edits_apply(only_echo, plan.request, plan.options)
                                        : ace_blockwise_next(requester.blocks, plan.request,
                                                             only_echo.echo, plan.options);
    return due.status == ACE_OK ? write_confirmable(due.message, id, requester.token, plan.datagram)
                                : 0;
}

/*@ requires Writable(datagram);
    assigns \nothing;
    ensures Readable(\result.datagram) && \result.requester.blocks == requester.blocks;
    ensures \result.verdict == ACE_ASK_SEND || \result.verdict == ACE_ASK_NO_ROOM;
*/
static ace_sending transmission(ace_requester requester, ace_buffer datagram, ace_retry retry,
                                uint32_t id, uint32_t size)
{
    ace_sending failed = {ACE_ASK_NO_ROOM, requester, {0, 0}};
    if (size == 0 || size > datagram.size)
        return failed;
    ace_sending sending = {ACE_ASK_SEND,
                           {requester.blocks, retry, id, requester.token, size,
                            requester.challenges, requester.echo_size},
                           ace_view(datagram.data, size)};
    return sending;
}

ace_sending ace_requester_next(ace_requester requester, ace_request_plan plan, uint16_t unused_id,
                               int64_t now_ms)
{
    bool is_new = requester.retry.transmissions == 0, is_early = now_ms < requester.retry.due_ms;
    if (!is_new && (is_early || requester.retry.transmissions >= ACE_MAX_TRANSMISSIONS)) {
        ace_sending nothing = {is_early ? ACE_ASK_WAIT : ACE_ASK_SILENCE, requester, {0, 0}};
        return nothing;
    }
    uint32_t size = is_new ? write_due_message(requester, plan, unused_id) : requester.size;
    return transmission(requester, plan.datagram,
                        ace_retry_sent(requester.retry, now_ms, plan.ack_timeout_ms),
                        is_new ? unused_id : requester.id, size);
}

/*@ requires ReadableMessage(message);
    assigns \nothing;
    ensures \result != 0 <==> IsResponse(message) && HasToken(message, token);
*/
static bool is_response_with(ace_message message, uint32_t token)
{
    uint32_t class = message.code / 32;
    return message.type != ACE_RST && (class == 2 || class == 4 || class == 5) &&
           message.token.size == ACE_TOKEN_SIZE && ace_big_endian(message.token) == token;
}

bool ace_is_notification(ace_message message, uint32_t token)
{
    return message.type != ACE_ACK && is_response_with(message, token) &&
           ace_response_understood(message.options, true);
}

/* ACE_ASK_DONE stands for a response that may be used. */
/*@ requires ReadableMessage(message);
    assigns \nothing;
    ensures \result != ACE_ASK_UNRELATED <==> requester.retry.transmissions > 0 &&
      (Answers(message, requester.id, requester.token) || IsReceipt(message, requester.id));
    ensures \result == ACE_ASK_DONE ==>
      Answers(message, requester.id, requester.token) && Understood(message.options, 1);
    ensures \result == ACE_ASK_CRITICAL ==> !Understood(message.options, 1);
    ensures \result != ACE_ASK_SEND;
*/
static uint32_t match_message(ace_requester requester, ace_message message)
{
    bool is_receipt = message.type == ACE_ACK || message.type == ACE_RST;
    if (requester.retry.transmissions == 0 || (is_receipt && message.id != requester.id))
        return ACE_ASK_UNRELATED;
    if (is_receipt && message.code == 0)
        return message.type == ACE_ACK ? ACE_ASK_WAIT : ACE_ASK_RESET;
    if (!is_response_with(message, requester.token))
        return ACE_ASK_UNRELATED;
    return ace_response_understood(message.options, true) ? ACE_ASK_DONE : ACE_ASK_CRITICAL;
}

/*@ assigns \nothing;
    ensures \result.requester == requester && \result.turn.blocks == requester.blocks;
    ensures \result.turn.verdict == verdict && \result.turn.gathered == 0;
    ensures \result.turn.response == message;
*/
static ace_hearing heard_as(uint32_t verdict, ace_requester requester, ace_message message)
{
    ace_hearing hearing = {{verdict, requester.blocks, false, message}, requester};
    return hearing;
}

/* A new message gets a new token, so that a late answer to the last one cannot pass for its own. A
 * registration keeps the token that names its observation. */
/*@ requires ReadableMessage(request);
    assigns \nothing;
    ensures \result.blocks == blocks;
*/
static ace_requester new_message(ace_requester last, ace_message request, ace_blockwise blocks,
                                 uint32_t challenges, uint32_t echo_size)
{
    bool registers =
        blocks.received == 0 && ace_option_find(request.options, ACE_OPTION_OBSERVE).found;
    ace_requester next = {.blocks = blocks,
                          .token = registers ? last.token : ace_fresh_number(last.token),
                          .challenges = challenges,
                          .echo_size = echo_size};
    return next;
}

/* OSCORE covers neither the header nor an outer Echo, so a protected request stays valid. */
/*@ requires ValidPlan(plan) && ReadableMessage(response);
    assigns plan.gathering.body.data[requester.blocks.received .. plan.gathering.body.size - 1],
            plan.gathering.options.data[0 .. plan.gathering.options.size - 1],
            plan.echo.data[0 .. plan.echo.size - 1];
    ensures ReadableMessage(\result.turn.response) && \result.requester.blocks == \result.turn.blocks;
    ensures \result.turn.verdict >= ACE_ASK_SEND && \result.turn.verdict != ACE_ASK_CRITICAL;
    ensures Grows(\result.turn, requester.blocks.received, response.payload, plan.gathering.body);
    ensures \result.turn.gathered != 0 ==>
      Appended{Pre, Post}(plan.gathering, requester.blocks.received, response.payload);
*/
static ace_hearing hear_response(ace_requester requester, ace_request_plan plan,
                                 ace_message response)
{
    ace_bytes echo = ace_echo_challenge(response);
    if (plan.answers_echo && echo.size > 0 && echo.size <= plan.echo.size &&
        requester.challenges < ACE_MAX_CHALLENGES) {
        ace_requester next = new_message(requester, plan.request, requester.blocks,
                                         requester.challenges + 1, echo.size);
        ace_copy(echo, plan.echo.data);
        return heard_as(ACE_ASK_SEND, next, response);
    }
    if (plan.leaves_blocks)
        return heard_as(ACE_ASK_DONE, requester, response);
    ace_block_turn turn =
        ace_blockwise_take(requester.blocks, plan.request, response, plan.gathering);
    requester.blocks = turn.blocks;
    ace_hearing hearing = {
        turn, turn.verdict == ACE_ASK_SEND
                  ? new_message(requester, plan.request, turn.blocks, 0, requester.echo_size)
                  : requester};
    return hearing;
}

ace_hearing ace_requester_receive(ace_requester requester, ace_request_plan plan,
                                  ace_message message)
{
    uint32_t verdict = match_message(requester, message);
    if (verdict == ACE_ASK_DONE)
        return hear_response(requester, plan, message);
    if (verdict == ACE_ASK_WAIT)
        requester.retry.due_ms = ACE_NEVER;
    return heard_as(verdict, requester, message);
}

/* A Reset to a notification ends an observation that nobody wants (RFC 7641 section 3.6). */
ace_receipt ace_receipt_for(ace_receipt last, ace_message message, bool accepted)
{
    uint32_t id = message.id % 65536;
    bool is_confirmable = message.type == ACE_CON;
    bool acknowledges = is_confirmable && (accepted || last.acknowledged == id + 1);
    bool is_unwanted = message.type == ACE_NON && !accepted &&
                       ace_option_find(message.options, ACE_OPTION_OBSERVE).found;
    ace_receipt receipt = {
        is_confirmable || is_unwanted,
        {acknowledges ? 0x60 : 0x70, 0, (uint8_t)(id / 256), (uint8_t)(id % 256)},
        acknowledges ? id + 1 : last.acknowledged};
    return receipt;
}

/* A server acts on a body only once it has the last block (RFC 7959 section 2.5). */
uint32_t ace_repetition(uint32_t method, bool is_last_block, bool is_in_doubt)
{
    if (method == ACE_GET || method == ACE_FETCH || !is_last_block)
        return ACE_REPEAT_FREELY;
    bool is_idempotent = method != ACE_POST && method != ACE_PATCH;
    return is_in_doubt && !is_idempotent ? ACE_REPEAT_NEVER : ACE_REPEAT_OPENLY;
}
