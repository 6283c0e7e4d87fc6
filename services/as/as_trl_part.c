/* One device's part of the revocation list. */
#include <stdlib.h>
#include <string.h>

#include "as_rows.h"
#include "as_trl.h"

enum { MOST_HASHES = 1 << 24 }; /* more than Block2 can carry */

bool as_store_trl_serial(as_store *store, int64_t *serial)
{
    *serial = read_settings(store->rows).trl_serial;
    return store_ok(store->rows);
}

bool as_store_trl_kept(as_store *store, int64_t device, ace_trl_span *kept)
{
    row_store *rows = store->rows;
    index_row row = {.device = device};
    *kept = (ace_trl_span){0, 0};
    FOR_EACH_ROW (rows, INDEXES_OF_DEVICE, &row) {
        kept->first = kept->end == 0 ? row.position : kept->first;
        kept->end = one_more(rows, "trl_series", row.position);
    }
    if (!store_ok(rows) || kept->first > kept->end || kept->end - kept->first > AS_MAX_UPDATES)
        return store_damaged(rows, "trl_series");
    if (!has_device(rows, device))
        *kept = (ace_trl_span){0, -1};
    return store_ok(rows);
}

typedef struct {
    int64_t number;
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
} numbered_hash;

typedef struct {
    numbered_hash *items;
    uint32_t count, room;
} hash_list;

static void append_hash(row_store *rows, hash_list *list, int64_t number, ace_bytes hash)
{
    if (list->count == MOST_HASHES) {
        store_damaged(rows, "trl");
        return;
    }
    if (list->count == list->room) {
        list->room = 2 * list->room + 16;
        list->items = enlarge(list->items, list->count, list->room, sizeof *list->items);
    }
    numbered_hash *item = &list->items[list->count++];
    item->number = number;
    copy_field(rows, "hash", hash, ACE_TOKEN_HASH_SIZE, BUFFER_OF(item->hash));
}

static void hand_over(hash_list *list, as_trl *out)
{
    *out = (as_trl){.hashes = allocate((size_t)list->count + 1, ACE_TOKEN_HASH_SIZE)};
    for (uint32_t i = 0; i < list->count; i++, out->size += ACE_TOKEN_HASH_SIZE)
        memcpy(out->hashes + out->size, list->items[i].hash, ACE_TOKEN_HASH_SIZE);
    free(list->items);
}

static void gather(row_store *rows, store_key key, int64_t party, int64_t device, hash_list *list)
{
    entry_row row = {.client = party, .server = party};
    FOR_EACH_ROW (rows, key, &row)
        if (ace_as_sees_hash(device, PARTIES_OF(row), party != device))
            append_hash(rows, list, row.number, row.hash);
}

static int by_number(const void *a, const void *b)
{
    const numbered_hash *first = a, *second = b;
    return (first->number > second->number) - (first->number < second->number);
}

static bool is_sorted(const hash_list *list)
{
    for (uint32_t i = 1; i < list->count; i++)
        if (list->items[i - 1].number > list->items[i].number)
            return false;
    return true;
}

bool as_store_trl(as_store *store, int64_t device, as_trl *out)
{
    row_store *rows = store->rows;
    hash_list list = {0};
    gather(rows, ENTRIES_OF_CLIENT, device, device, &list);
    gather(rows, ENTRIES_OF_SERVER, device, device, &list);
    member_row row = {.member = device};
    FOR_EACH_ROW (rows, MEMBERSHIPS, &row)
        gather(rows, ENTRIES_OF_SERVER, row.audience, device, &list);
    if (list.items && !is_sorted(&list))
        qsort(list.items, list.count, sizeof *list.items, by_number);
    hand_over(&list, out);
    return store_ok(rows);
}

/* True if the update adds its hashes. */
static bool gather_update(row_store *rows, int64_t device, int64_t position, hash_list *list)
{
    index_row index = {.device = device, .position = position};
    if (!store_find(rows, INDEX_BY_POSITION, &index))
        return store_damaged(rows, "trl_series");
    update_row row = {.device = device, .serial = index.serial};
    FOR_EACH_ROW (rows, UPDATES_OF_CHANGE, &row)
        append_hash(rows, list, 0, row.hash);
    return row.added != 0;
}

bool as_store_trl_updates(as_store *store, int64_t device, ace_trl_span span, as_trl *out)
{
    hash_list list = {0};
    bool adds[AS_MAX_UPDATES];
    uint32_t ends[AS_MAX_UPDATES], count = 0;
    for (; count < AS_MAX_UPDATES && count < span.end - span.first; count++) {
        adds[count] = gather_update(store->rows, device, span.end - 1 - count, &list);
        ends[count] = list.count * ACE_TOKEN_HASH_SIZE;
    }
    hand_over(&list, out);
    out->update_count = count;
    for (uint32_t i = 0, start = 0; i < count; start = ends[i++])
        *(adds[i] ? &out->updates[i].added : &out->updates[i].removed) =
            (ace_bytes){out->hashes + start, ends[i] - start};
    return store_ok(store->rows);
}
