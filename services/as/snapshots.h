/* The long answers of the revocation list that devices are fetching from the AS. Each stays as it was at its
 * first block, so it arrives although the list changes meanwhile, and is built only once. */
#ifndef SERVICES_AS_SNAPSHOTS_H
#define SERVICES_AS_SNAPSHOTS_H

#include <acecore/as_revocation.h>
#include <stddef.h>

typedef struct {
    int64_t device, diff, cursor;
} snapshot_key;

typedef struct {
    ace_trl_answer answer;
    ace_buffer body; /* on the heap */
    uint8_t etag[8];
    uint32_t hash_count;
} snapshot;

typedef struct {
    size_t bytes; /* a single snapshot may be larger */
    uint32_t count, per_device;
} snapshot_limits;

/* One is in use for this long after a later block was asked for, and is then kept if there is room. */
enum { SNAPSHOT_IN_USE_MS = 10000, SNAPSHOT_LIFETIME_MS = 120000 };

typedef struct snapshots snapshots;

snapshots *snapshots_new(snapshot_limits limits);
void snapshots_free(snapshots *table);

/* For a later block. NULL if there is none. The result lasts until the table next changes. */
const snapshot *snapshots_use(snapshots *table, int64_t now_ms, snapshot_key key);

bool snapshots_is_in_use(const snapshots *table, int64_t now_ms, snapshot_key key);

/* Takes over the body, in place of any with this key. It pushes out no other device's snapshot that
 * is in use, and is false if it would have to; the body is then still the caller's. */
bool snapshots_keep(snapshots *table, int64_t now_ms, snapshot_key key, const snapshot *made);

void snapshots_drop(snapshots *table, snapshot_key key);
void snapshots_expire(snapshots *table, int64_t now_ms);

#endif
