#include "fuzz/support/issuer.h"

#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"
#include "fuzz/support/tree.h"
#include "wire/cose_keys.h"
#include "wire/cwt_keys.h"

#define KEY(name, id, secret, algorithm, owner, is_exclusive)                                      \
    {                                                                                              \
        .issuer = ACE_LITERAL(name), .kid = ACE_LITERAL(id), .key.bytes = ACE_LITERAL(secret),     \
        .alg = (algorithm), .authority = (owner), .exclusive = (is_exclusive)                      \
    }

enum { SIGNING_KEY = 7 };

static ace_trusted_key keys[TRUSTED_KEYS] = {
    KEY("as", "", "0 sixteen bytes.", ACE_AES_CCM_16_64_128, 0, true),
    KEY("as", "k1", "1 sixteen bytes.", ACE_AES_CCM_16_64_128, 0, false),
    KEY("other", "k2", "2 is a key of thirty-two bytes..", ACE_AES_CCM_16_128_256, 1, false),
    KEY("as", "k3", "3 sixteen bytes.", ACE_A128GCM, 0, false),
    KEY("as", "k4", "4 is a key of thirty-two bytes..", ACE_A256GCM, 0, true),
    KEY("as", "k5", "5 is a key of thirty-two bytes..", ACE_HMAC_256_64, 0, true),
    KEY("other", "k6", "6 is a key of thirty-two bytes..", ACE_HMAC_256_256, 1, false),
    KEY("as", "k7", "", ACE_ES256, 0, true),
    KEY("as", "k8", "8 has twenty-four bytes.", ACE_A192GCM, 0, false)};

const ace_trusted_key *all_trusted_keys(void)
{
    keys[SIGNING_KEY].key.bytes = signer_public_key();
    return keys;
}

const ace_trusted_key *trusted_key(uint32_t number)
{
    return &all_trusted_keys()[number < TRUSTED_KEYS ? number : 0];
}

static ace_bytes usual_iv(const ace_trusted_key *key)
{
    return (ace_bytes){RAW("an IV of 13 b").data, iv_size(key->alg)};
}

static ace_bytes iv_in(ace_bytes header)
{
    return header.size <= MAX_TREE ? tree_string(tree_load(header), ACE_HEADER_IV) : NOTHING;
}

static ace_bytes tags(const ace_trusted_key *key, uint32_t form)
{
    uint32_t tag = iv_size(key->alg) > 0   ? ACE_COSE_TAG_ENCRYPT0
                   : key->alg == ACE_ES256 ? ACE_COSE_TAG_SIGN1
                                           : ACE_COSE_TAG_MAC0;
    return join(form & FORM_CWT_TAG ? head(ACE_TAG, ACE_CWT_TAG) : NOTHING,
                form & FORM_UNTAGGED ? NOTHING : head(ACE_TAG, tag));
}

ace_bytes seal_with_headers(const ace_trusted_key *key, uint32_t form, ace_bytes protected,
                            ace_bytes unprotected, ace_bytes content)
{
    bool encrypts = iv_size(key->alg) > 0;
    ace_bytes iv = iv_in(protected).size > 0 ? iv_in(protected) : iv_in(unprotected);
    if (iv.size != iv_size(key->alg))
        iv = usual_iv(key);
    ace_bytes rest =
        encrypts
            ? bstr(encrypted(encrypt0(key->alg, key->key.bytes, iv, protected, NOTHING), content))
            : join(bstr(content), bstr(proof_of(key->alg, key->key.bytes, protected, content)));
    return CAT(tags(key, form), head(ACE_ARRAY, encrypts ? 3 : 4), bstr(protected), unprotected,
               form & FORM_FORGED ? tampered(rest) : rest);
}

ace_bytes seal_layer(const ace_trusted_key *key, uint32_t form, ace_bytes content)
{
    bool named = form & FORM_KID, encrypts = iv_size(key->alg) > 0;
    uint32_t count = (uint32_t)named + encrypts;
    ace_bytes alg = join(integer(ACE_HEADER_ALG), integer(key->alg));
    ace_bytes rest = join(named ? join(integer(ACE_HEADER_KID), bstr(key->kid)) : NOTHING,
                          encrypts ? join(integer(ACE_HEADER_IV), bstr(usual_iv(key))) : NOTHING);
    if (form & FORM_ALL_PROTECTED)
        return seal_with_headers(key, form, CAT(head(ACE_MAP, 1 + count), alg, rest),
                                 head(ACE_MAP, 0), content);
    return seal_with_headers(key, form, join(head(ACE_MAP, 1), alg),
                             join(head(ACE_MAP, count), rest), content);
}

/* Whether it starts with the tag of a COSE_Mac0 or COSE_Sign1. */
static bool poses_as_layer(ace_bytes in)
{
    uint32_t first = take_byte(&in), tag = first % 32, size = 1u << tag % 4;
    if (first / 32 + 1 != ACE_TAG || tag >= 28 || (tag >= 24 && size > in.size))
        return false;
    uint64_t number = tag < 24 ? tag : take_number(&in, size);
    return number == ACE_COSE_TAG_MAC0 || number == ACE_COSE_TAG_SIGN1;
}

sealed_token seal_token(uint32_t recipe, ace_bytes claims)
{
    const ace_trusted_key *outer = trusted_key(recipe >> 16), *inner = trusted_key(recipe & 0xFF);
    uint32_t form = recipe >> 8 & 0xFF;
    bool nested = iv_size(outer->alg) > 0 && iv_size(inner->alg) == 0;
    ace_bytes content = nested ? seal_layer(inner, 0, claims) : claims;
    bool genuine =
        !(form & FORM_FORGED) && (nested ? inner->authority == outer->authority
                                         : !iv_size(outer->alg) || !poses_as_layer(claims));
    bool bare_header = form & FORM_ALL_PROTECTED || (!iv_size(outer->alg) && !(form & FORM_KID));
    ace_bytes token = seal_layer(outer, form, content);
    bool hashed_form = bare_header && (form & (FORM_UNTAGGED | FORM_CWT_TAG)) == FORM_CWT_TAG;
    return (sealed_token){token, claims, outer, genuine, hashed_form, false};
}
