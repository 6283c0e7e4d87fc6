#include "lasting_context.h"

#include "adapters/host/counter.h"

/* For each write of the state file. A restart waits for the clock to pass what was reserved, so only
 * the lesser count may lie ahead of it. */
enum { LEAST_RESERVED = 128, MOST_RESERVED = 4096 };

static bool claim_key(lasting_context *context, ace_keying keying, problem *why)
{
    claim_outcome outcome = claim_sender_key(&context->key, keying, 0, why);
    return outcome == CLAIM_BUSY ? FAIL(why, "the keys in [as] are in use by another process")
                                 : outcome == CLAIM_TAKEN;
}

bool context_restore(lasting_context *context, ace_keying keying, mark_file *file, problem *why)
{
    ace_status status = ace_oscore_derive(&context->oscore, keying);
    if (status != ACE_OK)
        return FAIL(why, "the context with the AS: %s", ace_status_sentence(status));
    if (!claim_key(context, keying, why))
        return false;
    context->file = file;
    uint64_t stored = mark_file_sequence(file);
    context->oscore.sequence = context->ignores_clock ? stored : counter_resume(stored, 0);
    /* Only the highest number received is stored, so all below it count as received too. */
    uint64_t received = mark_file_received(file);
    if (received > 0)
        context->oscore.window = (ace_window){received - 1, UINT64_MAX};
    return true;
}

static uint64_t bound_above(uint64_t next)
{
    uint64_t now = (uint64_t)counter_clock();
    if (now == 0 || now >= next + MOST_RESERVED)
        return next + MOST_RESERVED;
    return now > next + LEAST_RESERVED ? now : next + LEAST_RESERVED;
}

/* RFC 8613 Appendix B.1.1: a bound above each number is durable before that number is used. */
bool context_reserve_number(lasting_context *context, problem *why)
{
    uint64_t next = context->oscore.sequence;
    counter_await(next, 0);
    return next < mark_file_sequence(context->file) ||
           mark_file_write_sequence(context->file, bound_above(next), why);
}

ace_verified context_verify_request(lasting_context *context, ace_message outer, ace_buffer out,
                                    problem *why)
{
    ace_window before = context->oscore.window;
    ace_verified verified = ace_oscore_verify_request(&context->oscore, outer, out);
    /* The state file may be an old one, so this request may have been answered before. Its nonce is
     * therefore never used for the response (RFC 8613 Appendix B.1.2). */
    context->oscore.unanswered = 0;
    uint64_t top = context->oscore.window.top;
    if (verified.status != ACE_OK || top < mark_file_received(context->file) ||
        mark_file_write_received(context->file, top + 1, why))
        return verified;
    context->oscore.window = before;
    return (ace_verified){.status = ACE_NOT_STORED};
}
