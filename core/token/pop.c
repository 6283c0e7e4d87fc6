/* Reading the keys of the DTLS profile. */
#include "token/pop.h"

#include "base/bytes.h"
#include "wire/cnf.h"
#include "wire/cose.h"

/* The ghost argument is the encoding that the key was decoded from. */
/*@ requires HoldsCoseKey(key, in.data, in.size);
    assigns \nothing;
    ensures \result == KeyType(in.data, in.size);
*/
static uint32_t type_of(ace_cose_key key) /*@ ghost (ace_bytes in) */
{
    ace_item k = key.crv_or_k;
    if (key.kid.bytes.size > ACE_MAX_MATERIAL_ID)
        return ACE_KEY_NONE;
    if (key.kty.number == ACE_KTY_SYMMETRIC) {
        bool usable =
            k.kind != ACE_ABSENT ? k.kind == ACE_BYTES && k.bytes.size > 0 : key.kid.bytes.size > 0;
        return usable && k.bytes.size <= ACE_MAX_PSK ? ACE_KEY_SYMMETRIC : ACE_KEY_NONE;
    }
    if (key.x.bytes.size != 32)
        return ACE_KEY_NONE;
    if (key.kty.number == ACE_KTY_EC2 && k.number == ACE_CRV_P256 && key.y.bytes.size == 32)
        return ACE_KEY_P256;
    return key.kty.number == ACE_KTY_OKP && k.number == ACE_CRV_ED25519 ? ACE_KEY_ED25519
                                                                        : ACE_KEY_NONE;
}

ace_pop_key ace_pop_from_cose_key(ace_bytes encoded)
{
    ace_pop_key none = {0};
    ace_cose_key read = ace_cose_key_decode(encoded);
    if (!read.valid)
        return none;
    uint32_t type = type_of(read) /*@ ghost (encoded) */;
    ace_bytes key = type == ACE_KEY_SYMMETRIC ? read.crv_or_k.bytes : read.x.bytes;
    ace_pop_key pop = {type, read.kid.bytes, key, type == ACE_KEY_P256 ? read.y.bytes : none.y};
    return type != ACE_KEY_NONE ? pop : none;
}

ace_pop_key ace_pop_from_cnf(ace_bytes cnf)
{
    ace_pop_key pop = {0};
    ace_confirmation read = ace_confirmation_decode(cnf);
    if (!read.valid || read.encrypted_cose_key.kind != ACE_ABSENT || read.osc.valid)
        return pop;
    if (read.cose_key.kind != ACE_ABSENT)
        return ace_pop_from_cose_key(read.cose_key.bytes);
    if (read.kid.kind != ACE_ABSENT && read.kid.bytes.size <= ACE_MAX_MATERIAL_ID) {
        pop.type = ACE_KEY_REFERENCE;
        pop.kid = read.kid.bytes;
    }
    return pop;
}

bool ace_pop_same_public(ace_pop_key a, ace_pop_key b)
{
    if (a.type != b.type || (a.type != ACE_KEY_P256 && a.type != ACE_KEY_ED25519))
        return false;
    return ace_same(a.key, b.key) && (a.type != ACE_KEY_P256 || ace_same(a.y, b.y));
}
