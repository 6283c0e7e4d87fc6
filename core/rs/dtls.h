/* What the files of the DTLS profile share. */
#ifndef ACE_RS_DTLS_H
#define ACE_RS_DTLS_H

#include <acecore/profile.h>
#include <acecore/rs_dtls.h>

#define ACE_ANY_AUTHORITY UINT64_MAX

/*@ requires \valid_read(slot);
    assigns \nothing;
    ensures ForDtls(slot) ? \result == ACE_PROFILE_COAP_DTLS : \result == ACE_PROFILE_COAP_OSCORE;
*/
ace_profile_id ace_slot_profile(const ace_rs_slot *slot);

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Live(rs, now, slot) && ForDtls(rs->slots + slot);
*/
bool ace_rs_has_dtls_key(const ace_rs *rs, int64_t now, uint32_t slot);

/* Wipes the key unless the slot has a token of this profile. */
/*@ requires \valid_read(slot) && \valid(held);
    assigns held->type, held->bytes[0 .. ACE_MAX_PSK - 1];
    ensures wiping: KeyTended{Pre, Post}(slot, held);
*/
void ace_rs_dtls_wipe_slot(const ace_rs_slot *slot, ace_dtls_key *held);

/* The key with its kid as a slot holds it, which may lie at the start of work->aad. If the port fails,
 * it is no key. */
/*@ requires Sized(key) && \valid(work);
    assigns work->aad[0 .. ACE_PRK_SIZE - 1];
    ensures Sized(\result) && \result.kid.size <= ACE_MAX_MATERIAL_ID;
*/
ace_pop_key ace_rs_with_held_kid(ace_pop_key key, ace_rs_work *work);

/* The live slot whose key has this kid and was posted last, or ACE_NO_SLOT. Among one
 * authority's, a confirmed key goes first. */
/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys) && Readable(key.kid);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> Live(rs, now, \result) && ForDtls(rs->slots + \result) &&
      authority \in {ACE_ANY_AUTHORITY, keys[\result].authority} &&
      Same(&keys[\result].kid[0], keys[\result].kid_size, key.kid.data, key.kid.size);
*/
uint32_t ace_rs_slot_with_kid(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                              uint64_t authority, ace_pop_key key);

/* Whether a token with this series ID, which may be empty, can follow that of the key. */
/*@ requires \valid_read(held) && Readable(series_id);
    assigns \nothing;
    ensures update: \result != 0 && series_id.size > 0 ==>
      Same(&held->series[0], held->series_size, series_id.data, series_id.size);
*/
bool ace_rs_continues_series(const ace_dtls_key *held, ace_bytes series_id);

/* A token, and its key. If it names a live key by kid, only its holder is set. */
typedef struct {
    ace_status status;
    uint32_t authority;
    bool by_kid;
    bool far_off; /* as in ace_timing */
    ace_rights rights;
    ace_pop_key key;
    ace_bytes series_id;
} ace_bound;

/*@ predicate Holdable(ace_pop_key key) = Sized(key) && key.kid.size <= ACE_MAX_MATERIAL_ID;

    predicate Storable(ace_bound b) =
      Holdable(b.key) && Readable(b.series_id) && b.series_id.size <= ACE_MAX_MATERIAL_ID;
*/

/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && \valid(work);
    assigns CLAIMS(rs), *work;
    ensures Storable(\result);
    ensures admission: \result.status == ACE_OK ==>
      Admissible{Pre}(rs, now, token, work, \result.rights.expires, \result.rights.aif, \result.rights.scopes);
*/
ace_bound ace_rs_dtls_judge(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                            ace_bytes token, ace_rs_work *work);

/* The same, with the claims in the AS's answer. */
/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && Readable(answer) && \valid(work);
    assigns CLAIMS(rs), *work;
    ensures Storable(\result);
    ensures admission: \result.status == ACE_OK ==>
      AnswerVerdict{Pre}(ACE_OK, rs->config, answer.data, answer.size);
*/
ace_bound ace_rs_dtls_judge_answer(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                                   ace_bytes token, ace_bytes answer, ace_rs_work *work);

#endif
