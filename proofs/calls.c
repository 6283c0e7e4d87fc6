#include "calls.h"

#define TABLE INDEX(rs), rs->counters, rs->slots[0..rs->capacity - 1]

call next_call(const call *script)
{
    return *script;
}

ace_verdict any_verdict(const ace_rs *rs, int64_t now, bool update, ace_bytes post,
                        ace_rs_work *work)
{
    if (update)
        return ace_rs_judge_update(rs, now, post, work);
    return ace_rs_judge(rs, now, post, work);
}

/*@ predicate Takes{A,B}(ace_rs *rs, call c, integer number, integer end) =
      c.rights.number == number > 0 && c.rights.expires <= end && StoredEnds{A}(rs, number, end) ==>
        Bounded{B}(rs, number, end);
*/

/*@ requires ValidState(rs);
    assigns TABLE;
    ensures ValidTable(rs);
    ensures cnonces: CnoncesKept{Pre, Post}(rs);
    ensures exi:     \old(Bounded(rs, number, end)) ==> Bounded(rs, number, end);
    ensures revoked: \old(Revoked(rs, number) && NotStored(rs, number)) ==> NotStored(rs, number);
    ensures first:   \result == ACE_OK ==> Takes{Pre, Post}(rs, c, number, end);
    ensures newest:  \result == ACE_OK ==> \old(!Outranked(rs, c.now, c.rights));
    ensures update:  \forall integer i; 0 <= i < rs->capacity && (c.slot != i || \result != ACE_OK) ==>
      NoOlder{Pre, Post}(rs->slots + i);
*/
static ace_status store(ace_rs *rs, call c) /*@ ghost (int64_t number, int64_t end) */
{
    ace_offer offer = {0};
    offer.slot = c.slot;
    offer.rights = c.rights;
    offer.recipient_id = c.number;
    ace_status status = ace_rs_store(rs, c.now, offer);
    /*@ assert status == ACE_OK && c.rights.number == number && c.rights.expires <= end ==>
          TimesOut(rs->slots + c.slot, number, end); */
    return status;
}

/*@ requires ValidState(rs);
    assigns TABLE;
    ensures ValidTable(rs);
    ensures cnonces: CnoncesKept{Pre, Post}(rs);
    ensures exi:     \old(Bounded(rs, number, end)) ==> Bounded(rs, number, end);
    ensures revoked: \old(Revoked(rs, number) && NotStored(rs, number)) ==> NotStored(rs, number);
    ensures first:   \result == ACE_OK ==> Takes{Pre, Post}(rs, c, number, end);
    ensures newest:  \result == ACE_OK ==> \old(!Outranked(rs, c.now, c.rights));
    ensures update:  \forall integer i; 0 <= i < rs->capacity ==> NoOlder{Pre, Post}(rs->slots + i);
*/
static ace_status replace(ace_rs *rs, call c) /*@ ghost (int64_t number, int64_t end) */
{
    ace_verdict verdict = {0};
    verdict.rights = c.rights;
    ace_status status = ace_rs_update(rs, c.now, c.slot, verdict);
    //@ assert status == ACE_OK ==> !Outranks{Pre}(rs, c.now, c.slot, c.rights);
    /*@ assert status == ACE_OK && c.rights.number == number && c.rights.expires <= end ==>
          TimesOut(rs->slots + c.slot, number, end); */
    return status;
}

/*@ requires ValidState(rs);
    assigns rs->counters.revoked, rs->counters.far_off;
*/
static void note(ace_rs *rs, call c)
{
    ace_verdict verdict = {0};
    verdict.status = c.slot;
    verdict.rights = c.rights;
    verdict.timing.far_off = c.number != 0;
    ace_rs_note_verdict(rs, verdict);
}

/*@ predicate OnlyLoses{A,B}(ace_rs *rs) = NoNewRights{A,B}(rs) &&
      \at(rs->counters.expired, A) <= \at(rs->counters.expired, B) &&
      \at(rs->counters.durable, A) <= \at(rs->counters.durable, B);
*/

