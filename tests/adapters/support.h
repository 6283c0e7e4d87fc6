#ifndef TESTS_ADAPTERS_SUPPORT_H
#define TESTS_ADAPTERS_SUPPORT_H

#include <check.h>

#include "adapters/host/bytes.h"

/* Each test program defines this; support.c runs what it adds. */
void add_tests(TCase *tests);

/* The bytes stay valid until the test ends. */
ace_bytes hex(const char *digits);

#define assert_bytes(actual, expected) ck_assert(same_bytes(actual, expected))

#endif
