#include "call_blocks.h"

#include <string.h>

#include "services/common/error_text.h"
#include "services/common/exit_code.h"
#include "services/common/merge_options.h"
#include "services/common/output.h"

ace_block_sizes call_block_sizes(const caller *c)
{
    return (ace_block_sizes){block_size_or_default(c->request->block_size), c->request->block_size};
}

bool call_build_request(caller *c)
{
    const call_request *request = c->request;
    uint8_t plain[sizeof c->options];
    ace_cursor end = uri_options(&c->uri, request->format, BUFFER_OF(plain));
    const numeric_option observe = {ACE_OPTION_OBSERVE, c->observe};
    if (end.size != ACE_FULL)
        end = merge_options((ace_bytes){plain, end.size}, &observe, 1, BUFFER_OF(c->options));
    if (end.size == ACE_FULL)
        return FAIL(c->why, "the URI is too long");
    c->whole = (ace_message){
        .code = request->method, .options = {c->options, end.size}, .payload = request->payload};
    c->blocks = ace_blockwise_start(c->whole, call_block_sizes(c));
    return true;
}

bool call_cut_block(caller *c)
{
    ace_parsed due =
        ace_blockwise_next(c->blocks, c->whole, (ace_bytes){0}, BUFFER_OF(c->block_options));
    c->message = due.message;
    return due.status == ACE_OK || FAIL(c->why, "the request's options are too long");
}

int call_begin_block(caller *c)
{
    if (!call_cut_block(c))
        return EXIT_USAGE;
    c->has_new_context = false;
    ace_session_begin(&c->session);
    return GO_ON;
}

static int deliver(caller *c, ace_message response)
{
    call_result *result = c->result;
    result->code = response.code;
    result->was_restarted = c->blocks.restarts > 0;
    result->size = response.payload.size;
    if (result->size > 0)
        memmove(result->payload, response.payload.data, result->size);
    if (response.code / 32 == 2)
        return EXIT_DONE;
    problem_set(c->why, "%s from %s%s", describe_code(response.code).text, c->rs.name.text,
                describe_error(response).text);
    return EXIT_REFUSED;
}

int call_take_block(caller *c, ace_message response)
{
    ace_gathering room = {BUFFER_OF(c->result->payload), BUFFER_OF(c->first_options)};
    /* A server that lost the context may have lost more, and need not say so. */
    bool starts_over = c->has_new_context && (c->blocks.sent > 0 || c->blocks.received > 0);
    ace_block_turn turn = starts_over ? ace_blockwise_restart(c->blocks, c->whole)
                                      : ace_blockwise_take(c->blocks, c->whole, response, room);
    c->blocks = turn.blocks;
    if (turn.verdict == ACE_ASK_DONE)
        return deliver(c, turn.response);
    if (turn.verdict == ACE_ASK_SEND)
        return c->observe == OBSERVE_DEREGISTER ? deliver(c, response) : GO_ON;
    if (starts_over)
        problem_set(c->why, "block-wise transfer failed: the security context was replaced");
    else
        explain_failure(turn.verdict, room.body.size, c->why);
    return EXIT_REFUSED;
}
