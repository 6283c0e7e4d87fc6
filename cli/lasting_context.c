#include "lasting_context.h"

enum { RESERVED_NUMBERS = 4096 }; /* for each write of the state file */

bool context_restore(lasting_context *context, ace_keying keying, mark_file *file, problem *why)
{
    ace_status status = ace_oscore_derive(&context->oscore, keying);
    if (status != ACE_OK)
        return FAIL(why, "the context with the AS: %s", ace_status_sentence(status));
    context->file = file;
    context->oscore.sequence = mark_file_sequence(file);
    /* Only the highest number received is stored, so all below it count as received too. */
    uint64_t received = mark_file_received(file);
    if (received > 0)
        context->oscore.window = (ace_window){received - 1, UINT64_MAX};
    return true;
}

/* RFC 8613 Appendix B.1.1: a bound above each number is durable before that number is used. */
bool context_reserve_number(lasting_context *context, problem *why)
{
    uint64_t next = context->oscore.sequence;
    return next < mark_file_sequence(context->file) ||
           mark_file_write_sequence(context->file, next + RESERVED_NUMBERS, why);
}

ace_verified context_verify_request(lasting_context *context, ace_message outer, ace_buffer out,
                                    problem *why)
{
    ace_window before = context->oscore.window;
    ace_verified verified = ace_oscore_verify_request(&context->oscore, outer, out);
    uint64_t top = context->oscore.window.top;
    if (verified.status != ACE_OK || top < mark_file_received(context->file) ||
        mark_file_write_received(context->file, top + 1, why))
        return verified;
    context->oscore.window = before;
    return (ace_verified){.status = ACE_NOT_STORED};
}
