#include "reply_cache.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "tables.h"

/* Room comes in steps, so that a response can mostly take over that of the one it pushes out. */
enum { WAYS = 8, ROOM_STEP = 64 };

typedef struct {
    uint8_t *data;
    uint32_t size, room;
    uint64_t batch;
} held_reply;

struct reply_cache {
    ace_replies replies;
    uint64_t batch;
    held_reply held[ACE_REPLY_KINDS][CACHED_REPLIES];
};

reply_cache *reply_cache_new(void)
{
    reply_cache *cache = allocate(1, sizeof *cache);
    cache->replies =
        (ace_replies){table_new(CACHED_REPLIES, WAYS), table_new(CACHED_REPLIES, WAYS),
                      table_new(CACHED_REPLIES, WAYS), table_new(CACHED_REPLIES, WAYS)};
    return cache;
}

static ace_table table_of(const reply_cache *cache, uint32_t kind)
{
    return kind == ACE_REPLY_UNVERIFIED ? cache->replies.unverified
           : kind == ACE_REPLY_SAFE     ? cache->replies.safe
                                        : cache->replies.unsafe;
}

void reply_cache_free(reply_cache *cache)
{
    for (uint32_t kind = 0; kind < ACE_REPLY_KINDS; kind++) {
        for (size_t i = 0; i < CACHED_REPLIES; i++)
            release_secret(cache->held[kind][i].data, cache->held[kind][i].room);
        free(table_of(cache, kind).places);
    }
    free(cache->replies.latest.places);
    free(cache);
}

bool reply_cache_find(const reply_cache *cache, int64_t now_ms, const ace_request_name *name,
                      ace_bytes *response)
{
    ace_reply_place at = ace_replies_recall(cache->replies, now_ms, *name);
    if (at.place == ACE_NOWHERE)
        return false;
    const held_reply *held = &cache->held[at.kind][at.place];
    *response = (ace_bytes){held->data, held->size};
    return true;
}

void reply_cache_add(reply_cache *cache, int64_t now_ms, const ace_request_name *name,
                     const ace_event *event, ace_bytes response)
{
    ace_reply_place at = ace_replies_keep(cache->replies, now_ms, *name, event->secured,
                                          event->request.code, response.size);
    held_reply *held = &cache->held[at.kind][at.place];
    uint32_t room = (response.size / ROOM_STEP + 1) * ROOM_STEP;
    if (room != held->room) {
        release_secret(held->data, held->room);
        *held = (held_reply){.data = allocate(room, 1), .room = room};
    }
    memcpy(held->data, response.data, response.size);
    memset(held->data + response.size, 0, room - response.size);
    held->size = response.size;
    held->batch = cache->batch;
}

void reply_cache_settle(reply_cache *cache, bool stand)
{
    for (uint32_t kind = 0; !stand && kind < ACE_REPLY_KINDS; kind++)
        for (uint32_t i = 0; i < CACHED_REPLIES; i++)
            if (cache->held[kind][i].batch == cache->batch)
                ace_table_release(table_of(cache, kind), i);
    cache->batch++;
}
