#include "lasting_context.h"

#include "adapters/host/counter.h"

static bool claim_key(lasting_context *context, ace_keying keying, problem *why)
{
    claim_outcome outcome = claim_sender_key(&context->key, keying, 0, why);
    return outcome == CLAIM_BUSY ? FAIL(why, "the keys in [as] are in use by another process")
                                 : outcome == CLAIM_TAKEN;
}

bool context_restore(lasting_context *context, ace_keying keying, const mark_file *file,
                     problem *why)
{
    ace_status status = ace_oscore_derive(&context->oscore, keying);
    if (status != ACE_OK)
        return FAIL(why, "the context with the AS: %s", ace_status_sentence(status));
    if (!claim_key(context, keying, why))
        return false;
    uint64_t stored = mark_file_sequence(file);
    context->oscore.sequence = context->ignores_clock ? stored : counter_resume(stored, 0);
    context->awaited = context->oscore.sequence;
    return true;
}

void context_await_clock(lasting_context *context)
{
    if (context->oscore.sequence > context->awaited)
        counter_await(context->oscore.sequence - 1, 0);
    context->awaited = context->oscore.sequence;
}
