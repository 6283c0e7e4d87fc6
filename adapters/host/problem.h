/* Why a host function failed, in words for the user. It never holds a key. */
#ifndef ADAPTERS_HOST_PROBLEM_H
#define ADAPTERS_HOST_PROBLEM_H

#include <stdbool.h>

typedef struct {
    char text[1024];
} problem;

__attribute__((format(printf, 2, 3))) void problem_set(problem *why, const char *format, ...);

/* Sets the problem and is false, for `return FAIL(why, ...)`. */
#define FAIL(why, ...) (problem_set(why, __VA_ARGS__), false)

#endif
