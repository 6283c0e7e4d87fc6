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
ace_status ace_rs_may_introspect(ace_rs *rs, int64_t now) ACE_CHECK_IF_STRICT;

/* Writes the payload for /introspect. */
/*@ requires Readable(token) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_rs_write_introspection(ace_bytes token, ace_buffer out) ACE_CHECK_IF_STRICT;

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
                                ace_bytes answer) ACE_CHECK;

/* Checks and stores a DTLS token as ace_rs_dtls_admit does, with the claims in the AS's `answer`. */
/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && Readable(answer);
    requires \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], CLAIMS(rs), *work,
            INDEX(rs);
    ensures table:   ValidTable(rs);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures update:  \result.status == ACE_OK ==> Lodged{Pre, Post}(rs, now, \result.channel.slot);
    ensures admission: \result.status == ACE_OK ==> AnswerVerdict{Pre}(ACE_OK, \old(rs->config), answer.data, answer.size);
    ensures wiping:  WorkWiped(work);
*/
ace_dtls_result ace_rs_dtls_admit_answer(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                         ace_bytes token, ace_bytes answer, ace_rs_work *work)
    ACE_CHECK_IF_STRICT;

/* Whether an introspected token is live. */
/*@ requires ValidState(rs) && Readable(token);
    assigns \nothing;
*/
bool ace_rs_holds(const ace_rs *rs, int64_t now, ace_bytes token) ACE_CHECK;

/* Drops the token unless the answer calls it active; so also if there was none. Slots may then no
 * longer be live: discard their keys, or call ace_rs_sweep. */
/*@ requires ValidState(rs) && Readable(token) && Readable(answer);
    assigns rs->slots[0 .. rs->capacity - 1].state, rs->counters.revoked, ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
    ensures AnswerVerdict{Pre}(\result, \old(rs->config), answer.data, answer.size);
    ensures revocation: \result != ACE_OK ==> NotStored(rs, Fingerprint(TokenHash(Octets(token))));
*/
ace_status ace_rs_recheck(ace_rs *rs, ace_bytes token, ace_bytes answer) ACE_CHECK_IF_STRICT;

/* Drops the token with this hash, and refuses it from now on. For a token with an ECDSA signature, the
 * hash may be that of either twin. The result is 0 if the hash is not SHA-256's or revocation is off.
 * Slots may then no longer be live, as after ace_rs_recheck. Store the room afterwards.
 *
 * In a full room, the hash that was passed here longest ago gives way, and the room has overflowed.
 * Its token may still be listed, so from then on a token needs a cnonce that the RS issued later. */
/*@ requires ValidState(rs) && Readable(hash);
    assigns REVOCATION_STATE;
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs) && rs->counters.expired >= \old(rs->counters.expired);
    ensures revoked: \result != 0 ==> \result > 0 &&
      \forall integer fingerprint; Matches(fingerprint, \result) ==> Revoked(rs, fingerprint) && NotStored(rs, fingerprint);
    ensures newest:  \result != 0 ==> Recent(rs, 1, \result);
    ensures kept:    \forall integer latest, fingerprint; latest < BucketSize(rs->config) &&
      Recent{Pre}(rs, latest, fingerprint) ==> Recent(rs, latest + 1, fingerprint);
    ensures overflow: \forall integer fingerprint; Revoked{Pre}(rs, fingerprint) ==> Revoked(rs, fingerprint) || Distrusts(rs);
    ensures stays:   Overflowed{Pre}(rs) ==> Overflowed(rs);
    ensures hash:    \result == (With(ACE_PART_REVOCATION) && rs->config->revoked_count > 0 ? Fingerprint(Octets(hash)) : 0);
*/
int64_t ace_rs_revoke(ace_rs *rs, ace_bytes hash);

/* Revokes each hash in the response to a full query (RFC 9770 section 7), and then does what
 * ace_rs_list_read does. */
/*@ requires ValidState(rs) && Readable(response);
    assigns REVOCATION_STATE;
    ensures table: ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
    ensures revocation: \result == ACE_OK ==> IsTrl(response.data, response.size) &&
      AllRevoked(rs, CONTENT(response.data, response.size, ACE_TRL_FULL_SET));
*/
ace_status ace_rs_revoke_listed(ace_rs *rs, ace_bytes response) ACE_CHECK_IF_STRICT;

/* Says that the last `count` calls of ace_rs_revoke were for the whole of a full list. If that many
 * fit, each listed hash is in the room, and an overflow is over. */
/*@ requires ValidState(rs);
    assigns THE_ROOM;
    ensures kept:  \forall integer fingerprint; Revoked{Pre}(rs, fingerprint) ==> Revoked(rs, fingerprint);
    ensures stays: Overflowed{Pre}(rs) && count > BucketSize(rs->config) ==> Overflowed(rs);
*/
void ace_rs_list_read(ace_rs *rs, uint32_t count);

/* Whether the room may lack a listed hash. A full query can end that, so make one. This state is kept
 * in the room, and so outlasts a restart. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Overflowed(rs);
*/
bool ace_rs_has_overflowed(const ace_rs *rs) ACE_CHECK;

enum { ACE_HASH_KNOWN, ACE_HASH_FITS, ACE_HASH_DISPLACES };

/* What ace_rs_revoke would do with this hash. A caller with a heap can grow the room first: put a
 * larger, zeroed one in the configuration, and revoke each hash again. */
/*@ requires ValidState(rs) && Readable(hash);
    assigns \nothing;
*/
uint32_t ace_rs_room_for(const ace_rs *rs, ace_bytes hash);

/* Call this after leaving hashes out of a new room. Each exi token that was seen to be revoked then
 * counts as expired, and so do those with lower numbers (RFC 9770 section 11.1). */
/*@ requires ValidState(rs);
    assigns rs->counters.expired;
    ensures rs->counters.expired == \max(\old(rs->counters.expired), \old(rs->counters.revoked));
*/
void ace_rs_hashes_deleted(ace_rs *rs);

/* With true, drops every token, and refuses others with ACE_LIST_STALE until it is called with false.
 * It is for an RS that has been without its list for too long. */
/*@ requires ValidState(rs);
    assigns rs->counters.cut_off, rs->slots[0 .. rs->capacity - 1].state, ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
    ensures cut_off: rs->counters.cut_off != 0 <==> is_cut_off != 0;
    ensures dropped: is_cut_off != 0 ==>
      \forall integer i; 0 <= i < rs->capacity ==> rs->slots[i].state == ACE_SLOT_FREE;
*/
void ace_rs_cut_off(ace_rs *rs, bool is_cut_off);

#endif
