/* Theorem exi: a token authorises nothing later than exi seconds after its first acceptance,
 * whatever is reposted, evicted, replaced or restarted meanwhile. */
#include "calls.h"

/* Each time it is judged, a token has the number in its cti, and an end at most exi away. */
/*@ requires ValidRs(rs) && Readable(post) && \valid(work);
    assigns *work;
*/
void rights_follow_exi(const ace_rs *rs, int64_t now, bool update, ace_bytes post,
                       ace_rs_work *work)
{
    ace_verdict v = any_verdict(rs, now, update, post, work);
    /*@ assert exi: \let b = v.opening.claims.data; \let n = v.opening.claims.size;
          v.status == ACE_OK && Has(b, n, ACE_CLAIMS_EXI) ==>
          v.rights.number != 0 && Numbered(v.rights.number, rs->config, b, n) &&
          v.rights.expires <= now + \max(NumberOf(b, n, ACE_CLAIMS_EXI), 0); */
    (void)v;
}

/* The end that a number has at its first acceptance stays its end. */
/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    requires first_time: \forall integer i; 0 <= i < rs->capacity ==>
      rs->slots[i].number != first.rights.number;
    assigns STATE;
*/
void the_first_end_holds(ace_rs *rs, call first, const call *script, uint32_t count, call last,
                         ace_rs_work *work, ace_buffer out)
{
    //@ ghost int64_t number = first.rights.number;
    //@ ghost int64_t end = first.rights.expires;
    if (first.kind > REPLACE || first.rights.number <= 0)
        return;
    ace_hinted accepted = any_call(rs, first, work, out) /*@ ghost (number, end) */;
    if (accepted.status != ACE_OK)
        return;
    /*@ loop invariant i <= count && Running(rs) && SameSetup{Pre, Here}(rs);
        loop invariant Bounded(rs, number, end);
        loop invariant SAME_PLACES;
        loop assigns i, LOOP_STATE;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++)
        (void)any_call(rs, next_call(script + i), work, out) /*@ ghost (number, end) */;

    ace_bytes path = {out.data, out.size};
    ace_status access = ace_rs_authorize(rs, last.now, last.slot, last.kind, path, false);
    //@ assert exi: access == ACE_OK && rs->slots[last.slot].number == number ==> last.now < end;
    (void)access;
}
