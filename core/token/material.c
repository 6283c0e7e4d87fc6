#include "token/material.h"

#include "base/bytes.h"
#include "wire/cnf.h"

/*@ assigns \nothing;
    ensures \result != 0 <==>
      item.kind == ACE_ABSENT || (item.kind != ACE_TEXT && item.number \in {one, other});
*/
static bool absent_or(ace_item item, int32_t one, int32_t other)
{
    return item.kind == ACE_ABSENT ||
           (item.kind != ACE_TEXT && (item.number == one || item.number == other));
}

ace_cnf ace_cnf_read(ace_bytes cnf)
{
    ace_confirmation key = ace_confirmation_decode(cnf);
    bool version = absent_or(key.osc.version, ACE_OSC_VERSION_1, ACE_OSC_VERSION_1);
    bool hkdf = absent_or(key.osc.hkdf, ACE_HKDF_HMAC_SHA_256, ACE_HKDF_DIRECT_SHA_256);
    bool alg = absent_or(key.osc.alg, ACE_AES_CCM_16_64_128, ACE_AES_CCM_16_128_256);

    ace_cnf result;
    result.material.alg = ACE_AES_CCM_16_64_128;
    if (alg && key.osc.alg.kind != ACE_ABSENT)
        result.material.alg = (int32_t)key.osc.alg.number;
    result.material.id = key.osc.id.bytes;
    result.material.master_secret = key.osc.ms.bytes;
    result.material.salt = key.osc.salt.bytes;
    result.material.has_salt = key.osc.salt.kind != ACE_ABSENT;
    result.material.id_context = key.osc.context_id.bytes;
    result.material.has_id_context = key.osc.context_id.kind != ACE_ABSENT;
    bool no_cose_key =
        key.valid && key.cose_key.kind == ACE_ABSENT && key.encrypted_cose_key.kind == ACE_ABSENT;
    result.kid = key.kid.bytes;
    result.kid_only = no_cose_key && !key.osc.valid && key.kid.kind != ACE_ABSENT &&
                      key.kid.bytes.size <= ACE_MAX_KID;
    result.usable = no_cose_key && key.osc.valid && key.osc.id.kind != ACE_ABSENT &&
                    key.osc.id.bytes.size <= ACE_MAX_KID && key.osc.ms.kind != ACE_ABSENT &&
                    key.osc.ms.bytes.size > 0 && version && hkdf && alg &&
                    key.osc.salt.bytes.size <= ACE_MAX_NONCE &&
                    key.osc.context_id.bytes.size <= ACE_MAX_ID_CONTEXT;
    return result;
}

/*@ requires Readable(part) && part.size <= ACE_MAX_NONCE;
    requires at + 2 + ACE_MAX_NONCE <= ACE_MAX_MASTER_SALT;
    requires \valid(room + (0 .. ACE_MAX_MASTER_SALT - 1));
    assigns room[at .. ACE_MAX_MASTER_SALT - 1];
    ensures \result == at + EncodedLength(part.size);
    ensures OutsideSalt(room, part.data, part.size) ==> ByteString(room, at, part.data, part.size);
    ensures kept: \forall uint8_t *s, integer from, n; 0 <= from && 0 <= n &&
      from + EncodedLength(n) <= at && OutsideSalt(room, s, n) &&
      \old(ByteString(room, from, s, n)) ==> ByteString(room, from, s, n);
*/
static uint32_t put_part(uint32_t at, ace_bytes part, uint8_t *room)
{
    uint32_t start = at + (part.size < 24 ? 1 : 2);
    ace_copy(part, room + start);
    /*@ assert OutsideSalt(room, part.data, part.size) ==>
          \forall integer k; start <= k < start + part.size ==> room[k] == part.data[k - start]; */
    room[start - 1] = (uint8_t)part.size;
    room[at] = (uint8_t)(part.size < 24 ? 0x40 + part.size : 0x58);
    return start + part.size;
}

ace_keying ace_keying_from(ace_material material, bool omit_absent_salt, ace_bytes nonce1,
                           ace_bytes nonce2, uint8_t *room)
{
    uint32_t first = 0;
    if (material.has_salt || !omit_absent_salt)
        first = put_part(0, material.salt, room);
    uint32_t second = put_part(first, nonce1, room);
    uint32_t size = put_part(second, nonce2, room);

    ace_keying keying = {0};
    keying.alg = material.alg;
    keying.master_secret.bytes = material.master_secret;
    keying.master_salt = ace_view(room, size);
    keying.id_context = material.id_context;
    keying.has_id_context = material.has_id_context;
    return keying;
}
