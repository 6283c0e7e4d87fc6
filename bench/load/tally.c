#include "bench/load/tally.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/mman.h>
#include <time.h>

#include "bench/common/basics.h"

enum { LONGEST_US = 1000000 };

struct tally {
    int64_t start_us, end_us;
    _Atomic uint64_t answers, repeats;
    _Atomic uint32_t by_latency[LONGEST_US + 1];
};

int64_t now_us(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

tally *tally_start(uint32_t duration_ms)
{
    tally *run = mmap(NULL, sizeof *run, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(run != MAP_FAILED, "there is memory for the latencies");
    run->start_us = now_us();
    run->end_us = run->start_us + 1000 * (int64_t)duration_ms;
    return run;
}

int64_t tally_end_us(const tally *run)
{
    return run->end_us;
}

void tally_answer(tally *run, int64_t latency_us)
{
    run->answers++;
    run->by_latency[latency_us < LONGEST_US ? latency_us : LONGEST_US]++;
}

void tally_repeat(tally *run)
{
    run->repeats++;
}

static uint32_t percentile(const tally *run, uint64_t percent)
{
    uint32_t latency = 0;
    for (uint64_t within = run->by_latency[0]; 100 * within < percent * run->answers;)
        within += run->by_latency[++latency];
    return latency;
}

void tally_print(const tally *run)
{
    int64_t elapsed_us = now_us() - run->start_us;
    uint64_t answers = run->answers, repeats = run->repeats;
    require(answers > 0, "something is answered");
    printf("{\"answers\": %" PRIu64 ", \"repeats\": %" PRIu64 ", \"elapsed_us\": %" PRId64
           ", \"median_us\": %" PRIu32 ", \"p99_us\": %" PRIu32 "}\n",
           answers, repeats, elapsed_us, percentile(run, 50), percentile(run, 99));
}
