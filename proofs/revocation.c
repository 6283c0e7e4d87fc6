/* Theorem revocation: a token known as revoked authorises nothing, and is not admitted again. It
 * stays known until as many others have been revoked as the list has room for. */
#include <acecore/rs_revocation.h>

#include "calls.h"

#define LIST rs->config->revoked[0..rs->config->revoked_count - 1]

/*@ predicate Banned(ace_rs *rs, integer tag, integer latest) = With(ACE_PART_REVOCATION) && tag > 0 &&
      latest <= rs->config->revoked_count && Listed(rs->config->revoked, latest, tag) && NotStored(rs, tag);
*/

/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    requires Banned(rs, tag, latest);
    assigns STATE;
    ensures Running(rs) && SameSetup{Pre, Post}(rs);
    ensures revocation: Banned(rs, tag, latest);
*/
void stays_out(ace_rs *rs, const call *script, uint32_t count, ace_rs_work *work,
               ace_buffer out) /*@ ghost (int64_t tag, uint32_t latest) */
{
    //@ assert Revoked(rs, tag);
    /*@ loop invariant i <= count && Running(rs) && SameSetup{Pre, Here}(rs);
        loop invariant NotStored(rs, tag);
        loop assigns i, LOOP_STATE;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++)
        (void)any_call(rs, next_call(script + i), work, out) /*@ ghost (tag, 0) */;
}

/* The one call that the scripts leave out. */
/*@ requires ValidState(rs) && Readable(hash);
    requires Banned(rs, tag, latest) && latest < rs->config->revoked_count;
    assigns rs->slots[0 .. rs->capacity - 1].state, LIST;
    ensures revocation: Banned(rs, tag, latest + 1);
*/
void outlasts_another(ace_rs *rs, ace_bytes hash) /*@ ghost (int64_t tag, uint32_t latest) */
{
    (void)ace_rs_revoke(rs, hash);
}

/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    assigns STATE, LIST;
*/
void authorises_nothing(ace_rs *rs, const call *script, uint32_t count, call last, bool update,
                        ace_rs_work *work, ace_buffer out)
{
    ace_bytes any = {out.data, out.size};
    int64_t tag = ace_rs_revoke(rs, any);
    if (tag == 0)
        return;
    stays_out(rs, script, count, work, out) /*@ ghost (tag, rs->config->revoked_count) */;

    //@ assert Revoked(rs, tag) && NotStored(rs, tag);
    ace_status access = ace_rs_authorize(rs, last.now, last.slot, last.kind, any, false);
    //@ assert access == ACE_OK ==> Working(rs, last.now, last.slot);
    //@ assert revocation: access == ACE_OK ==> rs->slots[last.slot].tag != tag;
    ace_verdict verdict = any_verdict(rs, last.now, update, any, work);
    //@ assert verdict.status == ACE_OK ==> verdict.timing.revoked == 0;
    //@ assert verdict.status == ACE_OK ==> !Revoked(rs, verdict.timing.tag);
    //@ assert revocation: verdict.status == ACE_OK ==> verdict.rights.tag != tag;
    (void)access;
    (void)verdict;
}
