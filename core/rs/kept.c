#include "rs/kept.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "rs/table.h"
#include "token/aif.h"

/* They are no longer than the token, so only an introspection response can have too many to keep. */
/*@ requires \valid(kept) && Readable(claims);
    assigns *kept;
*/
static ACE_APART void write_kept(ace_rs_claims *kept, ace_bytes claims, uint32_t outer,
                                 uint32_t inner)
{
    ace_claims all = ace_claims_decode(claims);
    ace_claims some = {.sub = all.sub, .aud = all.aud, .cti = all.cti, .scope = all.scope};
    uint32_t size =
        all.valid ? ace_claims_encode(0, some, ace_room(kept->bytes, ACE_MAX_TOKEN)) : 0;
    kept->size = (uint16_t)(size <= ACE_MAX_TOKEN ? size : 0);
    kept->outer = (uint16_t)(outer % ACE_MAX_KEYS);
    kept->inner = (uint16_t)(inner % ACE_MAX_KEYS);
}

void ace_kept_stage(const ace_rs *rs, ace_bytes claims, uint32_t outer, uint32_t inner)
{
    if (ace_with(ACE_PART_CLAIMS) && rs->config->claims_count > rs->capacity)
        write_kept(rs->config->claims + rs->capacity, claims, outer, inner);
}

/*@ requires \valid(to) && \valid_read(from);
    assigns *to;
*/
static void copy_kept(ace_rs_claims *to, const ace_rs_claims *from)
{
    uint16_t size = from->size <= ACE_MAX_TOKEN ? from->size : 0;
    ace_copy(ace_view(from->bytes, size), to->bytes);
    to->size = size;
    to->outer = from->outer;
    to->inner = from->inner;
}

void ace_kept_commit(ace_rs *rs, uint32_t slot)
{
    if (!ace_with(ACE_PART_CLAIMS) || rs->config->claims_count <= rs->capacity ||
        slot >= rs->capacity)
        return;
    copy_kept(rs->config->claims + slot, rs->config->claims + rs->capacity);
    rs->slots[slot].has_claims = 1;
}

void ace_rs_keep_claims(ace_rs *rs, uint32_t slot, ace_verdict verdict)
{
    if (verdict.status != ACE_OK || slot >= rs->capacity || rs->slots[slot].has_claims != 0 ||
        rs->slots[slot].rank != verdict.rights.rank ||
        !ace_slot_held_by(rs->slots + slot, verdict.rights.holder))
        return;
    ace_kept_stage(rs, verdict.opening.claims, verdict.opening.outer, verdict.opening.trust);
    ace_kept_commit(rs, slot);
}

ace_bytes ace_kept_bytes(const ace_rs *rs, uint32_t slot)
{
    ace_bytes none = {0};
    if (!ace_with(ACE_PART_CLAIMS) || slot >= rs->capacity || slot >= rs->config->claims_count ||
        rs->slots[slot].has_claims == 0)
        return none;
    const ace_rs_claims *kept = rs->config->claims + slot;
    return kept->size <= ACE_MAX_TOKEN ? ace_view(kept->bytes, kept->size) : none;
}

/*@ requires ValidPermissions(permission, 1) && Readable(scope);
    assigns \nothing;
    ensures \result != 0 <==> AifGives(scope.data, scope.size, permission, 0, 1);
*/
static bool scope_gives(ace_bytes scope, const ace_permission *permission)
{
    return ace_has_bit(ace_aif_select(permission, 1, 1, scope), 0);
}

bool ace_kept_gives(const ace_rs *rs, uint32_t slot, uint32_t permission)
{
    ace_claims claims = ace_claims_decode(ace_kept_bytes(rs, slot));
    return claims.valid && claims.scope.kind != ACE_ABSENT &&
           scope_gives(claims.scope.bytes, rs->config->permissions + permission);
}

/*@ requires Readable(item.bytes);
    assigns \nothing;
    ensures Readable(\result) && \result.data == item.bytes.data;
    ensures \result.size == (item.kind == ACE_ABSENT ? 0 : item.bytes.size);
*/
static ace_bytes bytes_if_any(ace_item item)
{
    return ace_view(item.bytes.data, item.kind == ACE_ABSENT ? 0 : item.bytes.size);
}

ace_caller ace_rs_caller(const ace_rs *rs, int64_t now, uint32_t slot)
{
    ace_caller caller = {.status = ACE_NO_TOKEN};
    if (!ace_rs_is_live(rs, now, slot))
        return caller;
    caller.status = ACE_OK;
    caller.aif = rs->slots[slot].aif != 0;
    caller.scopes = ace_unsigned(rs->slots[slot].scopes);
    caller.expires = rs->slots[slot].expires;
    ace_claims claims = ace_claims_decode(ace_kept_bytes(rs, slot));
    if (!claims.valid)
        return caller;
    caller.has_claims = true;
    caller.sub = bytes_if_any(claims.sub);
    caller.cti = bytes_if_any(claims.cti);
    caller.scope = bytes_if_any(claims.scope);
    return caller;
}
