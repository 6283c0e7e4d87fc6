#include "msg/moment.h"

#include "base/numbers.h"

#define MOMENT_ZERO 0x8000000000000000u

ace_moment ace_moment_of(int64_t time)
{
    return time < 0 ? (uint64_t)(time + INT64_MAX + 1) : (uint64_t)time + MOMENT_ZERO;
}

int64_t ace_time_of(ace_moment moment)
{
    return moment < MOMENT_ZERO ? (int64_t)moment - INT64_MAX - 1 : (int64_t)(moment - MOMENT_ZERO);
}

ace_moment ace_sooner(ace_moment a, ace_moment b)
{
    return a < b ? a : b;
}

int64_t ace_whole_seconds(int64_t time_ms)
{
    return time_ms > 0 ? (int64_t)ace_thousandth((uint64_t)time_ms) : 0;
}

ace_moment ace_after(ace_moment moment, uint64_t span_ms)
{
    return span_ms < ACE_NO_MOMENT - moment ? moment + span_ms : ACE_NO_MOMENT;
}

ace_timer ace_timer_of(ace_retry retry)
{
    ace_timer timer = {retry.transmissions, retry.timeout_ms, ace_moment_of(retry.due_ms)};
    return timer;
}

ace_retry ace_retry_of(ace_timer timer)
{
    ace_retry retry = {timer.transmissions < ACE_MAX_TRANSMISSIONS ? (uint32_t)timer.transmissions
                                                                   : ACE_MAX_TRANSMISSIONS,
                       timer.timeout_ms, ace_time_of(timer.due)};
    return retry;
}
