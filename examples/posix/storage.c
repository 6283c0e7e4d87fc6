/* The board's keys and number, on a POSIX host. DEVICE_CONFIG names a file that `acecore as add-rs`
 * or `add-client` wrote, and the number is kept beside it. */
#include "board.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FORMAT "acecore example 1: %020" PRIu64 "\n"
enum { DIGITS_AT = sizeof "acecore example 1: " - 1, STORED_SIZE = DIGITS_AT + 21 };

static _Noreturn void fail(const char *subject, const char *cause)
{
    fprintf(stderr, "%s: %s\n", subject, cause);
    exit(2);
}

static void name_file(char *path, const char *suffix)
{
    const char *config = getenv("DEVICE_CONFIG");
    if (!config || snprintf(path, PATH_MAX, "%s%s", config, suffix) >= PATH_MAX)
        fail("DEVICE_CONFIG", "set this to the device's configuration file");
}

static ace_bytes keep_hex(const char *name, const char *digits)
{
    static uint8_t pool[256];
    static uint32_t used;
    size_t count = strspn(digits, "0123456789abcdef");
    if (count % 2 != 0 || count != strcspn(digits, "\r\n") || count / 2 > sizeof pool - used)
        fail(name, "not lower-case hex, or too long");
    ace_bytes key = {pool + used, (uint32_t)count / 2};
    for (size_t i = 0; i < count; i += 2)
        pool[used++] = (uint8_t)strtoul((char[]){digits[i], digits[i + 1], 0}, NULL, 16);
    return key;
}

ace_bytes board_key(const char *name)
{
    char path[PATH_MAX], line[1024];
    name_file(path, "");
    FILE *file = fopen(path, "r");
    if (!file)
        fail(path, strerror(errno));
    size_t size = strlen(name);
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, name, size) == 0 && strncmp(line + size, " = ", 3) == 0) {
            fclose(file);
            return keep_hex(name, line + size + 3);
        }
    }
    fail(name, "not in the configuration file");
}

uint64_t board_load(void)
{
    char path[PATH_MAX], stored[STORED_SIZE + 2] = {0}, expected[sizeof stored];
    name_file(path, ".number");
    FILE *file = fopen(path, "r");
    if (!file && errno == ENOENT)
        return 0;
    if (!file)
        fail(path, strerror(errno));
    size_t size = fread(stored, 1, sizeof stored - 1, file);
    fclose(file);
    uint64_t number = strtoull(stored + DIGITS_AT, NULL, 10);
    snprintf(expected, sizeof expected, FORMAT, number);
    if (size != STORED_SIZE || strcmp(stored, expected) != 0)
        fail(path, "damaged");
    return number;
}

/* The text always has one length, so it is overwritten in place, as a word of flash would be. */
bool board_store(uint64_t number)
{
    char path[PATH_MAX];
    name_file(path, ".number");
    int file = open(path, O_WRONLY | O_CREAT | O_SYNC, 0600);
    if (file < 0)
        return false;
    bool written = dprintf(file, FORMAT, number) == STORED_SIZE;
    return close(file) == 0 && written;
}
