/* Putting off the signals that end a process, while it does what must not be left half done. */
#ifndef ADAPTERS_HOST_SIGNALS_H
#define ADAPTERS_HOST_SIGNALS_H

#include "problem.h"

/* From here to the end of the process, they only make `is_undisturbed` false. */
void hold_ending_signals(void);

bool is_undisturbed(problem *why);

#endif
