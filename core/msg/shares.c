/* Each host's share of a rate. A place's `value` holds its host's count in the second of its last
 * request, and whether it was refused then and in the second before. */
#include <acecore/msg_server.h>

#include "msg/moment.h"

enum { WAS_REFUSED = 1, IS_REFUSED = 2, ONE_REQUEST = 4, ACTIVE_SECONDS = 3 };

/* The seconds from a place's last request to now, up to ACTIVE_SECONDS. */
/*@ requires \valid_read(place);
    assigns \nothing;
*/
static int64_t seconds_idle(const ace_place *place, int64_t now_ms)
{
    int64_t idle = ace_whole_seconds(now_ms) + ACE_EXCHANGE_LIFETIME_MS / 1000 -
                   ace_whole_seconds(ace_time_of(place->expires));
    return place->use != 0 && idle < ACTIVE_SECONDS ? idle : ACTIVE_SECONDS;
}

/*@ requires ValidTable(hosts);
    assigns \nothing;
    ensures \result <= hosts.count;
*/
static uint32_t active_hosts(ace_table hosts, int64_t now_ms)
{
    uint32_t count = 0;
    /*@ loop invariant count <= i <= hosts.count;
        loop assigns i, count;
        loop variant hosts.count - i;
    */
    for (uint32_t i = 0; i < hosts.count; i++)
        count += seconds_idle(hosts.places + i, now_ms) < ACTIVE_SECONDS ? 1u : 0u;
    return count;
}

/*@ requires ValidTable(hosts);
    assigns \nothing;
*/
static uint64_t standing_of(ace_table hosts, int64_t now_ms, ace_table_key key)
{
    uint32_t place = ace_table_find(hosts, now_ms, key);
    if (place == ACE_NOWHERE)
        return 0;
    int64_t idle = seconds_idle(hosts.places + place, now_ms);
    uint64_t value = hosts.places[place].value;
    return idle <= 0 ? value : idle == 1 && value % ONE_REQUEST >= IS_REFUSED ? WAS_REFUSED : 0;
}

bool ace_share_admits(ace_table hosts, int64_t now_ms, ace_peer from, uint32_t rate)
{
    ace_table_key key = {{from.network, from.host, 0, 0}, 0};
    uint64_t standing = standing_of(hosts, now_ms, key);
    uint32_t place = ace_table_claim(hosts, now_ms, key);
    if (place == ACE_NOWHERE)
        return true;
    uint32_t was_refused = standing % 2 == 1 ? WAS_REFUSED : 0;
    uint32_t rivals = active_hosts(hosts, now_ms) + was_refused;
    uint32_t share = rivals > 1 ? rate / rivals : rate;
    uint64_t count = standing / ONE_REQUEST;
    bool admits = count == 0 || count < share;
    hosts.places[place].value =
        (admits ? (count + 1) * ONE_REQUEST : count * ONE_REQUEST + IS_REFUSED) + was_refused;
    return admits;
}
