/* The public functions that give a verdict, for callers with a verdict of their own.
 * `ruling` is a local of the caller, which spares the stack a copy. */
#ifndef ACE_RS_JUDGE_H
#define ACE_RS_JUDGE_H

#include <acecore/rs.h>

#include "rs/claims.h"

/* As ace_rs_judge or ace_rs_judge_update. */
/*@ requires ValidRs(rs) && Readable(post) && \valid(work) && use <= ACE_FOR_UPDATE;
    requires \valid(ruling) && Blank(*ruling);
    assigns *ruling, work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(*ruling) && (ruling->status == ACE_OK ==> Readable(ruling->opening.claims));
    ensures priority: Judged{Pre, Post}(*ruling, rs, now, use, post);
    ensures rights:   ruling->status == ACE_OK ==> Granted(*ruling, rs, now, use);
    ensures source:   ruling->timing.introspected == 0;
    ensures keys:     ruling->status == ACE_OK && use == NEW_CONTEXT ==> AsPosted{Pre}(*ruling, post.data, post.size);
*/
void ace_rs_rule_on(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes post, ace_rs_work *work,
                    ace_verdict *ruling);

/* As ace_rs_judge_answer. */
/*@ requires ValidRs(rs) && Readable(post) && Readable(answer) && use <= ACE_FOR_UPDATE;
    requires \valid(ruling) && Blank(*ruling);
    assigns *ruling;
    ensures ReadableVerdict(*ruling) && (ruling->status == ACE_OK ==> Readable(ruling->opening.claims));
    ensures admission: ruling->status == ACE_OK ==>
      Vouched(ruling->opening, ruling->timing, rs, now, use, answer) &&
      ParametersFit(use, post.data, post.size) && Granted(*ruling, rs, now, use);
*/
void ace_rs_rule_on_answer(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes post,
                           ace_bytes answer, ace_verdict *ruling);

#endif
