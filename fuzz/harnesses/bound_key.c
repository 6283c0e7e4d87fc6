/* Tokens that are bound to a symmetric COSE_Key. The input is a recipe, the key and form of an
 * Encrypted_COSE_Key, and the fields: claims up to that key, the COSE_Key, the rest of the claims. */
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/rs_device.h"
#include "fuzz/support/script.h"
#include "wire/cnf_keys.h"
#include "wire/cwt_keys.h"

HARNESS(bound_key)
{
    uint32_t recipe = (uint32_t)take_number(&input, 3);
    const ace_trusted_key *wrapper = trusted_key(take_byte(&input));
    uint32_t form = take_byte(&input);
    ace_bytes start = take_field(&input), key = take_field(&input);
    ace_bytes wrapped = key.size > 0 ? seal_layer(wrapper, form, key) : NOTHING;
    sealed_token token = seal_token(recipe, CAT(start, wrapped, input));

    build_device(NOTHING);
    judgement j = judge(device_circumstances(), token, FOR_DTLS);
    ace_dtls_key *keys = reserve(device.capacity * sizeof *keys);
    ace_dtls_result bound = ace_rs_dtls_select_psk(&device.server.rs, keys, device_now(),
                                                   token.bytes, &device.work->rules);
    EXPECT("priority", j.status == ACE_OK || bound.status == j.status);
    if (bound.status != ACE_OK)
        return;
    EXPECT("admission", device.server.rs.slots[bound.channel.slot].expires == j.ends);
    /* The key came encrypted, by the token's own issuer. */
    const tree *clear = tree_get(tree_get(j.claims, ACE_CLAIMS_CNF), ACE_CONFIRMATION_COSE_KEY);
    const ace_trusted_key *cover = clear ? token.key : wrapper;
    EXPECT("admission", iv_size(cover->alg) > 0 && cover->authority == token.key->authority);
    EXPECT("admission", clear || !(form & FORM_FORGED));
    ace_pop_key due = pop_key_of(clear ? clear : tree_load(key));
    EXPECT("admission", due.type == ACE_KEY_SYMMETRIC && same(bound.psk, due.key));
}
