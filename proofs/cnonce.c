/* Theorem cnonce: a cnonce passes only if this server issued it, since its start and within its
 * lifetime. No number of requests pushes out a fresh one; only an overflow of revoked tokens does. */
#include "calls.h"

typedef struct {
    bool issued;
    int64_t at;
} issue;

/*@ predicate Accounted(ace_rs *rs, integer cnonce, integer issued, integer at) =
      \forall integer i; 0 <= i < ACE_CNONCES && rs->counters.cnonce[i] == cnonce &&
        rs->counters.cnonce_until[i] > 0 ==>
        issued != 0 && rs->counters.cnonce_until[i] <= at + CnonceLifetime(rs->config);
*/

/* Starts the server, runs the script, and tells when hints last gave this cnonce since the last
 * start. */
/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    assigns STATE;
    ensures Running(rs) && Accounted(rs, cnonce, \result.issued, \result.at);
*/
static issue watch(ace_rs *rs, uint64_t cnonce, const call *script, uint32_t count,
                   ace_rs_work *work, ace_buffer out)
{
    call start = {0};
    start.kind = RESTART;
    (void)any_call(rs, start, work, out) /*@ ghost (0, 0) */;
    bool issued = false;
    int64_t at = INT64_MIN;
    /*@ loop invariant i <= count && Running(rs) && SameSetup{Pre, Here}(rs);
        loop invariant Accounted(rs, cnonce, issued, at);
        loop invariant SAME_PLACES;
        loop assigns i, issued, at, LOOP_STATE;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        call c = next_call(script + i);
        ace_hinted result = any_call(rs, c, work, out) /*@ ghost (0, 0) */;
        bool gave = c.kind == HINTS && result.cnonce == cnonce;
        at = gave && (!issued || c.now > at) ? c.now : at;
        issued = gave || (issued && c.kind < RESTART);
    }
    issue last = {issued, at};
    return last;
}

/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    assigns STATE;
*/
void passes_only_if_issued(ace_rs *rs, uint64_t cnonce, const call *script, uint32_t count,
                           int64_t now, bool update, ace_rs_work *work, ace_buffer out)
{
    issue last = watch(rs, cnonce, script, count, work, out);
    ace_bytes post = {out.data, out.size};
    ace_verdict v = any_verdict(rs, now, update, post, work);
    /*@ assert cnonce: v.status == ACE_OK && NeedsCnonce(rs) ==>
          SizeOf(v.opening.claims.data, v.opening.claims.size, ACE_CLAIMS_CNONCE) == ACE_NONCE_SIZE &&
          (BigEndian(CONTENT(v.opening.claims.data, v.opening.claims.size, ACE_CLAIMS_CNONCE)) ==
             cnonce ==> last.issued != 0 && now < last.at + CnonceLifetime(rs->config)); */
    (void)last;
    (void)v;
}

/* A cnonce that is fresh at `until` is still so after any calls up to that time. */
/*@ requires Running(rs) && \valid(work) && Writable(out) && \valid_read(script + (0 .. count - 1));
    requires Fresh(rs, until, cnonce);
    assigns STATE;
    ensures cnonce: Fresh(rs, until, cnonce);
*/
void never_pushed_out(ace_rs *rs, int64_t until, const call *script, uint32_t count,
                      ace_rs_work *work, ace_buffer out) /*@ ghost (uint64_t cnonce) */
{
    /*@ loop invariant i <= count && Running(rs) && SameSetup{Pre, Here}(rs);
        loop invariant Fresh(rs, until, cnonce);
        loop invariant SAME_PLACES;
        loop assigns i, LOOP_STATE;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        call c = next_call(script + i);
        if (c.kind < RESTART && c.now <= until)
            (void)any_call(rs, c, work, out) /*@ ghost (0, 0) */;
    }
}
