/* A token that is bound to a symmetric COSE_Key (RFC 8747 section 3.3). */
#include <acecore/rs.h>

#include "token/claims.h"
#include "token/cose.h"
#include "token/open.h"
#include "wire/cnf.h"
#include "wire/cose.h"

/*@ requires ValidConfig(config) && trust < config->key_count;
    assigns \nothing;
*/
static uint32_t authority_of(const ace_rs_config *config, uint32_t trust)
{
    return config->keys[trust].authority;
}

/* The encoded COSE_Key, if it came encrypted under one of this authority's keys; else nothing. */
/*@ requires ValidConfig(config) && trust < config->key_count && Readable(cnf) && \valid(work);
    assigns work->aad[0 .. ACE_MAX_AAD - 1], work->salt[0 .. ACE_MAX_MASTER_SALT - 1];
    ensures Readable(\result);
*/
static ace_bytes secret_key(const ace_rs_config *config, uint32_t trust, ace_bytes cnf,
                            ace_rs_work *work)
{
    ace_bytes none = {0};
    ace_confirmation read = ace_confirmation_decode(cnf);
    ace_item sealed = read.encrypted_cose_key;
    if (!read.valid || read.osc.valid)
        return none;
    if (sealed.kind == ACE_ABSENT)
        return ace_cose_iv_size(config->keys[trust].alg) > 0 ? read.cose_key.bytes : none;
    if (read.cose_key.kind != ACE_ABSENT || (sealed.kind != ACE_ARRAY && sealed.kind != ACE_TAG) ||
        sealed.bytes.size > ACE_MAX_MASTER_SALT)
        return none;

    ace_opening o = ace_token_open(config, sealed.bytes, work->aad, work->salt);
    if (o.status != ACE_OK || ace_cose_iv_size(o.aead.alg) == 0 ||
        authority_of(config, o.trust) != authority_of(config, trust))
        return none;
    return o.claims;
}

ace_bound_key ace_rs_judge_key(const ace_rs *rs, int64_t now, ace_bytes token, ace_rs_work *work)
{
    ace_bound_key bound = {0};
    bound.status = ACE_TOO_LARGE;
    if (token.size > ACE_MAX_TOKEN)
        return bound;
    ace_opening opening = ace_token_unwrap(rs->config, token, work);
    bound.status = opening.status;
    if (opening.status != ACE_OK)
        return bound;
    ace_checked checked =
        ace_claims_check(rs, opening.outer, now, ACE_FOR_OTHER_PROFILE, opening.claims);
    bound.status = checked.status != ACE_OK ? checked.status : ACE_BAD_CNF;
    if (checked.status == ACE_OK && checked.rights.number > 0) /* no slot will keep its timer */
        bound.status = ACE_NO_EXPIRY;
    if (checked.status != ACE_OK || checked.rights.number > 0)
        return bound;

    ace_cose_key key =
        ace_cose_key_decode(secret_key(rs->config, opening.outer, checked.cnf, work));
    if (!key.valid || key.kty.number != ACE_KTY_SYMMETRIC || key.crv_or_k.kind != ACE_BYTES ||
        key.crv_or_k.bytes.size == 0)
        return bound;
    ace_bound_key passed = {ACE_OK, checked.rights, key.kid.bytes, key.crv_or_k.bytes};
    return passed;
}
