#include "fuzz/support/pop_key.h"

#include <mbedtls/hkdf.h>
#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "wire/cnf_keys.h"
#include "wire/cose_keys.h"

extern const record record_confirmation, record_cose_key;

enum { COORDINATE_SIZE = 32, PSK_SIZE = 16 };

static const ace_pop_key no_key;
static const uint8_t SIGNS[] = {0, 1};

/* RFC 9052 section 7.1. */
static bool may_verify(const tree *cose_key, int32_t alg)
{
    const tree *named = tree_get(cose_key, ACE_COSE_KEY_ALG);
    const tree *operations = tree_get(cose_key, ACE_COSE_KEY_KEY_OPS);
    bool verifies = !operations;
    for (uint32_t i = 0; operations && i < operations->count; i++)
        verifies |= operations->entries[i].number == ACE_KEY_OP_VERIFY;
    return verifies && (!named || named->number == alg);
}

ace_pop_key pop_key_of(const tree *cose_key)
{
    ace_bytes kid = tree_string(cose_key, ACE_COSE_KEY_KID);
    if (!tree_meets(cose_key, &record_cose_key) || kid.size > ACE_MAX_KID)
        return no_key;
    int64_t type = tree_get(cose_key, ACE_COSE_KEY_KTY)->number;
    const tree *k = tree_get(cose_key, ACE_COSE_KEY_CRV_OR_K);
    ace_bytes x = tree_string(cose_key, ACE_COSE_KEY_X), y = tree_string(cose_key, ACE_COSE_KEY_Y);
    if (type == ACE_KTY_SYMMETRIC && !k && kid.size > 0)
        return (ace_pop_key){.type = ACE_KEY_SYMMETRIC, .kid = kid};
    if (!k)
        return no_key;
    if (type == ACE_KTY_SYMMETRIC && k->kind == ACE_BYTES && k->string.size - 1 < ACE_MAX_PSK)
        return (ace_pop_key){ACE_KEY_SYMMETRIC, kid, k->string, NOTHING};
    if (x.size != COORDINATE_SIZE || k->kind != ACE_UINT ||
        !may_verify(cose_key, type == ACE_KTY_EC2 ? ACE_ES256 : ACE_ALG_EDDSA))
        return no_key;
    const tree *sign = tree_get(cose_key, ACE_COSE_KEY_Y);
    bool compressed = sign && sign->kind == ACE_BOOL;
    if (compressed)
        y = (ace_bytes){SIGNS + (sign->number != 0), 1};
    if (type == ACE_KTY_EC2 && k->number == ACE_CRV_P256 &&
        (compressed || y.size == COORDINATE_SIZE))
        return (ace_pop_key){ACE_KEY_P256, kid, x, y};
    if (type == ACE_KTY_OKP && k->number == ACE_CRV_ED25519)
        return (ace_pop_key){ACE_KEY_ED25519, kid, x, NOTHING};
    return no_key;
}

ace_pop_key pop_key_in(const tree *cnf)
{
    if (!tree_meets(cnf, &record_confirmation) || tree_get(cnf, ACE_CONFIRMATION_OSC) ||
        tree_get(cnf, ACE_CONFIRMATION_ENCRYPTED_COSE_KEY))
        return no_key;
    const tree *key = tree_get(cnf, ACE_CONFIRMATION_COSE_KEY);
    const tree *kid = tree_get(cnf, ACE_CONFIRMATION_KID);
    if (key)
        return pop_key_of(key);
    if (!kid || kid->string.size > ACE_MAX_KID)
        return no_key;
    return (ace_pop_key){.type = ACE_KEY_REFERENCE, .kid = kid->string};
}

ace_pop_key compressed_key(ace_pop_key key)
{
    if (key.y.size > 0)
        key.y = (ace_bytes){SIGNS + key.y.data[key.y.size - 1] % 2, 1};
    return key;
}

bool same_key(ace_pop_key a, ace_pop_key b)
{
    if (a.y.size == 1 || b.y.size == 1) {
        a = compressed_key(a);
        b = compressed_key(b);
    }
    return a.type == b.type && same(a.key, b.key) && same(a.y, b.y);
}

ace_bytes derived_psk(ace_bytes secret, ace_bytes token)
{
    ace_bytes info = CAT(head(ACE_ARRAY, 3), tstr("ACE-CoAP-DTLS-key-derivation"),
                         integer(PSK_SIZE), bstr(token));
    ace_buffer out = room(PSK_SIZE);
    EXPECT("harness",
           mbedtls_hkdf(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), NULL, 0, secret.data,
                        secret.size, info.data, info.size, out.data, out.size) == 0);
    return written(out, out.size);
}

ace_pop_key public_key(uint32_t kind, uint8_t letter)
{
    ace_bytes x = {memset(reserve(COORDINATE_SIZE), letter, COORDINATE_SIZE), COORDINATE_SIZE};
    ace_pop_key keys[] = {
        no_key, {ACE_KEY_P256, {x.data, 1}, x, x}, {ACE_KEY_ED25519, {x.data, 1}, x, NOTHING}};
    return keys[kind % COUNT(keys)];
}
