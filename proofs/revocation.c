/* Theorem revocation: a token known as revoked authorises nothing, and is not admitted again. It
 * stays known until as many others have been revoked as its bucket has room for. After that, only a
 * token with a later cnonce passes, and by proofs/cnonce.c that was issued later too. */
#include <acecore/rs_revocation.h>

#include "calls.h"
#include "rs/revoked.h"

/*@ predicate Banned(ace_rs *rs, integer fingerprint, integer latest) = With(ACE_PART_REVOCATION) &&
      latest <= BucketSize(rs->config) && Recent(rs, latest, fingerprint) && NotStored(rs, fingerprint);
*/

/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    requires Banned(rs, fingerprint, latest);
    assigns STATE;
    ensures Running(rs) && SameSetup{Pre, Post}(rs);
    ensures revocation: Banned(rs, fingerprint, latest);
*/
void stays_out(ace_rs *rs, const call *script, uint32_t count, ace_rs_work *work,
               ace_buffer out) /*@ ghost (int64_t fingerprint, uint32_t latest) */
{
    //@ assert Revoked(rs, fingerprint);
    /*@ loop invariant i <= count && Running(rs) && SameSetup{Pre, Here}(rs);
        loop invariant NotStored(rs, fingerprint);
        loop invariant SAME_PLACES;
        loop assigns i, LOOP_STATE;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++)
        (void)any_call(rs, next_call(script + i), work, out) /*@ ghost (fingerprint, 0) */;
}

/* The one call that the scripts leave out. */
/*@ requires ValidState(rs) && Readable(hash);
    requires Banned(rs, fingerprint, latest) && latest < BucketSize(rs->config);
    assigns REVOCATION_STATE;
    ensures revocation: Banned(rs, fingerprint, latest + 1);
*/
void outlasts_another(ace_rs *rs,
                      ace_bytes hash) /*@ ghost (int64_t fingerprint, uint32_t latest) */
{
    (void)ace_rs_revoke(rs, hash);
}

/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    assigns STATE, THE_ROOM;
*/
void authorises_nothing(ace_rs *rs, const call *script, uint32_t count, call last, bool update,
                        int64_t fingerprint, ace_rs_work *work, ace_buffer out)
{
    ace_bytes any = {out.data, out.size};
    int64_t listed = ace_rs_revoke(rs, any);
    if (listed == 0 || !ace_fingerprint_matches(fingerprint, listed))
        return;
    uint32_t room = ace_bucket_of(rs->config, 0).size;
    stays_out(rs, script, count, work, out) /*@ ghost (fingerprint, room) */;

    //@ assert Revoked(rs, fingerprint) && NotStored(rs, fingerprint);
    ace_status access = ace_rs_authorize(rs, last.now, last.slot, last.kind, any, false);
    //@ assert access == ACE_OK ==> Working(rs, last.now, last.slot);
    //@ assert revocation: access == ACE_OK ==> rs->slots[last.slot].fingerprint != fingerprint;
    ace_verdict verdict = any_verdict(rs, last.now, update, any, work);
    //@ assert verdict.status == ACE_OK ==> verdict.timing.revoked == 0;
    //@ assert verdict.status == ACE_OK ==> !Revoked(rs, verdict.timing.fingerprint);
    //@ assert revocation: verdict.status == ACE_OK ==> verdict.rights.fingerprint != fingerprint;
    (void)room;
    (void)access;
    (void)verdict;
}

/* Whatever the room's size, one more hash lets no token back in. */
/*@ requires ValidRs(rs) && Readable(hash) && Readable(post) && \valid(work) && Revoked(rs, fingerprint);
    assigns REVOCATION_STATE, *work;
*/
void overflow_admits_none(ace_rs *rs, ace_bytes hash, int64_t now, bool update, ace_bytes post,
                          ace_rs_work *work) /*@ ghost (int64_t fingerprint) */
{
    (void)ace_rs_revoke(rs, hash);
    ace_verdict verdict = any_verdict(rs, now, update, post, work);
    //@ assert Revoked(rs, fingerprint) || Distrusts(rs);
    //@ assert verdict.status == ACE_OK ==> !Distrusts(rs);
    //@ assert revocation: verdict.status == ACE_OK ==> verdict.rights.fingerprint != fingerprint;
    (void)verdict;
}
