/* One program holds every harness; the environment variable ACE_HARNESS picks one. */
#ifndef FUZZ_SUPPORT_HARNESS_H
#define FUZZ_SUPPORT_HARNESS_H

#include <stddef.h>
#include <stdint.h>

#include "adapters/host/bytes.h"
#include "fuzz/support/expect.h"

typedef void harness_function(const void *subject, ace_bytes input);

void add_harness(const char *name, harness_function *run, const void *subject);
void print_harnesses(void);

/* Defines the harness `name`, whose body follows and reads `input`. */
#define HARNESS(name)                                                                              \
    static void run_##name(ace_bytes input);                                                       \
    static void call_##name(const void *subject, ace_bytes input)                                  \
    {                                                                                              \
        (void)subject;                                                                             \
        run_##name(input);                                                                         \
    }                                                                                              \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        add_harness(#name, call_##name, NULL);                                                     \
    }                                                                                              \
    static void run_##name(ace_bytes input)

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
