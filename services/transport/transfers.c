#include "transfers.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

struct transfers {
    transfer_limits limits;
    uint64_t uses;
    transfer *places;
};

/* RFC 9175 section 3.3. Observe is not repeated for later blocks (RFC 7959 section 2.6). */
static bool varies_between_blocks(uint32_t number)
{
    bool is_elective_no_cache_key = (number & 0x1f) == 0x1c;
    return is_elective_no_cache_key || number == ACE_OPTION_BLOCK1 || number == ACE_OPTION_BLOCK2 ||
           number == ACE_OPTION_OBSERVE;
}

bool transfer_key_make(ace_bytes owner, ace_message request, transfer_key *key)
{
    if (owner.size > MAX_OWNER)
        return false;
    *key = (transfer_key){.code = request.code};
    memcpy(key->owner, owner.data, owner.size);
    ace_cursor at = {0};
    for (ace_option option = ace_option_next(request.options, (ace_option){0}); option.found;
         option = ace_option_next(request.options, option))
        if (!varies_between_blocks(option.number))
            at = ace_option_put(at, option.number, option.value, BUFFER_OF(key->options));
    key->size = at.size;
    return at.size != ACE_FULL;
}

static bool same_owner(const transfer_key *a, const transfer_key *b)
{
    return memcmp(a->owner, b->owner, MAX_OWNER) == 0;
}

static bool same_key(const transfer_key *a, const transfer_key *b)
{
    return same_owner(a, b) && a->code == b->code &&
           same_bytes((ace_bytes){a->options, a->size}, (ace_bytes){b->options, b->size});
}

transfers *transfers_new(transfer_limits limits)
{
    transfers *table = allocate(1, sizeof *table);
    table->limits = limits;
    table->places = allocate(limits.count, sizeof(transfer));
    return table;
}

void transfers_free(transfers *table)
{
    for (uint32_t i = 0; i < table->limits.count; i++)
        free(table->places[i].room.data);
    free(table->places);
    free(table);
}

uint32_t transfers_body_size(const transfers *table)
{
    return table->limits.body_size;
}

static bool is_live(const transfer *place, int64_t now_ms)
{
    return place->last_use > 0 && now_ms < place->expires_ms;
}

static transfer *touch(transfers *table, int64_t now_ms, transfer *place)
{
    place->last_use = ++table->uses;
    place->expires_ms = now_ms + TRANSFER_LIFETIME_MS;
    return place;
}

transfer *transfers_find(transfers *table, int64_t now_ms, const transfer_key *key)
{
    for (transfer *place = table->places; place < table->places + table->limits.count; place++)
        if (is_live(place, now_ms) && same_key(&place->key, key))
            return touch(table, now_ms, place);
    return NULL;
}

static transfer *idler(transfer *a, transfer *b)
{
    return a && a->last_use <= b->last_use ? a : b;
}

/* Free and expired places come first, since they were used longest ago. */
static transfer *place_for(transfers *table, int64_t now_ms, const transfer_key *key)
{
    transfer *idlest = table->places, *idlest_owned = NULL;
    uint32_t owned = 0;
    for (transfer *place = table->places; place < table->places + table->limits.count; place++) {
        idlest = idler(idlest, place);
        if (is_live(place, now_ms) && same_owner(&place->key, key)) {
            idlest_owned = idler(idlest_owned, place);
            owned++;
        }
    }
    return idlest_owned && owned >= table->limits.per_owner ? idlest_owned : idlest;
}

transfer *transfers_claim(transfers *table, int64_t now_ms, const transfer_key *key)
{
    transfer *place = transfers_find(table, now_ms, key);
    if (place)
        return place;
    place = place_for(table, now_ms, key);
    place->key = *key;
    place->size = 0;
    return touch(table, now_ms, place);
}

/* Doubling keeps the copying linear. */
void transfer_make_room(transfer *held, uint32_t size)
{
    if (held->room.data && size <= held->room.size)
        return;
    if (size < 2 * held->room.size)
        size = 2 * held->room.size;
    ace_buffer larger = {allocate(size, 1), size};
    if (held->room.data)
        memcpy(larger.data, held->room.data, held->size);
    release_secret(held->room.data, held->room.size);
    held->room = larger;
}

void transfer_end(transfer *done)
{
    done->last_use = 0;
}
