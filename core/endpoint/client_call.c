#include "endpoint/client_call.h"

#include "base/bytes.h"
#include "base/numbers.h"

enum { DEFAULT_MAX_AGE = 60 };

int64_t ace_call_sooner(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

uint32_t ace_call_span(int64_t from, int64_t to)
{
    int64_t end = ace_call_sooner(to, ace_later(from, UINT32_MAX));
    return end > from ? (uint32_t)(end - from) : 0;
}

uint32_t ace_call_max_age(ace_bytes options)
{
    int64_t seconds = ace_option_uint(options, ACE_OPTION_MAX_AGE);
    return seconds < 0 || seconds > UINT32_MAX ? DEFAULT_MAX_AGE : (uint32_t)seconds;
}

ace_block_sizes ace_call_block_sizes(uint32_t chosen)
{
    ace_block_sizes sizes = {chosen > 0 ? chosen : ACE_MAX_BLOCK, chosen};
    return sizes;
}

/*@ requires \valid(call);
    assigns call->phase, call->begins_anew, call->has_new_context;
*/
static void begin_block(ace_call_state *call)
{
    call->phase = ACE_PHASE_COMPOSING;
    call->begins_anew = true;
    call->has_new_context = false;
}

void ace_call_start(ace_call_state *call, const ace_client_given *stated, int64_t now_ms,
                    uint32_t purpose)
{
    bool is_courtesy = purpose == ACE_FOR_CANCELLATION; /* the next notification would do as well */
    uint32_t timeout_ms = is_courtesy && stated->setup.ack_timeout_ms < stated->setup.timeout_ms
                              ? stated->setup.ack_timeout_ms
                              : stated->setup.timeout_ms;
    call->purpose = purpose;
    call->pauses = call->stalls = 0;
    call->resume_ms = now_ms;
    call->confirms = purpose == ACE_FOR_CONFIRMATION;
    call->has_observe = purpose >= ACE_FOR_REGISTRATION;
    call->is_observed = call->delivery.was_repeated = false;
    call->delivery.result = ACE_CALL_ANSWERED;
    call->blocks =
        ace_blockwise_start(stated->request, ace_call_block_sizes(stated->setup.block_size));
    call->peer = ACE_CLIENT_RS;
    call->peers[ACE_CLIENT_AS].max_message =
        0; /* an idle session may be forgotten without a word */
    begin_block(call);
    call->due = ACE_REPORT;
    call->due_peer = ACE_CLIENT_RS;
    call->report.event = ACE_CLIENT_BEGINS;
    call->report.deadline_ms = ace_later(now_ms, timeout_ms);
}

void ace_call_report(ace_call_state *call, uint32_t peer, uint32_t step, ace_bytes datagram,
                     ace_outcome outcome)
{
    call->due = ACE_REPORT;
    call->due_peer = peer;
    call->report.event = ACE_CLIENT_HEARS;
    call->report.step = step;
    call->report.datagram = datagram;
    call->report.outcome = outcome;
}

void ace_call_end(ace_call_state *call, uint32_t result, uint32_t detail)
{
    ace_message none = {0, 0, 0, {0, 0}, {0, 0}, {0, 0}};
    call->phase = ACE_PHASE_OVER;
    call->delivery.result = result;
    call->delivery.detail = detail;
    call->delivery.response = none;
}

void ace_call_lose(ace_call_state *call, uint32_t result, uint32_t detail)
{
    ace_call_end(call, result, detail);
    call->phase = ACE_PHASE_LOST;
}

void ace_call_repeat(ace_call_state *call, uint32_t method, bool is_in_doubt)
{
    uint32_t repetition = ace_repetition(method, call->is_last_block, is_in_doubt);
    if (repetition == ACE_REPEAT_OPENLY)
        call->delivery.was_repeated = true;
    if (repetition == ACE_REPEAT_NEVER)
        ace_call_end(call, ACE_CALL_IN_DOUBT, 0);
}

/* The token is a blank of the right size, which the requester fills in. */
ace_parsed ace_call_block(ace_client *client, const ace_client_given *stated)
{
    static const uint8_t blank[ACE_TOKEN_SIZE] = {0};
    ace_call_state *call = &client->call;
    bool observes = call->purpose >= ACE_FOR_REGISTRATION;
    ace_edit dropped = {ACE_EDIT_DROP, 0, 0};
    ace_edits edits = {.observe = observes ? ace_edit_number(call->purpose == ACE_FOR_CANCELLATION)
                                           : dropped};
    ace_message request = {.code = stated->request.code,
                           .token = ace_view(blank, sizeof blank),
                           .options = stated->request.options,
                           .payload = stated->request.payload};
    ace_parsed whole =
        ace_edits_apply(edits, request, ace_room(client->memory.out, ACE_CLIENT_OPTIONS));
    if (whole.status != ACE_OK)
        return whole;
    ace_parsed block = ace_blockwise_next(call->blocks, whole.message, edits.echo,
                                          ace_room(client->memory.scratch, ACE_CLIENT_OPTIONS));
    call->has_observe = observes && call->blocks.received == 0;
    call->is_last_block = !ace_blocks_read(block.message.options).block1.more;
    call->payload_size = block.message.payload.size;
    return block;
}

/*@ requires \valid(call);
    assigns *call;
*/
static void answer_call(ace_call_state *call, ace_message response)
{
    ace_call_end(call, ACE_CALL_ANSWERED, 0);
    call->delivery.response = response;
}

/* A server that lost the context may have lost more, and need not say so. */
/*@ requires \valid(call);
    assigns *call;
*/
static void start_blocks_again(ace_call_state *call, ace_message request)
{
    ace_block_turn turn = ace_blockwise_restart(call->blocks, request);
    call->blocks = turn.blocks;
    if (turn.verdict == ACE_ASK_SEND)
        begin_block(call);
    else
        ace_call_end(call, ACE_CALL_CONTEXT_REPLACED, 0);
}

void ace_call_take(ace_client *client, const ace_client_given *stated, ace_message response)
{
    ace_call_state *call = &client->call;
    if (call->purpose == ACE_FOR_CANCELLATION) {
        response.payload.size = 0; /* it may be one block, and nobody wants the rest */
        answer_call(call, response);
        return;
    }
    if (call->has_new_context && (call->blocks.sent > 0 || call->blocks.received > 0)) {
        start_blocks_again(call, stated->request);
        return;
    }
    ace_gathering room = {stated->setup.body,
                          ace_room(client->memory.inner_options, ACE_CLIENT_OPTIONS)};
    ace_block_turn turn = ace_blockwise_take(call->blocks, stated->request, response, room);
    call->blocks = turn.blocks;
    if (turn.verdict == ACE_ASK_DONE)
        answer_call(call, turn.response);
    else if (turn.verdict == ACE_ASK_SEND)
        begin_block(call);
    else
        ace_call_end(call, ACE_CALL_TRANSFER_FAILED, turn.verdict);
}
