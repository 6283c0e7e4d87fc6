#include "lasting_context.h"

#include <acecore/oscore_restart.h>

#include "adapters/host/counter.h"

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
    context->oscore.window = ace_oscore_resume_window(mark_file_received(file));
    return true;
}

bool context_reserve_number(lasting_context *context, problem *why)
{
    uint64_t next = context->oscore.sequence, stored = mark_file_sequence(context->file);
    counter_await(next, 0);
    uint64_t bound = ace_oscore_bound_to_store(next, stored, (uint64_t)counter_clock());
    return bound == stored || mark_file_write_sequence(context->file, bound, why);
}

ace_verified context_verify_request(lasting_context *context, ace_message outer, ace_buffer out,
                                    problem *why)
{
    ace_window before = context->oscore.window;
    ace_verified verified = ace_oscore_verify_request(&context->oscore, outer, out);
    ace_oscore_guard_nonce(&context->oscore, true); /* nothing tells an old state file */
    uint64_t stored = mark_file_received(context->file);
    uint64_t received = ace_oscore_received_to_store(context->oscore.window, stored);
    if (verified.status != ACE_OK || received == stored ||
        mark_file_write_received(context->file, received, why))
        return verified;
    context->oscore.window = before;
    return (ace_verified){.status = ACE_NOT_STORED};
}
