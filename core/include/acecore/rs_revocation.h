/* Introspection (RFC 9200 section 5.9) and revocation (RFC 9770) at the resource server, at rule
 * level. What comes from the AS must have come over a channel that authenticates it.
 *
 * If a post is refused with ACE_NOT_A_TOKEN: ace_rs_may_introspect, ace_rs_write_introspection; with the answer,
 * ace_rs_judge_answer in place of ace_rs_judge, or ace_rs_dtls_admit_answer. Keep the token, ask
 * again from time to time while ace_rs_holds, and pass what comes to ace_rs_recheck. */
#ifndef ACECORE_RS_REVOCATION_H
#define ACECORE_RS_REVOCATION_H

#include "rs_dtls.h"
#include "token_hash.h"

/* The token in the OSCORE profile's post, or nothing. In the DTLS profile it is the whole post. */
/*@ requires Readable(post);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_rs_posted_token(ace_bytes post);

/* Counts one introspection. Past the rate it is ACE_TOO_MANY. */
/*@ requires ValidState(rs);
    assigns rs->counters.asked_second, rs->counters.asked_count;
*/
ace_status ace_rs_may_introspect(ace_rs *rs, int64_t now);

/* Writes the payload for /introspect. */
/*@ requires Readable(token) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_rs_write_introspection(ace_bytes token, ace_buffer out);

/* Runs the claim checks on `answer`, the payload of the AS's 2.01 response; it is empty if there was
 * none. The verdict points into it. `update` is for a protected post. */
/*@ requires ValidRs(rs) && Readable(post) && Readable(answer);
    assigns \nothing;
    ensures ReadableVerdict(\result);
    ensures admission: \result.status == ACE_OK ==> \let use = update != 0 ? UPDATE : NEW_CONTEXT;
      Vouched(\result.opening, \result.timing, rs, now, use, answer) &&
      ParametersFit(use, post.data, post.size) && Granted(\result, rs, now, use);
*/
ace_verdict ace_rs_judge_answer(const ace_rs *rs, int64_t now, bool update, ace_bytes post,
                                ace_bytes answer);

/* As ace_rs_dtls_admit, with the claims in `answer`. */
/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && Readable(answer);
    requires \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], *work;
    ensures table:   ValidTable(rs);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures update:  \result.status == ACE_OK ==> Lodged{Pre, Post}(rs, now, \result.channel.slot);
*/
ace_dtls_result ace_rs_dtls_admit_answer(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                         ace_bytes token, ace_bytes answer, ace_rs_work *work);

/* Whether an introspected token is live. */
/*@ requires ValidState(rs) && Readable(token);
    assigns \nothing;
*/
bool ace_rs_holds(const ace_rs *rs, int64_t now, ace_bytes token);

/* Drops the token unless the answer calls it active; so also if there was none. Slots may then no
 * longer be live: discard their keys, or call ace_rs_sweep. */
/*@ requires ValidState(rs) && Readable(token) && Readable(answer);
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
    ensures AnswerVerdict{Pre}(\result, \old(rs->config), answer.data, answer.size);
*/
ace_status ace_rs_recheck(ace_rs *rs, ace_bytes token, ace_bytes answer);

/* Drops the token with this hash, and refuses it from now on. When the room is full, the hash that
 * was learnt first gives way. The result is 0 if the hash is not SHA-256's or revocation is off.
 * Slots may then no longer be live, as after ace_rs_recheck. */
/*@ requires ValidState(rs) && Readable(hash);
    assigns rs->slots[0 .. rs->capacity - 1].state,
            rs->config->revoked[0 .. rs->config->revoked_count - 1];
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
    ensures revoked: \result != 0 ==> Revoked(rs, \result) && NotStored(rs, \result);
    ensures newest:  \result != 0 && !Revoked{Pre}(rs, \result) ==> Listed(rs->config->revoked, 1, \result);
    ensures kept:    \forall integer latest, tag; latest < rs->config->revoked_count &&
      Listed{Pre}(rs->config->revoked, latest, tag) ==> Listed(rs->config->revoked, latest + 1, tag);
*/
int64_t ace_rs_revoke(ace_rs *rs, ace_bytes hash);

/* The same for each hash in the response to a full query (RFC 9770 section 7). */
/*@ requires ValidState(rs) && Readable(response);
    assigns rs->slots[0 .. rs->capacity - 1].state,
            rs->config->revoked[0 .. rs->config->revoked_count - 1];
    ensures table: ValidTable(rs);
*/
ace_status ace_rs_revoke_listed(ace_rs *rs, ace_bytes response);

#endif
