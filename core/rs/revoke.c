/* Ending tokens before their time (RFC 9770 section 11.1, RFC 9200 section 5.9). */
#include <acecore/rs_revocation.h>

#include "cbor/read.h"
#include "rs/claims.h"
#include "rs/hashes.h"
#include "rs/index.h"
#include "rs/revoked.h"
#include "rs/table.h"
#include "wire/revocation.h"

#ifdef ACE_LOGIC
#include "lemmas/lengths.acsl"
#endif

/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state, rs->counters.revoked, ORDER(rs);
    ensures ValidTable(rs);
    ensures NoNewRights{Pre, Post}(rs) && MarksKept{Pre, Post}(rs);
    ensures \forall integer fingerprint; Matches(fingerprint, listed) ==> NotStored(rs, fingerprint);
*/
static void drop_matching(ace_rs *rs, int64_t listed)
{
    int64_t highest = 0;
    /*@ loop invariant i <= rs->capacity;
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          rs->slots[j].state \in {ACE_SLOT_FREE, \at(rs->slots[j].state, Pre)};
        loop invariant \forall integer j; 0 <= j < i && rs->slots[j].state != ACE_SLOT_FREE ==>
          !Matches(rs->slots[j].fingerprint, listed);
        loop assigns i, highest, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (rs->slots[i].state != ACE_SLOT_FREE &&
            ace_fingerprint_matches(rs->slots[i].fingerprint, listed)) {
            rs->slots[i].state = ACE_SLOT_FREE;
            highest = rs->slots[i].number > highest ? rs->slots[i].number : highest;
        }
    }
    ace_rs_note_revoked(rs, highest);
    ace_order_recount(rs);
}

void ace_rs_hashes_deleted(ace_rs *rs)
{
    if (rs->counters.revoked > rs->counters.expired)
        rs->counters.expired = rs->counters.revoked;
}

/*@ requires ValidState(rs);
    assigns rs->counters.expired, rs->counters.cnonce_until[0 .. ACE_CNONCES - 1];
    ensures rs->counters.expired >= \old(rs->counters.expired);
    ensures \old(Overflowed(rs)) ==> Distrusts(rs);
*/
static void distrust(ace_rs *rs)
{
    ace_rs_hashes_deleted(rs);
    /*@ loop invariant i <= ACE_CNONCES;
        loop invariant \forall integer j; 0 <= j < i ==> rs->counters.cnonce_until[j] == 0;
        loop assigns i, rs->counters.cnonce_until[0 .. ACE_CNONCES - 1];
        loop variant ACE_CNONCES - i;
    */
    for (uint32_t i = 0; i < ACE_CNONCES; i++)
        rs->counters.cnonce_until[i] = 0;
}

int64_t ace_rs_revoke(ace_rs *rs, ace_bytes hash)
{
    int64_t listed = ace_fingerprint_of_hash(hash);
    if (!ace_with(ACE_PART_REVOCATION) || listed == 0 || rs->config->revoked_count == 0)
        return 0;
    drop_matching(rs, listed);
    if (ace_rs_keep_hash(rs, listed))
        distrust(rs);
    return listed;
}

#define LIST trl.full_set.bytes.data, trl.full_set.bytes.size

ace_status ace_rs_revoke_listed(ace_rs *rs, ace_bytes response)
{
    ace_trl trl = ace_trl_decode(response);
    if (!trl.valid || trl.full_set.kind != ACE_ARRAY)
        return ACE_BAD_RESPONSE;
    int32_t count = ace_cbor_length(trl.full_set.bytes);
    ace_status status = ACE_OK;
    uint32_t at = 0;
    /*@ loop invariant 0 <= i <= \max(count, 0) && ValidTable(rs) && NoNewRights{Pre, Here}(rs);
        loop invariant at == PlaceOf(LIST, i) && (status == ACE_OK && i > 0 ==> With(ACE_PART_REVOCATION));
        loop invariant status == ACE_OK ==> \forall integer j; 1 <= j <= i ==> Ended(rs, FingerprintIn(LIST, j));
        loop invariant status == ACE_OK && i <= BucketSize(rs->config) ==>
          \forall integer j; 1 <= j <= i ==> Recent(rs, i, FingerprintIn(LIST, j));
        loop assigns i, at, status, REVOCATION_STATE;
        loop variant count - i;
    */
    for (int32_t i = 0; i < count; i++) {
        at = ace_cbor_following(trl.full_set.bytes, at);
        ace_item hash = ace_cbor_get(trl.full_set.bytes, at, ACE_KIND(ACE_BYTES));
        //@ assert hash.kind != ACE_BROKEN ==> Fingerprint(Octets(hash.bytes)) == FingerprintIn(LIST, i + 1);
        if (hash.kind != ACE_BYTES || ace_rs_revoke(rs, hash.bytes) == 0)
            status = ACE_BAD_RESPONSE;
        //@ assert \forall integer fingerprint; NotStored{LoopCurrent}(rs, fingerprint) ==> NotStored(rs, fingerprint);
        //@ assert status == ACE_OK ==> Ended(rs, FingerprintIn(LIST, i + 1));
    }
    if (status == ACE_OK && count >= 0)
        ace_rs_list_read(rs, (uint32_t)count);
    return status;
}

bool ace_rs_holds(const ace_rs *rs, int64_t now, ace_bytes token)
{
    int64_t fingerprint = ace_fingerprint_of_token(token);
    /*@ loop invariant i <= rs->capacity;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        /* A token that cannot be hashed just now must still be rechecked. */
        if (ace_rs_is_live(rs, now, i) &&
            (fingerprint == 0 || rs->slots[i].fingerprint == fingerprint))
            return true;
    }
    return false;
}

/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state, ORDER(rs);
    ensures \forall integer i; 0 <= i < rs->capacity ==> rs->slots[i].state == ACE_SLOT_FREE;
*/
static void drop_all(ace_rs *rs)
{
    /*@ loop invariant i <= rs->capacity;
        loop invariant \forall integer j; 0 <= j < i ==> rs->slots[j].state == ACE_SLOT_FREE;
        loop assigns i, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++)
        rs->slots[i].state = ACE_SLOT_FREE;
    ace_order_recount(rs);
}

void ace_rs_cut_off(ace_rs *rs, bool is_cut_off)
{
    if (is_cut_off)
        drop_all(rs);
    rs->counters.cut_off = is_cut_off ? 1 : 0;
}

ace_status ace_rs_recheck(ace_rs *rs, ace_bytes token, ace_bytes answer)
{
    ace_status status = ace_claims_active(rs->config, answer);
    int64_t fingerprint = ace_fingerprint_of_token(token);
    if (status == ACE_OK)
        return ACE_OK;
    /* With no hash to tell them by, every token must go. */
    if (fingerprint == 0)
        drop_all(rs);
    else
        drop_matching(rs, fingerprint);
    return status;
}
