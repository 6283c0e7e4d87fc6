/* A context that outlasts restarts (RFC 8613 Appendix B.1). */
#include <acecore/oscore_restart.h>

#include "base/bits.h"

void ace_oscore_guard_nonce(ace_oscore *context, bool window_may_be_old)
{
    if (window_may_be_old)
        context->unanswered = 0;
}

ace_window ace_oscore_resume_window(uint64_t received)
{
    ace_window window = {0, 0};
    if (received == 0)
        return window;
    uint64_t bits = 0;
    /*@ loop invariant i <= ACE_WINDOW_SIZE && \forall integer j; 0 <= j < i ==> Bit(bits, j);
        loop assigns i, bits;
        loop variant ACE_WINDOW_SIZE - i;
    */
    for (uint32_t i = 0; i < ACE_WINDOW_SIZE; i++)
        bits = ace_with_bit(bits, i);
    window.top = received - 1;
    window.bits = bits;
    return window;
}

uint64_t ace_oscore_received_to_store(ace_window window, uint64_t stored)
{
    return window.top < stored || window.top >= ACE_SEQUENCE_END ? stored : window.top + 1;
}

uint64_t ace_oscore_bound_to_store(uint64_t next, uint64_t stored, uint64_t clock)
{
    if (next < stored || next >= ACE_SEQUENCE_END)
        return stored;
    if (clock == 0 || clock >= next + ACE_MOST_RESERVED)
        return next + ACE_MOST_RESERVED;
    return clock > next + ACE_LEAST_RESERVED ? clock : next + ACE_LEAST_RESERVED;
}
