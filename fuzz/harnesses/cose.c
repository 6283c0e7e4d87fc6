/* Opening COSE. The input is a key, a form, and the fields: protected header, unprotected header,
 * content, and bytes that are tried as a token without any sealing. */
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"
#include "fuzz/support/tree.h"
#include "rs/open.h"
#include "wire/cose_keys.h"

extern const record record_header;

static ace_opening open_layer(ace_bytes token)
{
    ace_rs_config config = {.keys = all_trusted_keys(), .key_count = TRUSTED_KEYS};
    return ace_token_open(&config, token, reserve(ACE_MAX_AAD), reserve(ACE_MAX_TOKEN));
}

static bool crit_is_met(const tree *safe)
{
    const tree *crit = tree_get(safe, ACE_HEADER_CRIT);
    for (uint32_t i = 0; crit && i < crit->count; i++) {
        int64_t label = crit->entries[i].number;
        bool known = label == ACE_HEADER_ALG || label == ACE_HEADER_CRIT ||
                     label == ACE_HEADER_KID || label == ACE_HEADER_IV;
        if (!known || !tree_get(safe, label))
            return false;
    }
    return true;
}

static const tree *either(const tree *safe, const tree *open, int64_t label)
{
    return tree_get(tree_get(safe, label) ? safe : open, label);
}

static bool in_both(const tree *safe, const tree *open, int64_t label)
{
    return tree_get(safe, label) && tree_get(open, label);
}

/* "COSE read" in docs/protocol.md. */
static bool headers_suit(const ace_trusted_key *key, const tree *safe, const tree *open)
{
    if (!tree_meets(safe, &record_header) || !tree_meets(open, &record_header) ||
        open->nesting > ACE_MAX_NESTING)
        return false;
    const tree *alg = tree_get(safe, ACE_HEADER_ALG);
    const tree *kid = either(safe, open, ACE_HEADER_KID), *iv = either(safe, open, ACE_HEADER_IV);
    return alg && alg->number == key->alg && crit_is_met(safe) && !tree_get(open, ACE_HEADER_ALG) &&
           !tree_get(open, ACE_HEADER_CRIT) && !either(safe, open, ACE_HEADER_PARTIAL_IV) &&
           !in_both(safe, open, ACE_HEADER_KID) && !in_both(safe, open, ACE_HEADER_IV) &&
           (!kid || key->kid.size == 0 || same(kid->string, key->kid)) &&
           (iv ? iv->string.size : 0) == iv_size(key->alg);
}

HARNESS(cose)
{
    const ace_trusted_key *key = trusted_key(take_byte(&input));
    uint32_t form = take_byte(&input);
    ace_bytes protected = take_field(&input), unprotected = take_field(&input);
    ace_bytes content = take_field(&input);
    if (input.size <= ACE_MAX_TOKEN)
        EXPECT("admission", open_layer(input).status != ACE_OK);

    ace_bytes token = seal_with_headers(key, form, protected, unprotected, content);
    if (token.size > ACE_MAX_TOKEN)
        return;
    ace_opening opening = open_layer(token);
    if (opening.status == ACE_OK)
        EXPECT("admission", same(opening.claims, content) && trusted_key(opening.trust) == key);
    const tree *open = tree_load(unprotected);
    /* Otherwise the header's bytes run into the next element, and make some other structure. */
    if (open)
        EXPECT("admission", (opening.status == ACE_OK) ==
                                (!(form & FORM_FORGED) && protected.size <= ACE_MAX_HEADER &&
                                 headers_suit(key, tree_load(protected), open)));
}
