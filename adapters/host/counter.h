/* The rule for every counter whose key outlasts the process: a number is used only after the clock
 * has passed it, and a counter whose stored value may be out of date goes on from the clock. So no
 * earlier run can have used the next number, whatever became of its files.
 *
 * A counter's clock counts milliseconds from its `origin`, a value of counter_clock. With no usable
 * date, or one that was set back, only the stored value protects. */
#ifndef ADAPTERS_HOST_COUNTER_H
#define ADAPTERS_HOST_COUNTER_H

#include <stdint.h>

/* Milliseconds since 2023, which fit in a Partial IV until 2057. At any other date it is 0. */
int64_t counter_clock(void);

/* The first number that is safe to use. */
uint64_t counter_resume(uint64_t stored, int64_t origin);

/* Call this before a number leaves the process. It waits until the clock has passed that number,
 * unless the clock is over a second behind, and so must have been set back. */
void counter_await(uint64_t number, int64_t origin);

#endif
