#include "bench/instructions/count.h"

#include <stdio.h>
#include <valgrind/callgrind.h>

static unsigned runs;

void start_row(void)
{
    runs = 0;
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_ZERO_STATS;
}

void counted(void (*work)(void *), void *state)
{
    work(state);
    runs++;
}

void end_row(const char *name)
{
    char label[80];
    (void)snprintf(label, sizeof label, "%s %u", name, runs);
    CALLGRIND_DUMP_STATS_AT(label);
    CALLGRIND_STOP_INSTRUMENTATION;
}
