/* Bytes and assertions for every suite. Whatever a helper returns lasts until the test ends, and
 * has an allocation of exactly its size, so that AddressSanitizer sees any overrun. */
#ifndef TESTS_CORE_SUPPORT_H
#define TESTS_CORE_SUPPORT_H

#include <acecore/base.h>
#include <check.h>
#include <stddef.h>

/* Each test program defines this; support.c runs what it adds. */
void add_tests(TCase *tests);

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define LIKE_PRINTF __attribute__((format(printf, 1, 2)))

/* Runs `test` once for each row, with its index in `_i`. */
#define add_table(tests, test, table) tcase_add_loop_test(tests, test, 0, COUNT(table))

#define assert_bytes(actual, expected) ck_assert_str_eq(spell(actual), spell(expected))
#define assert_status(actual, expected) ck_assert_str_eq(describe(actual), describe(expected))

/* Zeroed memory. */
__attribute__((returns_nonnull)) void *reserve(size_t size);

/* Memory that needs no initialising. Under MemorySanitizer it counts as having none. */
__attribute__((returns_nonnull)) void *unset(size_t size);
ace_buffer room(uint32_t size);

LIKE_PRINTF const char *format(const char *pattern, ...);
const char *repeat(const char *piece, uint32_t times);
const char *describe(ace_status status);

/* Reads pairs of hex digits and 'quoted text', with any spaces between them. */
ace_bytes unhex(const char *digits);
#define hex(...) unhex(format(__VA_ARGS__))
const char *spell(ace_bytes bytes);

ace_bytes text(const char *string);
ace_bytes prefix(ace_bytes bytes, uint32_t size);
ace_bytes written(ace_buffer buffer, uint32_t size);
ace_bytes flipped(ace_bytes bytes, uint32_t bit);
bool same(ace_bytes a, ace_bytes b);
bool contains(ace_bytes whole, ace_bytes part);

/* A number below `bound`, from a sequence that `state` alone decides. */
uint32_t draw(uint64_t *state, uint32_t bound);

#endif
