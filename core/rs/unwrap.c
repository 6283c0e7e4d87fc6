/* Nested tokens (RFC 8392 section 7.2, step 6). */
#include "rs/open.h"

#include "token/cose.h"
#include "wire/cose_keys.h"

/*@ requires Readable(plain);
    assigns \nothing;
*/
static bool is_nested(ace_bytes plain)
{
    uint32_t tag = ace_cose_leading_tag(plain);
    return tag == ACE_COSE_TAG_MAC0 || tag == ACE_COSE_TAG_SIGN1;
}

/* Its tag rules out a second decryption, so the inner token is not overwritten. */
/*@ requires ValidConfig(config) && outer < config->key_count && \valid(work);
    requires Readable(inner) && inner.size <= ACE_MAX_TOKEN;
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures \result.nested != 0 && \result.outer == outer;
    ensures \result.tried != 0 ==> UnderKey(\result, config) &&
      config->keys[\result.trust].authority == config->keys[outer].authority;
    ensures Verified(\result) ? \result.status == ACE_OK : \result.status == ACE_BAD_PROTECTION;
    ensures nested: \result.status == ACE_OK ==> Readable(\result.claims) &&
      Asked{Pre}(\result, config, inner.data, inner.size);
*/
static ace_opening open_inner(const ace_rs_config *config, uint32_t outer, ace_bytes inner,
                              ace_rs_work *work)
{
    ace_opening o = ace_token_open(config, inner, work->aad, work->plain);
    if (o.status != ACE_OK || config->keys[o.trust].authority != config->keys[outer].authority) {
        o.status = ACE_BAD_PROTECTION;
        o.tried = false;
    }
    o.nested = true;
    o.outer = outer;
    return o;
}

void ace_token_unwrap(const ace_rs_config *config, ace_bytes token, ace_rs_work *work,
                      ace_verdict *ruling)
{
    ace_opening o = ace_token_open(config, token, work->aad, work->plain);
    if (ace_with(ACE_PART_SIGNED) && o.status == ACE_OK &&
        ace_cose_iv_size(config->keys[o.trust].alg) > 0 && is_nested(o.claims)) {
        //@ assert nested: Verified(o) && Asked{Pre}(o, config, token.data, token.size);
        o = open_inner(config, o.trust, o.claims, work);
    }
    ruling->opening = o;
    ruling->status = o.status;
}
