/* An OSCORE context whose keys outlast a restart (RFC 8613 section 7.5 and Appendix B.1). */
#ifndef ACECORE_OSCORE_RESTART_H
#define ACECORE_OSCORE_RESTART_H

#include "oscore.h"

/* Call this between verifying a request and protecting its response. If the replay window came from
 * storage that may be old, the request may have been answered before, so the response takes a sequence
 * number in place of the request's nonce (Appendix B.1.2). */
/*@ requires \valid(context);
    assigns context->unanswered;
    ensures nonce: context->unanswered == (window_may_be_old != 0 ? 0 : \old(context->unanswered));
*/
void ace_oscore_guard_nonce(ace_oscore *context, bool window_may_be_old);

/* Gives the replay window to go on with, for a context that stores only `received`: one more than the
 * highest number so far, or 0. All below that count as received too. */
/*@ assigns \nothing;
    ensures resumed: \forall integer number; 0 <= number ==>
      (Seen(\result.top, \result.bits, number) <==> number < received);
    ensures top:     \result.top == \max(received - 1, 0);
*/
ace_window ace_oscore_resume_window(uint64_t received);

/* Gives the `received` that must be stored before a verified request is acted on. It is `stored`
 * itself if that will do. */
/*@ assigns \nothing;
    ensures covers: window.top < ACE_SEQUENCE_END ==> \result == \max(stored, window.top + 1);
*/
uint64_t ace_oscore_received_to_store(ace_window window, uint64_t stored);

/* For each write. A restart waits for the clock to pass what was reserved, so only the lesser count
 * may lie ahead of it. */
#define ACE_LEAST_RESERVED 128u
#define ACE_MOST_RESERVED 4096u

/* Gives the bound that must be stored before the sequence number `next` is used (Appendix B.1.1). It
 * is `stored` itself if that will do, or if the context has no numbers left. `clock` is the number that a
 * restart would now go on from if the stored one were old, or 0 for none. */
/*@ assigns \nothing;
    ensures kept:  \result == stored <==> next < stored || next >= ACE_SEQUENCE_END;
    ensures above: next < ACE_SEQUENCE_END ==> next < \result;
    ensures near:  \result != stored ==> \result <= next + ACE_MOST_RESERVED &&
      (clock != 0 ==> \result <= \max(clock, next + ACE_LEAST_RESERVED));
*/
uint64_t ace_oscore_bound_to_store(uint64_t next, uint64_t stored, uint64_t clock);

#endif
