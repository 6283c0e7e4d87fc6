/* Tokens that are bound to a symmetric COSE_Key. The input is a recipe, the key and form of an
 * Encrypted_COSE_Key, and the fields: claims up to that key, the COSE_Key, the rest of the claims. */
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/rs_device.h"
#include "fuzz/support/script.h"
#include "wire/cnf_keys.h"
#include "wire/cose_keys.h"
#include "wire/cwt_keys.h"

extern const record record_cose_key;

static void check_key(ace_bound_key bound, const tree *key)
{
    EXPECT("admission", tree_meets(key, &record_cose_key));
    EXPECT("admission", tree_get(key, ACE_COSE_KEY_KTY)->number == ACE_KTY_SYMMETRIC);
    EXPECT("admission", bound.key.size > 0);
    EXPECT("admission", same(bound.key, tree_string(key, ACE_COSE_KEY_CRV_OR_K)));
    EXPECT("admission", same(bound.kid, tree_string(key, ACE_COSE_KEY_KID)));
}

HARNESS(bound_key)
{
    uint32_t recipe = (uint32_t)take_number(&input, 3);
    const ace_trust *wrapper = trusted_key(take_byte(&input));
    uint32_t form = take_byte(&input);
    ace_bytes start = take_field(&input), key = take_field(&input);
    ace_bytes wrapped = key.size > 0 ? seal_layer(wrapper, form, key) : NOTHING;
    sealed_token token = seal_token(recipe, CAT(start, wrapped, input));

    build_device(NOTHING);
    judgement j = judge(device_circumstances(), token, FOR_OTHER_PROFILE);
    ace_bound_key bound =
        ace_rs_judge_key(&device.server.rs, device_now(), token.bytes, &device.work->rules);
    if (j.status != ACE_OK || j.may_be_spent)
        EXPECT("priority", bound.status == (j.status != ACE_OK ? j.status : ACE_NO_EXPIRY));
    if (bound.status != ACE_OK)
        return;
    EXPECT("admission", bound.rights.expires == j.ends);
    /* The key came encrypted, by the token's own issuer. */
    const tree *clear = tree_get(tree_get(j.claims, ACE_CLAIMS_CNF), ACE_CONFIRMATION_COSE_KEY);
    const ace_trust *cover = clear ? token.key : wrapper;
    EXPECT("admission", iv_size(cover->alg) > 0 && cover->authority == token.key->authority);
    EXPECT("admission", clear || !(form & FORM_FORGED));
    check_key(bound, clear ? clear : tree_load(key));
}
