#include "rs/cnonce.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "rs/revoked.h"

#define DEFAULT_CNONCE_LIFETIME 60u

bool ace_cnonce_needed(const ace_rs *rs)
{
    return rs->config->cnonce_lifetime > 0 || ace_room_overflowed(rs);
}

bool ace_with_cnonces(void)
{
    return ace_with(ACE_PART_CLOCKLESS) || ace_with(ACE_PART_REVOCATION);
}

/*@ requires \valid_read(rs) && i < ACE_CNONCES;
    assigns \nothing;
    ensures \result == (rs->counters.cnonce_until[i] <= INT64_MAX ? rs->counters.cnonce_until[i] : 0);
*/
static int64_t until_of(const ace_rs *rs, uint32_t i)
{
    uint64_t until = rs->counters.cnonce_until[i];
    return until <= INT64_MAX ? (int64_t)until : 0;
}

ace_cnonce ace_cnonce_find(const ace_rs *rs, int64_t now, ace_bytes claim)
{
    ace_cnonce found = {0, 0};
    if (!ace_with_cnonces() || claim.size != ACE_NONCE_SIZE)
        return found;
    uint64_t value = ace_big_endian(claim);
    /*@ loop invariant i <= ACE_CNONCES;
        loop invariant \forall integer j; 0 <= j < i ==> !(rs->counters.cnonce[j] == value &&
          0 < rs->counters.cnonce_until[j] <= INT64_MAX && now < rs->counters.cnonce_until[j]);
        loop assigns i;
        loop variant ACE_CNONCES - i;
    */
    for (uint32_t i = 0; i < ACE_CNONCES; i++) {
        int64_t until = until_of(rs, i);
        if (rs->counters.cnonce[i] == value && until > 0 && now < until) {
            ace_cnonce fresh = {value, until};
            return fresh;
        }
    }
    return found;
}

/*@ requires \valid_read(rs);
    assigns \nothing;
    ensures \result < ACE_CNONCES;
*/
static uint32_t newest_of(const ace_rs *rs)
{
    uint32_t newest = 0;
    /*@ loop invariant newest < i <= ACE_CNONCES;
        loop assigns i, newest;
        loop variant ACE_CNONCES - i;
    */
    for (uint32_t i = 1; i < ACE_CNONCES; i++) {
        if (rs->counters.cnonce_until[i] > rs->counters.cnonce_until[newest])
            newest = i;
    }
    return newest;
}

ace_cnonce ace_cnonce_issue(ace_rs *rs, int64_t now, uint8_t *room)
{
    uint32_t lifetime =
        rs->config->cnonce_lifetime > 0 ? rs->config->cnonce_lifetime : DEFAULT_CNONCE_LIFETIME;
    uint32_t newest = newest_of(rs);
    uint32_t next = (newest + 1) % ACE_CNONCES;
    ace_cnonce cnonce = {rs->counters.cnonce[newest], until_of(rs, newest)};
    /* Rounded so that the ring is never full of fresh ones when a new one is due. */
    int64_t due = ace_later(now, (uint64_t)lifetime * (ACE_CNONCES - 1) / ACE_CNONCES);
    if (now < 0 || cnonce.until > due || rs->counters.cnonce_until[next] > (uint64_t)now)
        return cnonce;

    cnonce.until = 0;
    if (!ace_port_random(ace_room(room, ACE_NONCE_SIZE)))
        return cnonce;
    cnonce.value = ace_big_endian(ace_view(room, ACE_NONCE_SIZE));
    cnonce.until = ace_later(now, lifetime);
    rs->counters.cnonce[next] = cnonce.value;
    rs->counters.cnonce_until[next] = (uint64_t)cnonce.until;
    return cnonce;
}
