#include "responder_memory.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/udp/address.h"

enum { REPLY_WAYS = 8, SHORT_RESPONSE = 62, SEPARATE_RESPONSES = 128, OPTIONS_ROOM = 1024 };

/* Four for each observer that there may be. */
enum { ID_COUNTERS = 16384, ID_WAYS = 16 };

/* A protected response has a header and outer options beside what the core can decrypt. */
enum { RESPONSE_ROOM = 192 + ACE_MAX_MESSAGE, KEPT_ROOM = OPTIONS_ROOM + ACE_MAX_UNFRAGMENTED };

enum { WIPED_AT_ONCE = 4096 };

ace_responder responder_sized(uint32_t block_size, uint32_t max_observers)
{
    ace_part replies = {.count = CACHED_REPLIES, .room = RESPONSE_ROOM, .ways = REPLY_WAYS};
    ace_part kept = {.count = OUTER_TRANSFERS, .room = KEPT_ROOM, .share = TRANSFERS_PER_SENDER};
    ace_part uploads = kept;
    uploads.room = ACE_MAX_UNFRAGMENTED;
    return (ace_responder){
        .block_size = block_size,
        .out.room = UDP_MAX_SEND,
        .options.room = OPTIONS_ROOM,
        .unverified = replies,
        .safe = replies,
        .unsafe = replies,
        .short_responses = {.count = ACE_REPLY_KINDS * CACHED_REPLIES, .room = SHORT_RESPONSE},
        .latest = {.count = CACHED_REPLIES, .ways = REPLY_WAYS},
        .message_ids = {.count = ID_COUNTERS, .ways = ID_WAYS},
        .transfers = {uploads, kept, kept},
        .separates = {.count = SEPARATE_RESPONSES, .room = RESPONSE_ROOM},
        .observers = {
            .count = max_observers, .room = RESPONSE_ROOM, .share = OBSERVERS_PER_CONTEXT}};
}

void responder_allocate(ace_responder *responder)
{
    ace_pool *pool = &responder->pool;
    pool->place_count = pool->places_needed;
    pool->byte_count = pool->bytes_needed;
    pool->places = allocate(pool->place_count, sizeof *pool->places);
    pool->bytes = allocate(pool->byte_count, 1);
    responder->state = allocate(1, sizeof *responder->state);
    responder->timers = allocate(responder->separates.count, sizeof *responder->timers);
    responder->entries = allocate(responder->observers.count, sizeof *responder->entries);
}

/* Writing to a page that is still zero would make it take memory. */
static void wipe_used_pages(uint8_t *bytes, size_t count)
{
    static const uint8_t zeroes[WIPED_AT_ONCE];
    for (size_t at = 0; at < count; at += WIPED_AT_ONCE) {
        size_t size = count - at < WIPED_AT_ONCE ? count - at : WIPED_AT_ONCE;
        if (memcmp(bytes + at, zeroes, size) != 0)
            explicit_bzero(bytes + at, size);
    }
}

void responder_free(ace_responder *responder)
{
    wipe_used_pages(responder->pool.bytes, responder->pool.byte_count);
    free(responder->pool.bytes);
    free(responder->pool.places);
    release_secret(responder->state, sizeof *responder->state);
    free(responder->timers);
    free(responder->entries);
}
