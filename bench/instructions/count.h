/* Counts instructions, when the program runs under callgrind as bench/instructions.py starts it. */
#ifndef BENCH_COUNT_H
#define BENCH_COUNT_H

#include "bench/common/basics.h"

/* Each figure is the mean of this many runs. */
enum { RUNS = 50 };

void start_row(void);

/* Only what happens inside this call is counted. */
void counted(void (*work)(void *), void *state);

/* Writes the counts since start_row under this name. */
void end_row(const char *name);

void count_decoding(void);
void count_protection(void);
void count_admission(void);
void count_growth(void);
void count_worst_inputs(void);

#endif
