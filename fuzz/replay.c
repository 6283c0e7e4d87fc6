/* Runs files through a harness, with no fuzzer. `--list` names the harnesses. */
#include <stdio.h>
#include <string.h>

#include "fuzz/support/harness.h"

static bool replay(const char *path)
{
    static uint8_t input[1 << 20];
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return false;
    }
    size_t size = fread(input, 1, sizeof input, file);
    fclose(file);
    fprintf(stderr, "Running %s\n", path);
    LLVMFuzzerTestOneInput(input, size);
    return true;
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "--list") == 0) {
        print_harnesses();
        return 0;
    }
    LLVMFuzzerInitialize(&argc, &argv);
    for (int i = 1; i < argc; i++) {
        if (!replay(argv[i]))
            return 2;
    }
    return 0;
}
