#include "duplicates.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "adapters/host/bytes.h"

/* Nearly every request is new, and an empty bucket says so without a look at any entry. */
enum { BUCKETS = 4 * DUPLICATES_CAPACITY };

typedef struct entry {
    LIST_ENTRY(entry) chain;
    request_key key;
    int64_t expires_ms;
    uint8_t *response; /* NULL while the entry is unused */
    uint32_t size;
} entry;

/* A ring in order of arrival, with hash chains through it. */
struct duplicates {
    entry ring[DUPLICATES_CAPACITY];
    LIST_HEAD(, entry) buckets[BUCKETS];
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

static void forget(entry *slot)
{
    if (!slot->response)
        return;
    LIST_REMOVE(slot, chain);
    release_secret(slot->response, slot->size);
    slot->response = NULL;
}

void duplicates_free(duplicates *cache)
{
    for (size_t i = 0; i < DUPLICATES_CAPACITY; i++)
        forget(&cache->ring[i]);
    free(cache);
}

bool duplicates_find(const duplicates *cache, int64_t now_ms, const request_key *key,
                     ace_bytes *response)
{
    for (entry *at = LIST_FIRST(&cache->buckets[bucket_of(key)]); at; at = LIST_NEXT(at, chain)) {
        if (now_ms < at->expires_ms && same_key(&at->key, key)) {
            *response = (ace_bytes){at->response, at->size};
            return true;
        }
    }
    return false;
}

void duplicates_add(duplicates *cache, int64_t now_ms, const request_key *key, ace_bytes response)
{
    entry *slot = &cache->ring[cache->oldest];
    cache->oldest = (cache->oldest + 1) % DUPLICATES_CAPACITY;
    cache->unsettled++;
    forget(slot);
    *slot = (entry){.key = *key,
                    .expires_ms = now_ms + EXCHANGE_LIFETIME_MS,
                    .response = allocate(response.size, 1),
                    .size = response.size};
    memcpy(slot->response, response.data, response.size);
    LIST_INSERT_HEAD(&cache->buckets[bucket_of(key)], slot, chain);
}

void duplicates_settle(duplicates *cache, bool stand)
{
    for (; !stand && cache->unsettled > 0; cache->unsettled--) {
        cache->oldest = (cache->oldest + DUPLICATES_CAPACITY - 1) % DUPLICATES_CAPACITY;
        forget(&cache->ring[cache->oldest]);
    }
    cache->unsettled = 0;
}
