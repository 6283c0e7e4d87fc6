/* `held` counts the updates that a server has received, or that its full list summed up. */
#include "as_followers.h"

#include <stdlib.h>
#include <string.h>

#include "as_rows.h"

static bool is_news(follower_row before, follower_row after)
{
    return after.held != before.held || after.is_prompt != before.is_prompt ||
           before.heard_at <= after.heard_at - AS_HEARD_EVERY_S / 2 ||
           before.heard_at >= after.heard_at + AS_HEARD_EVERY_S / 2;
}

bool as_store_note_progress(as_store *store, int64_t device, as_progress progress)
{
    row_store *rows = store->rows;
    follower_row before = {.device = device};
    bool is_known = store_find(rows, FOLLOWER_BY_DEVICE, &before);
    follower_row after = before;
    after.heard_at = progress.heard_at;
    if (progress.received.first <= before.held)
        after.held = higher(before.held, progress.received.end);
    if (progress.promptness != AS_PROMPT_AS_BEFORE)
        after.is_prompt = progress.promptness == AS_PROMPT;
    if (is_known && is_news(before, after))
        store_update(rows, FOLLOWER_BY_DEVICE, &before,
                     FIELD(follower_row, held) | FIELD(follower_row, heard_at) |
                         FIELD(follower_row, is_prompt),
                     &after);
    if (!is_known && store_count(rows, SERVER_BY_DEVICE, &(server_row){.device = device}) > 0)
        store_insert(rows, FOLLOWERS, &after);
    return store_ok(rows);
}

static bool lags(row_store *rows, int64_t serial, follower_row *follower)
{
    server_row server = {.device = follower->device};
    if (!store_find(rows, SERVER_BY_DEVICE, &server) || !server.rfc9770_form ||
        has_group(rows, server.device))
        return false;
    store_find(rows, FOLLOWER_BY_DEVICE, follower);
    index_row index = {.device = server.device};
    FOR_EACH_ROW (rows, INDEXES_OF_DEVICE, &index)
        if (index.serial == serial)
            return follower->held <= index.position;
    return false;
}

typedef struct {
    char name[AS_MAX_NAME + 1];
    follower_row follower;
} named_follower;

static int by_name(const void *a, const void *b)
{
    return strcmp(((const named_follower *)a)->name, ((const named_follower *)b)->name);
}

bool as_store_laggards(as_store *store, int64_t serial, as_laggard_reader *take, void *state)
{
    row_store *rows = store->rows;
    size_t count = 0, room = 1;
    named_follower *all = allocate(room, sizeof *all);
    for (update_row row = {.serial = serial}; store_find(rows, UPDATES_AFTER_DEVICE, &row);) {
        all[count].follower = (follower_row){.device = row.device};
        if (!lags(rows, serial, &all[count].follower))
            continue;
        copy_text(rows, "name", read_device(rows, row.device).name, BUFFER_OF(all[count].name));
        if (++count == room)
            all = enlarge(all, count, room *= 2, sizeof *all);
    }
    qsort(all, count, sizeof *all, by_name);
    for (const named_follower *each = all; store_ok(rows) && each < all + count; each++)
        take(state, (as_laggard){text_bytes(each->name), each->follower.heard_at,
                                 each->follower.is_prompt});
    free(all);
    return store_ok(rows);
}
