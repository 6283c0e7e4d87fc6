/* Ending tokens before their time (RFC 9770 section 11.1, RFC 9200 section 5.9). */
#include <acecore/rs_revocation.h>

#include "cbor/read.h"
#include "token/claims.h"
#include "token/hash.h"
#include "token/revoked.h"
#include "wire/revocation.h"

/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures ValidTable(rs);
    ensures NoNewRights{Pre, Post}(rs);
    ensures NotStored(rs, tag);
*/
static void drop_tagged(ace_rs *rs, int64_t tag)
{
    /*@ loop invariant i <= rs->capacity;
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          rs->slots[j].state \in {ACE_SLOT_FREE, \at(rs->slots[j].state, Pre)};
        loop invariant \forall integer j; 0 <= j < i && rs->slots[j].state != ACE_SLOT_FREE ==>
          rs->slots[j].tag != tag;
        loop assigns i, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (rs->slots[i].state != ACE_SLOT_FREE && rs->slots[i].tag == tag)
            rs->slots[i].state = ACE_SLOT_FREE;
    }
}

/*@ requires \valid(list + (0 .. count - 1)) && count > 0 && 0 < tag <= ACE_MAX_TAG;
    assigns list[0 .. count - 1];
    ensures Listed(list, 1, tag) && Listed(list, count, tag);
    ensures \forall integer latest, other; latest < count && Listed{Pre}(list, latest, other) ==>
      Listed(list, latest + 1, other);
*/
static void put_first(ace_revoked *list, uint32_t count, int64_t tag)
{
    /*@ loop invariant i < count;
        loop invariant \forall integer j; 0 <= j <= i ==>
          list[j].high == \at(list[j].high, Pre) && list[j].low == \at(list[j].low, Pre);
        loop invariant \forall integer j; i <= j < count - 1 ==>
          list[j + 1].high == \at(list[j].high, Pre) && list[j + 1].low == \at(list[j].low, Pre);
        loop assigns i, list[0 .. count - 1];
        loop variant i;
    */
    for (uint32_t i = count - 1; i > 0; i--) {
        list[i].high = list[i - 1].high;
        list[i].low = list[i - 1].low;
    }
    list[0].high = (int32_t)(tag / 0x40000000);
    list[0].low = (int32_t)(tag % 0x40000000);
    //@ assert TagAt(list, 0) == tag;
    //@ assert \forall integer j; 0 <= j < count - 1 ==> TagAt{Pre}(list, j) == TagAt(list, j + 1);
}

int64_t ace_rs_revoke(ace_rs *rs, ace_bytes hash)
{
    int64_t tag = ace_tag_of_hash(hash);
    if (!ace_with(ACE_PART_REVOCATION) || tag == 0 || rs->config->revoked_count == 0)
        return 0;
    if (!ace_is_revoked(rs, tag))
        put_first(rs->config->revoked, rs->config->revoked_count, tag);
    drop_tagged(rs, tag);
    return tag;
}

ace_status ace_rs_revoke_listed(ace_rs *rs, ace_bytes response)
{
    ace_trl trl = ace_trl_decode(response);
    if (!trl.valid || trl.full_set.kind != ACE_ARRAY)
        return ACE_BAD_RESPONSE;
    int32_t count = ace_cbor_length(trl.full_set.bytes);
    ace_status status = ACE_OK;
    uint32_t at = 0;
    /*@ loop invariant 0 <= i && ValidTable(rs);
        loop assigns i, at, status, rs->slots[0 .. rs->capacity - 1].state,
                     rs->config->revoked[0 .. rs->config->revoked_count - 1];
        loop variant count - i;
    */
    for (int32_t i = 0; i < count; i++) {
        at = ace_cbor_following(trl.full_set.bytes, at);
        if (ace_rs_revoke(rs, ace_cbor_get(trl.full_set.bytes, at, ACE_KIND(ACE_BYTES)).bytes) == 0)
            status = ACE_BAD_RESPONSE;
    }
    return status;
}

bool ace_rs_holds(const ace_rs *rs, int64_t now, ace_bytes token)
{
    int64_t tag = ace_tag_of_token(token);
    /*@ loop invariant i <= rs->capacity;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        /* A token that cannot be hashed just now must still be rechecked. */
        if (ace_rs_is_live(rs, now, i) && (tag == 0 || rs->slots[i].tag == tag))
            return true;
    }
    return false;
}

/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state;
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
}

ace_status ace_rs_recheck(ace_rs *rs, ace_bytes token, ace_bytes answer)
{
    ace_status status = ace_claims_active(rs->config, answer);
    int64_t tag = ace_tag_of_token(token);
    if (status == ACE_OK)
        return ACE_OK;
    /* With no hash to tell them by, every token must go. */
    if (tag == 0)
        drop_all(rs);
    else
        drop_tagged(rs, tag);
    return status;
}
