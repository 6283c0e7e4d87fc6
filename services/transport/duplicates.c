#include "duplicates.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

/* Nearly every request is new, and an empty bucket says so without a look at any entry. */
enum { BUCKETS = 4 * DUPLICATES_CAPACITY };

/* Room comes in steps, so that a response can mostly take over that of the one it pushes out. */
enum { ROOM_STEP = 64 };

/* One more than an index into the ring, or 0. Short links keep the buckets in the CPU's cache. */
typedef uint16_t ring_link;
_Static_assert(DUPLICATES_CAPACITY <= UINT16_MAX, "a link reaches every entry");

typedef struct {
    request_key key;
    int64_t expires_ms;
    uint8_t *response;
    uint32_t size, room;
    ring_link next;
    bool is_used;
} entry;

/* A ring in order of arrival, with hash chains through it. */
struct duplicates {
    entry ring[DUPLICATES_CAPACITY];
    ring_link buckets[BUCKETS];
    size_t oldest;
    size_t unsettled; /* the latest ones */
};

static uint64_t fnv1a(uint64_t hash, ace_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.size; i++)
        hash = (hash ^ bytes.data[i]) * 0x100000001b3u;
    return hash;
}

request_key duplicates_key(uint64_t seed, const udp_address *peer, ace_bytes request)
{
    return (request_key){*peer, request.size, fnv1a(fnv1a(seed, address_bytes(peer)), request), 0};
}

static size_t bucket_of(const request_key *key)
{
    return (key->hash ^ key->hash >> 32) % BUCKETS;
}

static bool same_key(const request_key *a, const request_key *b)
{
    return a->hash == b->hash && a->size == b->size && a->session == b->session &&
           same_bytes(address_bytes(&a->peer), address_bytes(&b->peer));
}

duplicates *duplicates_new(void)
{
    return allocate(1, sizeof(duplicates));
}

static void forget(duplicates *cache, size_t index)
{
    entry *slot = &cache->ring[index];
    if (!slot->is_used)
        return;
    ring_link *at = &cache->buckets[bucket_of(&slot->key)];
    while (*at != index + 1)
        at = &cache->ring[*at - 1].next;
    *at = slot->next;
    explicit_bzero(slot->response, slot->size);
    slot->is_used = false;
}

void duplicates_free(duplicates *cache)
{
    for (size_t i = 0; i < DUPLICATES_CAPACITY; i++)
        release_secret(cache->ring[i].response, cache->ring[i].room);
    free(cache);
}

bool duplicates_find(const duplicates *cache, int64_t now_ms, const request_key *key,
                     ace_bytes *response)
{
    for (ring_link at = cache->buckets[bucket_of(key)]; at != 0; at = cache->ring[at - 1].next) {
        const entry *slot = &cache->ring[at - 1];
        if (now_ms < slot->expires_ms && same_key(&slot->key, key)) {
            *response = (ace_bytes){slot->response, slot->size};
            return true;
        }
    }
    return false;
}

static void store_response(entry *slot, ace_bytes response)
{
    uint32_t room = (response.size / ROOM_STEP + 1) * ROOM_STEP;
    if (room != slot->room) {
        free(slot->response);
        slot->response = allocate(room, 1);
        slot->room = room;
    }
    memcpy(slot->response, response.data, response.size);
    slot->size = response.size;
}

void duplicates_add(duplicates *cache, int64_t now_ms, const request_key *key, ace_bytes response)
{
    size_t index = cache->oldest;
    cache->oldest = (index + 1) % DUPLICATES_CAPACITY;
    cache->unsettled++;
    forget(cache, index);
    entry *slot = &cache->ring[index];
    ring_link *bucket = &cache->buckets[bucket_of(key)];
    store_response(slot, response);
    slot->key = *key;
    slot->expires_ms = now_ms + EXCHANGE_LIFETIME_MS;
    slot->is_used = true;
    slot->next = *bucket;
    *bucket = (ring_link)(index + 1);
}

void duplicates_settle(duplicates *cache, bool stand)
{
    for (; !stand && cache->unsettled > 0; cache->unsettled--) {
        cache->oldest = (cache->oldest + DUPLICATES_CAPACITY - 1) % DUPLICATES_CAPACITY;
        forget(cache, cache->oldest);
    }
    cache->unsettled = 0;
}
