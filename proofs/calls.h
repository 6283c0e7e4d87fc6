/* Any call that changes a resource server's state, with any arguments. The theorems about runs of
 * calls are loops over this. */
#ifndef PROOFS_CALLS_H
#define PROOFS_CALLS_H

#include <acecore/rs_revocation.h>

enum {
    STORE,
    REPLACE,
    CONFIRM,
    DROP,
    EXPIRE,
    THROTTLE,
    MARK_WRITTEN,
    NOTE,
    DELETED,
    CUT_OFF,
    HINTS,
    RESTART
};

/* Times need not grow, and rights need not come from a token. */
typedef struct {
    uint32_t kind;
    int64_t now;
    uint32_t slot;
    uint64_t number;
    ace_rights rights;
} call;

/*@ predicate Running(ace_rs *rs) = ValidRs(rs);

    predicate SameSetup{A,B}(ace_rs *rs) = KEPT(rs->config) && KEPT(rs->slots) && KEPT(rs->capacity) &&
      KEPT(rs->config->cnonce_lifetime) && KEPT(rs->config->revoked) && KEPT(rs->config->revoked_count) &&
      KEPT(rs->config->revoked_indexed) && KEPT(rs->index);

    predicate StoredEnds(ace_rs *rs, integer number, integer end) =
      \forall integer i; 0 <= i < rs->capacity && rs->slots[i].state != ACE_SLOT_FREE &&
        rs->slots[i].number == number ==> rs->slots[i].expires <= end;

    // The token with this number ends by then, now and after any restart.
    predicate Bounded(ace_rs *rs, integer number, integer end) =
      0 < number <= rs->counters.durable && Capped(rs, number, end) && StoredEnds(rs, number, end);

    predicate Timely(ace_rs *rs, integer now, ace_timing t, ace_rights r, uint8_t *b, integer n) =
      TimingOf(t, rs, now, b, n) && TimeVerdict(rs->config, now, t, b, n) == ACE_OK &&
      (NeedsCnonce(rs) ==> t.cnonce_until != 0) &&
      StatedRights(r, rs->config, now, t, b, n);

    predicate NoOlder{A,B}(ace_rs_slot *s) = KEPT(s->holder.high) && KEPT(s->holder.middle) &&
      KEPT(s->holder.low) && \at(s->rank, A) <= \at(s->rank, B);
*/

#define STATE                                                                                      \
    rs->config, rs->slots, rs->capacity, rs->index, INDEX(rs), rs->counters,                       \
        rs->slots[0..rs->capacity - 1], *work, out.data[0..out.size - 1]

/* The same in a loop, where the setup is as it was at the function's start. */
#define FIRST_INDEX \at(rs->index, Pre)[0.. \at(rs->capacity, Pre) - 1]
#define LOOP_STATE                                                                                 \
    rs->config, rs->slots, rs->capacity, rs->counters, rs->index, rs->order, FIRST_INDEX.older,    \
        FIRST_INDEX.newer, FIRST_INDEX.ways, \at(rs->slots, Pre)[0.. \at(rs->capacity, Pre) - 1],  \
        *work, out.data[0..out.size - 1]

/* Outside a predicate, these let WP see at once that each call assigns the same places. */
#define SAME_PLACES                                                                                \
    rs->index == \at(rs->index, Pre) && rs->slots == \at(rs->slots, Pre) &&                        \
        rs->capacity == \at(rs->capacity, Pre)

/* The ghost arguments name one token, by its exi number or its fingerprint, and its end. */
/*@ requires Running(rs) && \valid(work) && Writable(out);
    assigns STATE;
    ensures Running(rs);
    ensures SameSetup{Pre, Post}(rs);
    ensures exi:     \old(Bounded(rs, number, end)) ==> Bounded(rs, number, end);
    ensures revoked: \old(Revoked(rs, number) && NotStored(rs, number)) ==> NotStored(rs, number);
    ensures first:   c.kind <= REPLACE && \result.status == ACE_OK && c.rights.number == number > 0 &&
      c.rights.expires <= end && \old(StoredEnds(rs, number, end)) ==> Bounded(rs, number, end);
    ensures cnonces: c.kind < HINTS ==> CnoncesKept{Pre, Post}(rs);
    ensures issues:  c.kind == HINTS ==> Issues{Pre, Post}(rs, c.now, \result.cnonce);
    ensures forgets: c.kind >= RESTART ==>
      \forall integer i; 0 <= i < ACE_CNONCES ==> rs->counters.cnonce_until[i] == 0;
    ensures update:  c.kind < RESTART ==> \forall integer i; 0 <= i < rs->capacity &&
      !(c.kind == STORE && c.slot == i && \result.status == ACE_OK) ==>
      NoOlder{Pre, Post}(rs->slots + i);
    ensures newest:  c.kind <= REPLACE && \result.status == ACE_OK ==>
      \old(!Outranked(rs, c.now, c.rights));
*/
ace_hinted any_call(ace_rs *rs, call c, ace_rs_work *work,
                    ace_buffer out) /*@ ghost (int64_t number, int64_t end) */;

/* The verdict on a token for a new context or on an update, with what it says of time. */
/*@ requires ValidRs(rs) && Readable(post) && \valid(work);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures \result.status == ACE_OK ==>
      Timely(rs, now, \result.timing, \result.rights, \result.opening.claims.data,
             \result.opening.claims.size);
*/
ace_verdict any_verdict(const ace_rs *rs, int64_t now, bool update, ace_bytes post,
                        ace_rs_work *work);

/* The prover knows nothing of the script's contents. */
/*@ requires \valid_read(script);
    assigns \nothing;
*/
call next_call(const call *script);

#endif
