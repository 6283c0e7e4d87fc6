/* Reading the keys of the DTLS profile. */
#include "token/pop.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "wire/cnf.h"
#include "wire/cose.h"

/* Each sign has 31 bytes after it, for a program that reads 32 bytes of y whatever its size. */
static const uint8_t point_signs[33] = {0, 1};

/*@ assigns \nothing;
    ensures Readable(\result) && \result.size == 1 && \result.data[0] == (odd != 0 ? 1 : 0);
*/
static ace_bytes point_sign(bool odd)
{
    return ace_view(point_signs + (odd ? 1 : 0), 1);
}

ace_bytes ace_pop_sign_of(ace_bytes y)
{
    return y.size > 0 ? point_sign(y.data[y.size - 1] % 2 != 0) : y;
}

/* The ghost argument is the encoding that the key was decoded from. */
/*@ requires HoldsCoseKey(key, in.data, in.size);
    assigns \nothing;
    ensures \result == KeyType(in.data, in.size);
*/
static uint32_t type_of(ace_cose_key key) /*@ ghost (ace_bytes in) */
{
    ace_item k = key.crv_or_k;
    if (key.kid.bytes.size > ACE_MAX_KID)
        return ACE_KEY_NONE;
    if (key.kty.number == ACE_KTY_SYMMETRIC) {
        bool usable =
            k.kind != ACE_ABSENT ? k.kind == ACE_BYTES && k.bytes.size > 0 : key.kid.bytes.size > 0;
        return usable && k.bytes.size <= ACE_MAX_PSK ? ACE_KEY_SYMMETRIC : ACE_KEY_NONE;
    }
    if (key.x.bytes.size != 32)
        return ACE_KEY_NONE;
    if (key.kty.number == ACE_KTY_EC2 && k.number == ACE_CRV_P256 &&
        (key.y.kind == ACE_BOOL || key.y.bytes.size == 32))
        return ACE_KEY_P256;
    return key.kty.number == ACE_KTY_OKP && k.number == ACE_CRV_ED25519 ? ACE_KEY_ED25519
                                                                        : ACE_KEY_NONE;
}

/*@ requires Field(named, in.data, in.size, ACE_COSE_KEY_ALG);
    requires Field(ops, in.data, in.size, ACE_COSE_KEY_KEY_OPS) && Readable(ops.bytes);
    assigns \nothing;
    ensures \result != 0 <==> MayVerify(in.data, in.size, alg);
*/
static bool may_verify(ace_item named, ace_item ops, int32_t alg) /*@ ghost (ace_bytes in) */
{
    return (named.kind == ACE_ABSENT || named.number == alg) &&
           (ops.kind == ACE_ABSENT ||
            ace_cbor_mentions(ops.bytes, ACE_UINT, ACE_KEY_OP_VERIFY, ace_view(ops.bytes.data, 0)));
}

ace_pop_key ace_pop_from_cose_key(ace_bytes encoded)
{
    ace_pop_key none = {0};
    ace_cose_key read = ace_cose_key_decode(encoded);
    if (!read.valid)
        return none;
    uint32_t type = type_of(read) /*@ ghost (encoded) */;
    int32_t alg = type == ACE_KEY_P256 ? ACE_ES256 : ACE_ALG_EDDSA;
    if (type >= ACE_KEY_P256 && !may_verify(read.alg, read.key_ops, alg) /*@ ghost (encoded) */)
        return none;
    ace_bytes key = type == ACE_KEY_SYMMETRIC ? read.crv_or_k.bytes : read.x.bytes;
    ace_bytes y = read.y.kind == ACE_BOOL ? point_sign(read.y.number != 0) : read.y.bytes;
    ace_pop_key pop = {type, read.kid.bytes, key, type == ACE_KEY_P256 ? y : none.y};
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
    if (read.kid.kind != ACE_ABSENT && read.kid.bytes.size <= ACE_MAX_KID) {
        pop.type = ACE_KEY_REFERENCE;
        pop.kid = read.kid.bytes;
    }
    return pop;
}

bool ace_pop_same_y(ace_bytes a, ace_bytes b)
{
    if (a.size != 1 && b.size != 1)
        return ace_same(a, b);
    return a.size > 0 && b.size > 0 && a.data[a.size - 1] % 2 == b.data[b.size - 1] % 2;
}

bool ace_pop_same_public(ace_pop_key a, ace_pop_key b)
{
    if (a.type != b.type || (a.type != ACE_KEY_P256 && a.type != ACE_KEY_ED25519))
        return false;
    return ace_same(a.key, b.key) && (a.type != ACE_KEY_P256 || ace_pop_same_y(a.y, b.y));
}