/*@ requires ValidState(rs);
    assigns TABLE;
    ensures ValidTable(rs);
    ensures cnonces: CnoncesKept{Pre, Post}(rs);
    ensures loses:   OnlyLoses{Pre, Post}(rs);
*/
static void tend(ace_rs *rs, call c)
{
    if (c.kind == CONFIRM)
        (void)ace_rs_confirm(rs, c.now, c.slot);
    else if (c.kind == DROP)
        ace_rs_drop(rs, c.slot);
    else if (c.kind == EXPIRE)
        ace_rs_expire(rs, c.now);
    else if (c.kind == THROTTLE)
        (void)ace_rs_throttle(rs, c.now);
    else if (c.kind == NOTE)
        note(rs, c);
    else if (c.kind == DELETED)
        ace_rs_hashes_deleted(rs);
    else if (c.kind == CUT_OFF)
        ace_rs_cut_off(rs, c.slot != 0);
    else
        ace_rs_mark_written(rs, c.number);
}

/*@ requires ValidRs(rs) && \valid(work) && Writable(out);
    assigns TABLE, *work, out.data[0 .. out.size - 1];
    ensures ValidTable(rs);
    ensures cnonces: c.kind != HINTS ==> CnoncesKept{Pre, Post}(rs);
    ensures issues:  c.kind == HINTS ==> Issues{Pre, Post}(rs, c.now, \result.cnonce);
    ensures exi:     \old(Bounded(rs, number, end)) ==> Bounded(rs, number, end);
    ensures revoked: \old(Revoked(rs, number) && NotStored(rs, number)) ==> NotStored(rs, number);
    ensures update:  \forall integer i; 0 <= i < rs->capacity ==> NoOlder{Pre, Post}(rs->slots + i);
*/
static ace_hinted other(ace_rs *rs, call c, ace_rs_work *work,
                        ace_buffer out) /*@ ghost (int64_t number, int64_t end) */
{
    ace_hinted result = {0};
    ace_bytes path = {out.data, out.size};
    if (c.kind == HINTS)
        result = ace_rs_hints(rs, c.now, c.slot, path, work, out);
    else
        tend(rs, c);
    //@ assert OnlyLoses{Pre, Here}(rs);
    return result;
}

/* Storage holds the last mark reported as written, or a later one. The run goes on even if the
 * configuration is refused, and with whatever any index holds, which only adds runs. */
/*@ requires Running(rs);
    assigns rs->config, rs->slots, rs->capacity, rs->index, TABLE;
    ensures Running(rs);
    ensures SameSetup{Pre, Post}(rs);
    ensures exi:     \old(Bounded(rs, number, end)) ==> Bounded(rs, number, end);
    ensures revoked: \old(Revoked(rs, number) && NotStored(rs, number)) ==> NotStored(rs, number);
    ensures forgets: \forall integer i; 0 <= i < ACE_CNONCES ==> rs->counters.cnonce_until[i] == 0;
*/
static void restart(ace_rs *rs, uint64_t later) /*@ ghost (int64_t number, int64_t end) */
{
    uint64_t mark = later > rs->counters.durable ? later : rs->counters.durable;
    uint32_t capacity = rs->capacity;
    ace_rs_index *index = rs->index;
    (void)ace_rs_init(rs, rs->config, mark, rs->slots, capacity);
    rs->capacity = capacity;
    rs->index = index;
    //@ assert \forall integer i; 0 <= i < capacity ==> rs->slots[i].holder.high == 0 && rs->slots[i].state == ACE_SLOT_FREE;
    //@ assert ValidTable(rs);
    //@ assert ValidState(rs);
}

ace_hinted any_call(ace_rs *rs, call c, ace_rs_work *work,
                    ace_buffer out) /*@ ghost (int64_t number, int64_t end) */
{
    ace_hinted result = {0};
    if (c.kind == STORE)
        result.status = store(rs, c) /*@ ghost (number, end) */;
    else if (c.kind == REPLACE)
        result.status = replace(rs, c) /*@ ghost (number, end) */;
    else if (c.kind < RESTART)
        result = other(rs, c, work, out) /*@ ghost (number, end) */;
    else
        restart(rs, c.number) /*@ ghost (number, end) */;
    return result;
}
