/* What happens as time passes: expiry, the lasting mark, and the rate of posts. */
#include "rs/table.h"

#include <acecore/rs_revocation.h>

#include "base/numbers.h"
#include "rs/exi.h"
#include "rs/index.h"

/*@ requires \valid(second) && \valid(count);
    assigns *second, *count;
*/
static ace_status count_one(uint64_t *second, uint64_t *count, int64_t now, uint32_t rate)
{
    uint64_t so_far = *second == ace_unsigned(now) ? *count : 0;
    if (so_far >= rate)
        return ACE_TOO_MANY;
    *second = ace_unsigned(now);
    *count = so_far + 1;
    return ACE_OK;
}

ace_status ace_rs_throttle(ace_rs *rs, int64_t now)
{
    if (rs->config->token_rate == 0)
        return ACE_OK;
    return count_one(&rs->counters.rate_second, &rs->counters.rate_count, now,
                     rs->config->token_rate);
}

ace_status ace_rs_may_introspect(ace_rs *rs, int64_t now)
{
    if (rs->config->introspection_rate == 0)
        return ACE_NOT_A_TOKEN;
    return count_one(&rs->counters.asked_second, &rs->counters.asked_count, now,
                     rs->config->introspection_rate);
}

/*@ requires \valid_read(rs);
    assigns \nothing;
    ensures \result == ((status == ACE_OK || (With(ACE_PART_REVOCATION) && status == ACE_REVOKED)) &&
                        number > rs->counters.durable ? number : 0);
*/
static uint64_t unwritten(const ace_rs *rs, ace_status status, int64_t number)
{
    bool counts = status == ACE_OK || (ace_with(ACE_PART_REVOCATION) && status == ACE_REVOKED);
    return counts && number > 0 && (uint64_t)number > rs->counters.durable ? (uint64_t)number : 0;
}

uint64_t ace_rs_mark_needed(const ace_rs *rs, ace_verdict verdict)
{
    return unwritten(rs, verdict.status, verdict.rights.number);
}

void ace_rs_note_revoked(ace_rs *rs, int64_t number)
{
    if (ace_with(ACE_PART_REVOCATION) && number > 0 && (uint64_t)number > rs->counters.revoked)
        rs->counters.revoked = (uint64_t)number;
}

uint64_t ace_rs_note(ace_rs *rs, ace_status status, int64_t number, bool far_off)
{
    if (ace_with(ACE_PART_PEERS) && far_off && rs->counters.far_off < UINT64_MAX)
        rs->counters.far_off++;
    ace_rs_note_revoked(rs, status == ACE_REVOKED ? number : 0);
    return unwritten(rs, status, number);
}

void ace_rs_note_verdict(ace_rs *rs, ace_verdict verdict)
{
    (void)ace_rs_note(rs, verdict.status, verdict.rights.number, verdict.timing.far_off);
}

uint64_t ace_rs_far_off_tokens(const ace_rs *rs)
{
    return rs->counters.far_off;
}

void ace_rs_mark_written(ace_rs *rs, uint64_t mark)
{
    if (mark > rs->counters.durable)
        rs->counters.durable = mark;
}

void ace_rs_wake_at(ace_rs *rs, int64_t time)
{
    /* With a window, a new token may end others at once. */
    uint64_t due = time < 0 || (ace_with(ACE_PART_CLOCKLESS) && rs->config->exi_window > 0)
                       ? 0
                       : (uint64_t)time;
    if (due < rs->counters.deadline)
        rs->counters.deadline = due;
}

int64_t ace_rs_deadline(const ace_rs *rs)
{
    return rs->counters.deadline < INT64_MAX ? (int64_t)rs->counters.deadline : INT64_MAX;
}

/* The highest number whose timer has run out, or 0. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result >= 0;
*/
static int64_t highest_timed_out(const ace_rs *rs, int64_t now)
{
    int64_t highest = 0;
    /*@ loop invariant i <= rs->capacity && highest >= 0;
        loop assigns i, highest;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (rs->slots[i].number > highest && rs->slots[i].expires <= now)
            highest = rs->slots[i].number;
    }
    return highest;
}

/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures \forall integer i; 0 <= i < rs->capacity ==>
      rs->slots[i].state \in {ACE_SLOT_FREE, \old(rs->slots[i].state)};
*/
static void drop_ended(ace_rs *rs, int64_t now, int64_t timed_out)
{
    /*@ loop invariant i <= rs->capacity && ValidTable(rs);
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          rs->slots[j].state \in {ACE_SLOT_FREE, \at(rs->slots[j].state, Pre)};
        loop assigns i, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        int64_t number = rs->slots[i].number;
        if (!ace_rs_is_live(rs, now, i) ||
            (ace_with(ACE_PART_CLOCKLESS) && number > 0 &&
             (number <= timed_out || ace_exi_left_behind(rs, number))))
            rs->slots[i].state = ACE_SLOT_FREE;
    }
}

/* A timer runs on after its token has gone, since its end also ends the lower numbers. */
/*@ requires \valid_read(slot);
    assigns \nothing;
*/
static int64_t next_due(const ace_rs_slot *slot, int64_t now)
{
    if (slot->state == ACE_SLOT_FREE)
        return ace_with(ACE_PART_CLOCKLESS) && slot->number > 0 && now < slot->expires
                   ? slot->expires
                   : INT64_MAX;
    if (slot->state == ACE_SLOT_PENDING && slot->pending_until < slot->expires)
        return slot->pending_until;
    return slot->expires;
}

/*@ requires ValidState(rs);
    assigns \nothing;
*/
static uint64_t first_due(const ace_rs *rs, int64_t now)
{
    int64_t first = INT64_MAX;
    /*@ loop invariant i <= rs->capacity;
        loop assigns i, first;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        int64_t due = next_due(rs->slots + i, now);
        if (due < first)
            first = due;
    }
    return first < 0 ? 0 : (uint64_t)first;
}

void ace_rs_expire(ace_rs *rs, int64_t now)
{
    int64_t timed_out = ace_with(ACE_PART_CLOCKLESS) ? highest_timed_out(rs, now) : 0;
    drop_ended(rs, now, timed_out);
    ace_order_recount(rs);
    rs->counters.deadline = first_due(rs, now);
    if ((uint64_t)timed_out > rs->counters.expired)
        rs->counters.expired = (uint64_t)timed_out;
}
