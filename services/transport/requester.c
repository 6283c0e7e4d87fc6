#include "requester.h"

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"

uint32_t block_size_or_default(uint32_t size)
{
    return size > 0 ? size : ACE_MAX_BLOCK;
}

uint32_t random_token(void)
{
    uint32_t token;
    fill_random(BUFFER_OF(token));
    return token;
}

void requester_start(requester *asking, ace_bytes datagram, ace_block_sizes sizes, uint32_t token,
                     uint32_t ack_timeout_ms)
{
    asking->plan = (ace_request_plan){
        .request = ace_coap_read(datagram).message,
        .ack_timeout_ms = ack_timeout_ms,
        .answers_echo = true,
        .datagram = BUFFER_OF(asking->datagram),
        .options = BUFFER_OF(asking->options),
        .echo = BUFFER_OF(asking->echo),
        .gathering = {BUFFER_OF(asking->body), BUFFER_OF(asking->first_options)}};
    asking->state = ace_requester_start(asking->state, asking->plan.request, sizes, token);
}

uint32_t requester_transmit(requester *asking, udp_channel *channel)
{
    ace_sending due =
        ace_requester_next(asking->state, asking->plan, channel->next_id, monotonic_ms());
    asking->state = due.requester;
    if (due.verdict != ACE_ASK_SEND)
        return due.verdict;
    if (due.datagram.size > channel_max_message(channel))
        return ACE_ASK_NO_ROOM;
    if (due.requester.retry.transmissions == 1)
        channel->next_id++;
    else
        connection_reroute(&channel->udp);
    channel_send(channel, due.datagram);
    return ACE_ASK_WAIT;
}

ace_block_turn requester_take(requester *asking, ace_message message)
{
    ace_hearing heard = ace_requester_receive(asking->state, asking->plan, message);
    asking->state = heard.requester;
    return heard.turn;
}

bool is_accepted(uint32_t verdict)
{
    return verdict != ACE_ASK_UNRELATED && verdict != ACE_ASK_CRITICAL;
}

void explain_failure(uint32_t verdict, uint32_t room, problem *why)
{
    static const char *const CAUSES[] = {
        [ACE_ASK_BAD_BLOCK] = "the server sent a malformed Block option",
        [ACE_ASK_MISPLACED] = "the server sent a block in the wrong place or of the wrong size",
        [ACE_ASK_CHANGED] = "the response changed between its blocks",
        [ACE_ASK_LOST] = "the server lost the earlier blocks",
        [ACE_ASK_UNACKNOWLEDGED] = "the server did not acknowledge the block that was sent",
        [ACE_ASK_WANTS_MORE] = "the server wants more than the whole payload"};
    if (verdict == ACE_ASK_TOO_LARGE)
        problem_set(why, "the response is larger than %u bytes", room);
    else if (verdict == ACE_ASK_CRITICAL)
        problem_set(why, "the response has an unknown critical option");
    else if (verdict < COUNT(CAUSES) && CAUSES[verdict])
        problem_set(why, "block-wise transfer failed: %s", CAUSES[verdict]);
    else
        problem_set(why, "the message is too long");
}
