#include "clock.h"

#include <time.h>

static int64_t milliseconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t monotonic_ms(void)
{
    return milliseconds(CLOCK_MONOTONIC);
}

int64_t unix_ms(void)
{
    return milliseconds(CLOCK_REALTIME);
}

int64_t unix_seconds(void)
{
    return unix_ms() / 1000;
}

int64_t uptime_ms(void)
{
    return milliseconds(CLOCK_BOOTTIME);
}

int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}
