/* What every benchmark program needs. */
#ifndef BENCH_BASICS_H
#define BENCH_BASICS_H

#include <acecore/base.h>

#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Ends the program unless `holds`: a figure for work that went wrong is worth nothing. */
void require(bool holds, const char *what);

/* Zeroed memory. */
void *allocate(size_t count, size_t size);

ace_bytes text(const char *characters);
bool equal(ace_bytes one, ace_bytes other);

#endif
