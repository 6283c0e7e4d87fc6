/* Looks for pieces of keys in the dead stack and in other memory, and prints each place once.
 *
 * Nothing stands between the core and its port here, so that the optimiser sees them as they ship. The
 * keys are those that undefined.c has noted in the same flow. */
#include <stdio.h>
#include <string.h>

#include "keys.h"
#include "watcher.h"

enum { PIECE = 8, STACK = 1 << 16 };

static key_list known;
static uint8_t dead_stack[STACK];
static const char *found;

/* It calls nothing, and so disturbs only the words where the core's return address was. */
__attribute__((noinline)) static void copy_dead_stack(void)
{
    const volatile uint8_t *top = __builtin_frame_address(0);
    for (size_t i = 0; i < STACK; i++)
        dead_stack[i] = (top - STACK)[i];
}

/* What the watcher and the set-up leave there is not the core's. */
__attribute__((noinline)) static void clear_dead_stack(void)
{
    uint8_t frame[STACK];
    explicit_bzero(frame, sizeof frame);
}

static bool has_piece_of(const known_key *key, const void *memory, size_t size)
{
    for (uint32_t at = 0; at + PIECE <= key->size; at += PIECE) {
        if (memmem(memory, size, key->bytes + at, PIECE))
            return true;
    }
    return false;
}

static void search(const char *what, const void *memory, size_t size)
{
    for (const known_key *key = known.keys; key < known.keys + known.count; key++) {
        if (!has_piece_of(key, memory, size))
            continue;
        const char *line = format("LEFT: %s in %s\n", key->name, what);
        if (!strstr(found, line))
            found = format("%s%s", found, line);
    }
}

void start_watching(const char *flow)
{
    read_keys(&known, flow);
    found = "";
    clear_dead_stack();
}

void stop_watching(const char *flow)
{
    fputs(found, stderr);
    ck_assert_msg(!*found, "%s leaves keys behind", flow);
}

void assert_watched(ace_bytes key)
{
    ck_assert_msg(find_key(&known, key), "a key is not known");
    clear_dead_stack();
}

void is_key(const char *name, ace_bytes key)
{
    (void)name;
    assert_watched(key);
}

void was_drawn(ace_buffer out)
{
    (void)out;
}

__attribute__((noinline)) static void search_dead_stack(const char *call)
{
    size_t unused = 0;
    while (unused < STACK && dead_stack[unused] == 0)
        unused++;
    ck_assert_msg(unused > 0, "the stack is deeper than what is searched");
    search(format("the stack after %s", call), dead_stack + unused, STACK - unused);
}

void returned_from(const char *call)
{
    copy_dead_stack();
    search_dead_stack(call);
    clear_dead_stack();
}

void assert_clean(const char *what, const void *memory, size_t size)
{
    search(what, memory, size);
    clear_dead_stack();
}
