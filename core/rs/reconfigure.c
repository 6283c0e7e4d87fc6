/* Moving to another configuration, with the tokens that still pass. */
#include "rs/kept.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "rs/claims.h"
#include "rs/index.h"
#include "rs/setup.h"

/*@ requires ValidRs(rs) && ValidConfig(next);
    assigns \nothing;
    ensures \result != 0 <==> MayFollow(rs, next);
*/
static bool may_follow(const ace_rs *rs, const ace_rs_config *next)
{
    const ace_rs_config *old = rs->config;
    return next != old && ace_rs_is_usable(next, rs->capacity) && next->claims_count > 0 &&
           next->claims == old->claims && next->claims_count == old->claims_count &&
           next->revoked == old->revoked && next->revoked_count == old->revoked_count &&
           next->revoked_indexed == old->revoked_indexed && next->clockless == old->clockless &&
           next->blockwise == old->blockwise && next->workflow == old->workflow &&
           (next->introspection_rate > 0) == (old->introspection_rate > 0);
}

/*@ requires ValidKeys(a, 1) && ValidKeys(b, 1);
    assigns \nothing;
    ensures \result != 0 <==> SameTrust(a, b);
*/
static bool same_trust(const ace_trusted_key *a, const ace_trusted_key *b)
{
    //@ assert Readable(a[0].key.bytes) && Readable(b[0].key.bytes);
    return a->alg == b->alg && a->authority == b->authority && a->milliseconds == b->milliseconds &&
           a->exclusive == b->exclusive && a->key.handle == b->key.handle &&
           a->derivation.handle == b->derivation.handle && ace_same(a->issuer, b->issuer) &&
           ace_same(a->kid, b->kid) && ace_same(a->key.bytes, b->key.bytes) &&
           ace_same(a->derivation.bytes, b->derivation.bytes);
}

/* Where key `was` of the old configuration is in the next, or else the count of its keys. */
/*@ requires ValidConfig(old) && ValidConfig(next);
    assigns \nothing;
    ensures \result <= next->key_count;
    ensures \result < next->key_count <==> StillTrusted(old, was, next);
    ensures \result < next->key_count ==> SameTrust(old->keys + was, next->keys + \result);
*/
static uint32_t key_number_in(const ace_rs_config *next, const ace_rs_config *old, uint32_t was)
{
    if (was >= old->key_count)
        return next->key_count;
    uint32_t i = 0;
    /*@ loop invariant i <= next->key_count;
        loop invariant \forall integer j; 0 <= j < i ==> !SameTrust(old->keys + was, next->keys + j);
        loop assigns i;
        loop variant next->key_count - i;
    */
    while (i < next->key_count && !same_trust(old->keys + was, next->keys + i))
        i++;
    return i;
}

/*@ requires ValidRs(rs) && ValidConfig(next) && slot < rs->config->claims_count;
    assigns \nothing;
    ensures \result != 0 <==> StillPasses(rs, slot, next);
*/
static bool still_passes(const ace_rs *rs, uint32_t slot, const ace_rs_config *next)
{
    const ace_rs_config *old = rs->config;
    const ace_rs_claims *kept = old->claims + slot;
    ace_bytes claims = ace_kept_bytes(rs, slot);
    return claims.size > 0 && key_number_in(next, old, kept->outer) < next->key_count &&
           key_number_in(next, old, kept->inner) < next->key_count &&
           ace_claims_fit(next, old->keys + kept->outer, claims);
}

/*@ requires ValidRs(rs) && ValidConfig(next) && rs->capacity < rs->config->claims_count;
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures ValidTable(rs);
    ensures \forall integer i; 0 <= i < rs->capacity ==>
      (StillPasses(rs, i, next) ? rs->slots[i].state == \old(rs->slots[i].state) :
                                  rs->slots[i].state == ACE_SLOT_FREE);
*/
static void drop_failing(ace_rs *rs, const ace_rs_config *next)
{
    /*@ loop invariant i <= rs->capacity && ValidTable(rs);
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          (j >= i || StillPasses(rs, j, next) ? rs->slots[j].state == \at(rs->slots[j].state, Pre) :
                                                rs->slots[j].state == ACE_SLOT_FREE);
        loop assigns i, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (rs->slots[i].state != ACE_SLOT_FREE && !still_passes(rs, i, next))
            rs->slots[i].state = ACE_SLOT_FREE;
    }
}

/*@ requires ValidRs(rs) && ValidConfig(next);
    assigns \nothing;
    ensures StillPasses(rs, slot, next) ==> Rescoped(rs, slot, next, Unsigned(\result));
*/
static int64_t scopes_under(const ace_rs *rs, uint32_t slot, const ace_rs_config *next)
{
    return ace_signed(ace_claims_scopes(next, ace_kept_bytes(rs, slot)));
}

/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->slots[slot].scopes;
    ensures ValidTable(rs) && rs->slots[slot].scopes == scopes;
*/
static void set_scopes(ace_rs *rs, uint32_t slot, int64_t scopes)
{
    rs->slots[slot].scopes = scopes;
    /*@ assert \forall integer i; rs->slots[i].holder.high == \at(rs->slots[i].holder.high, Pre) &&
          rs->slots[i].recipient_id == \at(rs->slots[i].recipient_id, Pre); */
    /*@ assert HasIndex(rs) ==> \forall integer i; 0 <= i < rs->capacity ==>
          Findable{Pre}(rs->index, rs->slots, rs->capacity, i) && Findable(rs->index, rs->slots, rs->capacity, i); */
}

/*@ requires ValidRs(rs) && ValidConfig(next);
    assigns rs->slots[0 .. rs->capacity - 1].scopes;
    ensures ValidTable(rs);
    ensures \forall integer i; 0 <= i < rs->capacity && StillPasses(rs, i, next) ==>
      Rescoped(rs, i, next, Unsigned(rs->slots[i].scopes));
*/
static void rescope(ace_rs *rs, const ace_rs_config *next)
{
    /*@ loop invariant i <= rs->capacity && ValidTable(rs);
        loop invariant \forall integer j; 0 <= j < i && StillPasses(rs, j, next) ==>
          Rescoped(rs, j, next, Unsigned(rs->slots[j].scopes));
        loop assigns i, rs->slots[0 .. rs->capacity - 1].scopes;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++)
        set_scopes(rs, i, scopes_under(rs, i, next));
}

/*@ requires ValidRs(rs) && ValidConfig(next) && rs->capacity < rs->config->claims_count;
    requires next->key_count <= ACE_MAX_KEYS;
    assigns CLAIMS(rs);
*/
static void renumber_keys(const ace_rs *rs, const ace_rs_config *next)
{
    const ace_rs_config *old = rs->config;
    /*@ loop invariant i <= rs->capacity;
        loop assigns i, CLAIMS(rs);
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (rs->slots[i].state == ACE_SLOT_FREE)
            continue;
        old->claims[i].outer = (uint16_t)key_number_in(next, old, old->claims[i].outer);
        old->claims[i].inner = (uint16_t)key_number_in(next, old, old->claims[i].inner);
    }
}

bool ace_rs_review(ace_rs *rs, const ace_rs_config *config)
{
    if (!ace_with(ACE_PART_CLAIMS) || !may_follow(rs, config))
        return false;
    drop_failing(rs, config);
    rescope(rs, config);
    renumber_keys(rs, config);
    ace_order_recount(rs);
    return true;
}

ace_status ace_rs_reconfigure(ace_rs *rs, const ace_rs_config *config)
{
    if (!ace_rs_review(rs, config))
        return ACE_BAD_SETUP;
    rs->config = config;
    return ACE_OK;
}
