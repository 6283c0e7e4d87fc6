#include "token/material.h"

#include "cbor/write.h"
#include "wire/cnf.h"

#ifdef ACE_LOGIC
#include "lemmas/encoding.acsl"
#include "lemmas/hints.acsl"
#endif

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

ace_keying ace_keying_from(ace_material material, bool omit_absent_salt, ace_bytes nonce1,
                           ace_bytes nonce2, uint8_t *room)
{
    ace_buffer out = ace_room(room, ACE_MAX_MASTER_SALT);
    uint32_t at = 0;
    if (material.has_salt || !omit_absent_salt)
        at = ace_cbor_put_string(at, ACE_BYTES, material.salt, out);
    at = ace_cbor_put_string(at, ACE_BYTES, nonce1, out);
    at = ace_cbor_put_string(at, ACE_BYTES, nonce2, out);

    ace_keying keying = {0};
    keying.alg = material.alg;
    keying.master_secret.bytes = material.master_secret;
    keying.master_salt = ace_written(at, out);
    keying.id_context = material.id_context;
    keying.has_id_context = material.has_id_context;
    return keying;
}
