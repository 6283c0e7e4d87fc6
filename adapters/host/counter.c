#include "counter.h"

#include <errno.h>
#include <time.h>

#include "clock.h"

#define YEAR_2023_MS INT64_C(1672531200000)

/* A Partial IV has 40 bits. A wrong date must leave a counter enough of them to go on with. */
#define CLOCK_END ((INT64_C(1) << 40) - (INT64_C(1) << 32))

enum { LONGEST_WAIT_MS = 1000 };

int64_t counter_clock(void)
{
    int64_t now = unix_ms() - YEAR_2023_MS;
    return now > 0 && now < CLOCK_END ? now : 0;
}

/* The lowest number that the clock has not passed. */
static uint64_t reached(int64_t now, int64_t origin)
{
    return now > 0 && now > origin ? (uint64_t)now - (uint64_t)origin : 0;
}

uint64_t counter_resume(uint64_t stored, int64_t origin)
{
    uint64_t least = reached(counter_clock(), origin);
    return stored > least ? stored : least;
}

void counter_await(uint64_t number, int64_t origin)
{
    int64_t now = counter_clock();
    uint64_t limit = reached(now, origin);
    if (now == 0 || now < origin || number < limit || number - limit + 1 >= LONGEST_WAIT_MS)
        return;
    struct timespec rest = {.tv_nsec = (long)(number - limit + 1) * 1000000};
    while (nanosleep(&rest, &rest) != 0 && errno == EINTR)
        continue;
}
