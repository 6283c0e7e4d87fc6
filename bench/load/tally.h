/* The latencies of one run. */
#ifndef BENCH_TALLY_H
#define BENCH_TALLY_H

#include <stdint.h>

typedef struct tally tally;

int64_t now_us(void);

/* Starts a run. Forked processes share the tally. */
tally *tally_start(uint32_t duration_ms);
int64_t tally_end_us(const tally *run);

void tally_answer(tally *run, int64_t latency_us);
void tally_repeat(tally *run);

/* Prints one JSON object. */
void tally_print(const tally *run);

#endif
