/* Usage: mutate_many SEED COUNT MAX_SIZE FEED_BACK INPUT [OTHER]
 * Calls the mutator as AFL++ does, and prints each result in hex. With FEED_BACK 1, a result is
 * the next input. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../afl.h"
#include "../text.h"

static size_t number(const char *digits)
{
    return strtoul(digits, NULL, 10);
}

/* The input has a block of exactly its size, so that ASan sees a read beyond it. */
static span mutate(void *mutator, const text *input, text *other, size_t max_size)
{
    uint8_t *out = NULL, *copy = malloc(input->size);
    if (copy == NULL)
        abort();
    memcpy(copy, input->data, input->size);
    size_t size = afl_custom_fuzz(mutator, copy, input->size, &out,
                                  other->size > 0 ? other->data : NULL, other->size, max_size);
    free(copy);
    if (out == NULL)
        abort();
    return (span){out, size};
}

int main(int argc, char **argv)
{
    static text input, other;
    if (argc < 6 || !text_set_hex(&input, argv[5]) || (argc > 6 && !text_set_hex(&other, argv[6])))
        return 1;
    void *mutator = afl_custom_init(NULL, (unsigned)number(argv[1]));
    for (size_t left = number(argv[2]); left > 0; left--) {
        span result = mutate(mutator, &input, &other, number(argv[3]));
        for (size_t i = 0; i < result.size; i++)
            printf("%02x", result.data[i]);
        printf("\n");
        if (number(argv[4]) && result.size > 0)
            text_set(&input, result);
    }
    afl_custom_deinit(mutator);
    return 0;
}
