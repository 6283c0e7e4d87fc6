#include "support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/msan/poison.h"

/* Keeps every allocation reachable, so that none counts as a leak. */
typedef struct kept {
    struct kept *next;
    void *memory;
} kept;

static kept *volatile all_kept;

static void *keep(void *memory)
{
    kept *entry = malloc(sizeof *entry);
    if (!memory || !entry)
        abort();
    *entry = (kept){.next = all_kept, .memory = memory};
    all_kept = entry;
    return memory;
}

void *reserve(size_t size)
{
    return keep(calloc(size > 0 ? size : 1, 1));
}

void *unset(size_t size)
{
    return poisoned(reserve(size), size);
}

ace_buffer room(uint32_t size)
{
    uint8_t *data = unset(size);
    return (ace_buffer){.data = size > 0 ? data : data + 1, .size = size};
}

const char *format(const char *pattern, ...)
{
    char *result = NULL;
    va_list arguments;
    va_start(arguments, pattern);
    int size = vasprintf(&result, pattern, arguments);
    va_end(arguments);
    return keep(size < 0 ? NULL : result);
}

const char *repeat(const char *piece, uint32_t times)
{
    char *result = reserve(strlen(piece) * times + 1);
    for (char *end = result; times > 0; times--)
        end = stpcpy(end, piece);
    return result;
}

const char *describe(ace_status status)
{
    return format("%s (%u)", ace_status_name(status), status);
}

static uint8_t hex_byte(const char *digits)
{
    char pair[3] = {digits[0], digits[1], 0};
    if (strspn(pair, "0123456789abcdefABCDEF") != 2)
        ck_abort_msg("not hex: %.20s", digits);
    return (uint8_t)strtoul(pair, NULL, 16);
}

ace_bytes unhex(const char *digits)
{
    ace_buffer out = room(strlen(digits));
    uint32_t size = 0;
    bool quoted = false;
    for (; *digits; digits++) {
        if (*digits == '\'')
            quoted = !quoted;
        else if (quoted)
            out.data[size++] = *digits;
        else if (*digits != ' ')
            out.data[size++] = hex_byte(digits++);
    }
    return written(out, size);
}

const char *spell(ace_bytes bytes)
{
    char *digits = reserve(2 * (size_t)bytes.size + 1);
    for (size_t i = 0; i < bytes.size; i++) {
        digits[2 * i] = "0123456789abcdef"[bytes.data[i] / 16];
        digits[2 * i + 1] = "0123456789abcdef"[bytes.data[i] % 16];
    }
    return digits;
}

static ace_buffer copy(const uint8_t *data, uint32_t size)
{
    ace_buffer out = room(size);
    if (size > 0)
        memcpy(out.data, data, size);
    return out;
}

ace_bytes prefix(ace_bytes bytes, uint32_t size)
{
    if (size > bytes.size)
        ck_abort_msg("%u bytes out of %u", size, bytes.size);
    return (ace_bytes){.data = copy(bytes.data, size).data, .size = size};
}

ace_bytes text(const char *string)
{
    ace_bytes view = {.data = (const uint8_t *)string, .size = strlen(string)};
    return prefix(view, view.size);
}

ace_bytes written(ace_buffer buffer, uint32_t size)
{
    return prefix((ace_bytes){.data = buffer.data, .size = buffer.size}, size);
}

ace_bytes flipped(ace_bytes bytes, uint32_t bit)
{
    ace_buffer out = copy(bytes.data, bytes.size);
    out.data[bit / 8] ^= 1u << bit % 8;
    return written(out, out.size);
}

bool same(ace_bytes a, ace_bytes b)
{
    return strcmp(spell(a), spell(b)) == 0;
}

bool contains(ace_bytes whole, ace_bytes part)
{
    return memmem(whole.data, whole.size, part.data, part.size) != NULL;
}

uint32_t draw(uint64_t *state, uint32_t bound)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*state >> 33) % bound;
}

int main(int argc, char **argv)
{
    Suite *suite = suite_create(argc > 0 ? basename(argv[0]) : "core");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 60);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
