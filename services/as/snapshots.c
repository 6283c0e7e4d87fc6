#include "snapshots.h"

#include <stdlib.h>
#include <sys/queue.h>

#include "adapters/host/bytes.h"

typedef struct entry {
    TAILQ_ENTRY(entry) chain;
    snapshot_key key;
    int64_t expires_ms, in_use_until_ms;
    snapshot held;
} entry;

struct snapshots {
    snapshot_limits limits;
    TAILQ_HEAD(, entry) entries; /* the idlest comes first */
    size_t bytes;
    uint32_t count;
};

snapshots *snapshots_new(snapshot_limits limits)
{
    snapshots *table = allocate(1, sizeof *table);
    table->limits = limits;
    TAILQ_INIT(&table->entries);
    return table;
}

static void forget(snapshots *table, entry *kept)
{
    TAILQ_REMOVE(&table->entries, kept, chain);
    table->bytes -= kept->held.body.size;
    table->count--;
    free(kept->held.body.data);
    free(kept);
}

void snapshots_expire(snapshots *table, int64_t now_ms)
{
    for (entry *each = TAILQ_FIRST(&table->entries), *next; each && each->expires_ms <= now_ms;
         each = next) {
        next = TAILQ_NEXT(each, chain);
        forget(table, each);
    }
}

void snapshots_free(snapshots *table)
{
    snapshots_expire(table, INT64_MAX);
    free(table);
}

static entry *find(const snapshots *table, snapshot_key key)
{
    entry *each = TAILQ_FIRST(&table->entries);
    while (each && !same_bytes(BYTES_OF(each->key), BYTES_OF(key)))
        each = TAILQ_NEXT(each, chain);
    return each;
}

const snapshot *snapshots_use(snapshots *table, int64_t now_ms, snapshot_key key)
{
    entry *kept = find(table, key);
    if (!kept)
        return NULL;
    kept->expires_ms = now_ms + SNAPSHOT_LIFETIME_MS;
    kept->in_use_until_ms = now_ms + SNAPSHOT_IN_USE_MS;
    TAILQ_REMOVE(&table->entries, kept, chain);
    TAILQ_INSERT_TAIL(&table->entries, kept, chain);
    return &kept->held;
}

bool snapshots_is_in_use(const snapshots *table, int64_t now_ms, snapshot_key key)
{
    const entry *kept = find(table, key);
    return kept && now_ms < kept->in_use_until_ms;
}

void snapshots_drop(snapshots *table, snapshot_key key)
{
    entry *kept = find(table, key);
    if (kept)
        forget(table, kept);
}

/* A device that has its share gives up its idlest, and one that is in use only if all are. */
static void keep_to_share(snapshots *table, int64_t now_ms, int64_t device)
{
    entry *idlest = NULL;
    uint32_t count = 0;
    for (entry *each = TAILQ_FIRST(&table->entries); each; each = TAILQ_NEXT(each, chain)) {
        if (each->key.device != device) /* NOLINT: what was freed has left the chain */
            continue;
        count++;
        if (!idlest || (now_ms < idlest->in_use_until_ms && now_ms >= each->in_use_until_ms))
            idlest = each;
    }
    if (idlest && count >= table->limits.per_device)
        forget(table, idlest);
}

static bool has_room(const snapshots *table, uint32_t size)
{
    return table->count == 0 ||
           (table->count < table->limits.count && table->bytes + size <= table->limits.bytes);
}

bool snapshots_keep(snapshots *table, int64_t now_ms, snapshot_key key, const snapshot *made)
{
    snapshots_drop(table, key);
    keep_to_share(table, now_ms, key.device);
    for (entry *each = TAILQ_FIRST(&table->entries), *next;
         each && !has_room(table, made->body.size); each = next) {
        next = TAILQ_NEXT(each, chain);
        if (now_ms >= each->in_use_until_ms)
            forget(table, each);
    }
    if (!has_room(table, made->body.size))
        return false;
    entry *kept = allocate(1, sizeof *kept);
    *kept = (entry){.key = key, .expires_ms = now_ms + SNAPSHOT_LIFETIME_MS, .held = *made};
    TAILQ_INSERT_TAIL(&table->entries, kept, chain);
    table->bytes += made->body.size;
    table->count++;
    return true;
}
