/* What version 6 of the AS database adds for counters. */
#define COUNTERS_STEP_6 ""
