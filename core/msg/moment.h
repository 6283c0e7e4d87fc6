/* Times and timers, in the form that state holds them. */
#ifndef ACE_MSG_MOMENT_H
#define ACE_MSG_MOMENT_H

#include <acecore/msg.h>

#include "base/inline.h"

#define ACE_AT_ONCE 0u
#define ACE_NO_MOMENT UINT64_MAX

/*@ assigns \nothing;
    ensures TimeOf(\result) == time;
*/
ACE_INLINE ace_moment ace_moment_of(int64_t time);

/*@ assigns \nothing;
    ensures \result == TimeOf(moment);
*/
ACE_INLINE int64_t ace_time_of(ace_moment moment);

/*@ assigns \nothing;
    ensures \result == \min(a, b);
*/
ACE_INLINE ace_moment ace_sooner(ace_moment a, ace_moment b);

/* The whole seconds in a time, or 0 if it is negative. A 32-bit processor needs no library for it. */
/*@ assigns \nothing;
    ensures \result == \max(0, time_ms) / 1000;
*/
int64_t ace_whole_seconds(int64_t time_ms);

/* That much later, or at no moment. */
/*@ assigns \nothing;
    ensures \result == \min(moment + span_ms, ACE_NO_MOMENT);
*/
ace_moment ace_after(ace_moment moment, uint64_t span_ms);

/*@ assigns \nothing; */
ace_timer ace_timer_of(ace_retry retry);

/*@ assigns \nothing; */
ace_retry ace_retry_of(ace_timer timer);

#endif
