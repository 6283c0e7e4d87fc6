/* Theorem update: an update changes only the rights bound to the same key, and an older token never
 * replaces a newer one. */
#include "calls.h"

/*@ requires ValidRs(rs) && Readable(post) && \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], *work, INDEX(rs);
*/
void changes_only_its_own_key(ace_rs *rs, int64_t now, uint32_t slot, ace_bytes post,
                              ace_rs_work *work)
{
    ace_verdict v = ace_rs_judge_update(rs, now, post, work);
    /*@ assert update: \let b = v.opening.claims.data; \let n = v.opening.claims.size;
          v.status == ACE_OK ==>
          BytesOf(v.material.id, CONTENT(b, n, ACE_CLAIMS_CNF), ACE_CONFIRMATION_KID) &&
          Names(v.rights.holder, rs->config->keys[v.opening.outer].authority, v.material.id.data,
                v.material.id.size); */
    ace_status status = ace_rs_update(rs, now, slot, v);
    //@ assert update: status != ACE_OK ==> TableKept{Pre, Here}(rs);
    /*@ assert update: status == ACE_OK ==> \forall integer i; 0 <= i < rs->capacity &&
          !HeldBy{Pre}(rs->slots + i, v.rights.holder) ==> i != slot && SlotKept{Pre, Here}(rs->slots + i); */
    (void)status;
}

/* As long as a slot has its context, it keeps its key and its token gets no older. While it is
 * live, an older token for that key is not stored in any other slot either. */
/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    requires slot < rs->capacity;
    assigns STATE;
*/
void never_goes_back(ace_rs *rs, uint32_t slot, const call *script, uint32_t count, call last,
                     ace_rs_work *work, ace_buffer out)
{
    /*@ loop invariant i <= count && Running(rs) && SameSetup{Pre, Here}(rs);
        loop invariant update: NoOlder{Pre, Here}(rs->slots + slot);
        loop invariant SAME_PLACES;
        loop assigns i, LOOP_STATE;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        call c = next_call(script + i);
        ace_hinted result = any_call(rs, c, work, out) /*@ ghost (0, 0) */;
        if (c.kind >= RESTART || (c.kind == STORE && c.slot == slot && result.status == ACE_OK))
            return;
    }
    if (last.kind > REPLACE || !ace_rs_is_live(rs, last.now, slot))
        return;
    /*@ assert \at(HeldBy(rs->slots + slot, last.rights.holder) &&
          last.rights.rank < rs->slots[slot].rank, Pre) ==> Outranks(rs, last.now, slot, last.rights); */
    ace_hinted result = any_call(rs, last, work, out) /*@ ghost (0, 0) */;
    /*@ assert update: \at(HeldBy(rs->slots + slot, last.rights.holder) &&
          last.rights.rank < rs->slots[slot].rank, Pre) ==> result.status != ACE_OK; */
    (void)result;
}
