#include "fuzz/support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/support/memory.h"
#include "fuzz/support/port.h"

enum { MAX_HARNESSES = 256, MAX_INPUT = 16384 };

typedef struct {
    const char *name;
    harness_function *run;
    const void *subject;
} harness;

static harness harnesses[MAX_HARNESSES];
static size_t harness_count;
static const harness *chosen;

void add_harness(const char *name, harness_function *run, const void *subject)
{
    EXPECT("harness", harness_count < MAX_HARNESSES);
    harnesses[harness_count++] = (harness){name, run, subject};
}

void print_harnesses(void)
{
    for (size_t i = 0; i < harness_count; i++)
        puts(harnesses[i].name);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    const char *name = getenv("ACE_HARNESS");
    for (size_t i = 0; name && i < harness_count; i++) {
        if (strcmp(harnesses[i].name, name) == 0)
            chosen = &harnesses[i];
    }
    if (chosen)
        return 0;
    puts("Set ACE_HARNESS to one of:");
    print_harnesses();
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > MAX_INPUT)
        return 0;
    reset_port();
    chosen->run(chosen->subject, copy((ace_bytes){data, (uint32_t)size}));
    release_all();
    return 0;
}
