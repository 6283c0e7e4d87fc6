/* What every benchmark program needs. */
#ifndef BENCH_BASICS_H
#define BENCH_BASICS_H

#include "adapters/host/bytes.h"

/* Ends the program unless `holds`: a figure for work that went wrong is worth nothing. */
void require(bool holds, const char *what);

#endif
