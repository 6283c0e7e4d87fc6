#include "base/numbers.h"
#include "msg/moment.h"
#include "msg/peer.h"

/* The places that one key may take. */
typedef struct {
    uint32_t first, end;
} way_range;

/*@ predicate InTable(ace_table t, way_range w) = w.first <= w.end <= t.count; */

/*@ requires table.count < ACE_NOWHERE;
    assigns \nothing;
    ensures \result.first == FirstWay(table, key) && \result.end == \result.first + Ways(table);
    ensures InTable(table, \result);
*/
static ACE_HOT way_range ways_of(ace_table table, ace_table_key key)
{
    uint32_t ways = table.ways == 0 || table.ways > table.count ? table.count : table.ways;
    uint32_t first = (uint32_t)(key.detail % 0x100000000) % (table.count - ways + 1);
    way_range range = {first, first + ways};
    return range;
}

/*@ requires \valid_read(place);
    assigns \nothing;
    ensures \result != 0 <==> place->use != 0 && now_ms < TimeOf(place->expires);
*/
static ACE_HOT bool is_taken(const ace_place *place, int64_t now_ms)
{
    return place->use != 0 && ace_moment_of(now_ms) < place->expires;
}

uint32_t ace_table_find(ace_table table, int64_t now_ms, ace_table_key key)
{
    way_range range = ways_of(table, key);
    /*@ loop invariant range.first <= i <= range.end;
        loop invariant \forall integer j; j < i ==> !Holds(table, now_ms, key, j);
        loop assigns i;
        loop variant range.end - i;
    */
    for (uint32_t i = range.first; i < range.end; i++) {
        const ace_place *place = table.places + i;
        if (place->key.detail == key.detail && is_taken(place, now_ms) &&
            ace_same_peer(place->key.sender, key.sender)) {
            //@ assert Holds(table, now_ms, key, i);
            return i;
        }
    }
    return ACE_NOWHERE;
}

/*@ requires \valid_read(a) && \valid_read(b);
    assigns \nothing;
*/
static ACE_HOT bool is_idler(const ace_place *a, const ace_place *b)
{
    return a->expires < b->expires || (a->expires == b->expires && a->use < b->use);
}

/*@ requires ValidTable(table) && InTable(table, range);
    assigns \nothing;
    ensures \result <= range.end - range.first;
*/
static uint32_t held_by_host(ace_table table, way_range range, ace_peer peer)
{
    uint32_t count = 0;
    /*@ loop invariant range.first <= i <= range.end && count <= i - range.first;
        loop assigns i, count;
        loop variant range.end - i;
    */
    for (uint32_t i = range.first; i < range.end; i++)
        count += ace_same_host(table.places[i].key.sender, peer) ? 1u : 0u;
    return count;
}

/* The idlest place of the host that would hold most, with the newcomer counted. */
/*@ requires ValidTable(table) && InTable(table, range) && range.first < range.end;
    assigns \nothing;
    ensures range.first <= \result < range.end;
*/
static uint32_t greediest_place(ace_table table, way_range range, ace_peer newcomer)
{
    uint32_t chosen = range.first, most = 0;
    /*@ loop invariant range.first <= i <= range.end && range.first <= chosen < range.end;
        loop assigns i, chosen, most;
        loop variant range.end - i;
    */
    for (uint32_t i = range.first; i < range.end; i++) {
        ace_peer holder = table.places[i].key.sender;
        uint32_t held = most;
        if (most == 0 || !ace_same_host(holder, table.places[chosen].key.sender))
            held = held_by_host(table, range, holder) + (ace_same_host(holder, newcomer) ? 1u : 0u);
        if (held > most || (held == most && is_idler(table.places + i, table.places + chosen))) {
            chosen = i;
            most = held;
        }
    }
    return chosen;
}

/* A sender that has its share gives up its own idlest place. */
/*@ requires ValidTable(table) && InTable(table, range) && range.first < range.end;
    assigns \nothing;
    ensures range.first <= \result < range.end;
*/
static uint32_t newcomers_place(ace_table table, way_range range, int64_t now_ms, ace_peer newcomer)
{
    uint32_t vacant = ACE_NOWHERE, own = range.first, owned = 0;
    /*@ loop invariant range.first <= i <= range.end && owned <= i && range.first <= own < range.end;
        loop invariant vacant == ACE_NOWHERE || range.first <= vacant < range.end;
        loop assigns i, vacant, own, owned;
        loop variant range.end - i;
    */
    for (uint32_t i = range.first; i < range.end; i++) {
        const ace_place *place = table.places + i;
        if (!is_taken(place, now_ms)) {
            vacant = vacant == ACE_NOWHERE ? i : vacant;
        } else if (table.share > 0 && ace_same_peer(place->key.sender, newcomer)) {
            own = owned == 0 || is_idler(place, table.places + own) ? i : own;
            owned++;
        }
    }
    if (table.share > 0 && owned >= table.share)
        return own;
    return vacant != ACE_NOWHERE ? vacant : greediest_place(table, range, newcomer);
}

/*@ requires ValidTable(table) && InTable(table, range);
    assigns \nothing;
    ensures \result != 0;
*/
static uint64_t next_use(ace_table table, way_range range)
{
    uint64_t latest = 0;
    /*@ loop invariant range.first <= i <= range.end;
        loop assigns i, latest;
        loop variant range.end - i;
    */
    for (uint32_t i = range.first; i < range.end; i++)
        latest = table.places[i].use > latest ? table.places[i].use : latest;
    return latest < UINT64_MAX ? latest + 1 : latest;
}

/*@ requires \valid(place);
    assigns *place;
    ensures SameKey(place->key, key) && place->expires == expires;
    ensures place->use == use && place->value == value;
*/
static ACE_HOT void fill_place(ace_place *place, ace_table_key key, ace_moment expires,
                               uint64_t use, uint64_t value)
{
    place->key.sender.network = key.sender.network;
    place->key.sender.host = key.sender.host;
    place->key.sender.port = key.sender.port;
    place->key.sender.session = key.sender.session;
    place->key.detail = key.detail;
    place->expires = expires;
    place->use = use;
    place->value = value;
}

uint32_t ace_table_claim(ace_table table, int64_t now_ms, ace_table_key key)
{
    if (table.count == 0)
        return ACE_NOWHERE;
    way_range range = ways_of(table, key);
    uint32_t held = ace_table_find(table, now_ms, key);
    uint32_t i = held != ACE_NOWHERE ? held : newcomers_place(table, range, now_ms, key.sender);
    uint64_t value = held != ACE_NOWHERE ? table.places[i].value : 0;
    fill_place(table.places + i, key, ace_moment_of(ace_later(now_ms, ACE_EXCHANGE_LIFETIME_MS)),
               next_use(table, range), value);
    return i;
}

void ace_table_release(ace_table table, uint32_t place)
{
    if (place < table.count)
        table.places[place].use = 0;
}
