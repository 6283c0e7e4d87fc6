#include "revoked_room.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

/* The core and the state file know a hash by its tag: the seven bytes after the first, plus one. The
 * file has the newest first, each in two big-endian words, of which the second holds 30 bits. */
enum { TAG_BYTES = 7, LOW_BITS = 30, SHA_256 = 1 };

/* Buckets fill unevenly, so a room starts a quarter full. */
enum { SLACK = 4, MOST_SLACK = 32 };

typedef struct {
    uint64_t *tags;
    size_t count, capacity;
} tag_list;

struct revoked_room {
    ace_rs *rs;
    ace_rs_config *config;
    mark_file *file;
    tag_list known; /* the earliest first */
    tag_list listed;
    bool is_in_list, is_stored;
};

static void append(tag_list *list, uint64_t tag)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + ACE_REVOKED_BUCKET;
        uint64_t *larger = allocate(list->capacity, sizeof *larger);
        if (list->count > 0)
            memcpy(larger, list->tags, list->count * sizeof *larger);
        free(list->tags);
        list->tags = larger;
    }
    list->tags[list->count++] = tag;
}

static void clear(tag_list *list)
{
    free(list->tags);
    *list = (tag_list){0};
}

static uint64_t tag_of(ace_bytes hash)
{
    uint64_t number = 0;
    for (size_t i = 1; i <= TAG_BYTES; i++)
        number = number << 8 | hash.data[i];
    return number + 1;
}

/* False if another hash would have to give way. */
static bool enter(revoked_room *room, uint64_t tag)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE] = {SHA_256};
    for (size_t i = 1; i <= TAG_BYTES; i++)
        hash[i] = (uint8_t)((tag - 1) >> 8 * (TAG_BYTES - i));
    if (ace_rs_room_for(room->rs, BYTES_OF(hash)) == ACE_HASH_DISPLACES)
        return false;
    ace_rs_revoke(room->rs, BYTES_OF(hash));
    return true;
}

static bool refill(revoked_room *room, size_t buckets, bool is_indexed)
{
    ace_rs_config *config = room->config;
    free(config->revoked);
    config->revoked_count = (uint32_t)(buckets * ACE_REVOKED_BUCKET);
    config->revoked = allocate(config->revoked_count, sizeof(ace_revoked));
    config->revoked_indexed = is_indexed;
    size_t entered = 0;
    while (entered < room->known.count && enter(room, room->known.tags[entered]))
        entered++;
    return entered == room->known.count;
}

/* Hashes that crowd into one bucket at every size, as real ones do not, get a room with no index. */
static void rebuild(revoked_room *room)
{
    size_t full_buckets = room->known.count / ACE_REVOKED_BUCKET + 1;
    for (size_t slack = SLACK; slack <= MOST_SLACK; slack *= 2)
        if (refill(room, slack * full_buckets + 1, true))
            return;
    refill(room, 2 * full_buckets, false);
}

revoked_room *revoked_room_load(ace_rs *rs, ace_rs_config *config, mark_file *file)
{
    revoked_room *room = allocate(1, sizeof *room);
    *room = (revoked_room){.rs = rs, .config = config, .file = file, .is_stored = true};
    ace_bytes stored = mark_file_revoked(file);
    for (uint32_t end = stored.size; end >= REVOKED_ENTRY_SIZE; end -= REVOKED_ENTRY_SIZE) {
        uint32_t words[2];
        memcpy(words, stored.data + end - sizeof words, sizeof words);
        append(&room->known, ((uint64_t)be32toh(words[0]) << LOW_BITS) + be32toh(words[1]));
    }
    rebuild(room);
    return room;
}

void revoked_room_free(revoked_room *room)
{
    if (!room)
        return;
    free(room->config->revoked);
    clear(&room->known);
    clear(&room->listed);
    free(room);
}

bool revoked_room_add(revoked_room *room, ace_bytes hash)
{
    uint64_t tag = tag_of(hash);
    if (room->is_in_list)
        append(&room->listed, tag);
    if (ace_rs_room_for(room->rs, hash) == ACE_HASH_KNOWN)
        return false;
    append(&room->known, tag);
    room->is_stored = false;
    if (!enter(room, tag))
        rebuild(room);
    return true;
}

void revoked_room_begin_list(revoked_room *room)
{
    room->listed.count = 0;
    room->is_in_list = true;
}

static int compare_tags(const void *a, const void *b)
{
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static bool has_tag(const tag_list *sorted, uint64_t tag)
{
    return sorted->count > 0 &&
           bsearch(&tag, sorted->tags, sorted->count, sizeof tag, compare_tags);
}

/* Moves the tags that stay to the end of `known`, and gives the place of the first. */
static size_t gather_kept(tag_list *known, tag_list *listed)
{
    if (listed->count > 0)
        qsort(listed->tags, listed->count, sizeof *listed->tags, compare_tags);
    size_t first = known->count, unlisted = 0;
    for (size_t i = known->count; i-- > 0;)
        if (has_tag(listed, known->tags[i]) || ++unlisted <= UNLISTED_KEPT)
            known->tags[--first] = known->tags[i];
    return first;
}

void revoked_room_end_list(revoked_room *room)
{
    size_t first = gather_kept(&room->known, &room->listed);
    clear(&room->listed);
    room->is_in_list = false;
    if (first == 0)
        return;
    tag_list kept = {0};
    for (size_t i = first; i < room->known.count; i++)
        append(&kept, room->known.tags[i]);
    clear(&room->known);
    room->known = kept;
    room->is_stored = false;
    rebuild(room);
    ace_rs_hashes_deleted(room->rs);
}

size_t revoked_room_count(const revoked_room *room)
{
    return room->known.count;
}

bool revoked_room_is_stored(const revoked_room *room)
{
    return room->is_stored;
}

bool revoked_room_store(revoked_room *room, problem *why)
{
    size_t count = room->known.count;
    uint32_t *words = allocate(count + 1, REVOKED_ENTRY_SIZE);
    for (size_t i = 0; i < count; i++) {
        uint64_t tag = room->known.tags[count - 1 - i];
        words[2 * i] = htobe32((uint32_t)(tag >> LOW_BITS));
        words[2 * i + 1] = htobe32((uint32_t)tag % (1u << LOW_BITS));
    }
    ace_bytes entries = {(const uint8_t *)words, (uint32_t)(count * REVOKED_ENTRY_SIZE)};
    room->is_stored = mark_file_write_revoked(room->file, entries, why);
    free(words);
    return room->is_stored;
}
