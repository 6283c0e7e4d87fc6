/* A posted token, from its bytes to its verdict. */
#include <acecore/rs.h>

#include "base/bytes.h"
#include "token/claims.h"
#include "token/cose.h"
#include "wire/authz_info.h"

/* The first trusted key that suits the token, or key_count. */
/*@ requires ValidConfig(config) && ReadableEnvelope(envelope);
    requires EnvelopeOf(envelope, token.data, token.size);
    assigns \nothing;
    ensures \result <= config->key_count;
    ensures suits: \result < config->key_count ==>
      Suits(config->keys + \result, token.data, token.size);
    ensures first: \forall integer i; 0 <= i < \result ==>
      !Suits(config->keys + i, token.data, token.size);
*/
static uint32_t choose_key(const ace_rs_config *config,
                           ace_envelope envelope) /*@ ghost (ace_bytes token) */
{
    uint32_t i = 0;
    /*@ loop invariant i <= config->key_count;
        loop invariant \forall integer j; 0 <= j < i ==>
          !Suits(config->keys + j, token.data, token.size);
        loop assigns i;
        loop variant config->key_count - i;
    */
    for (; i < config->key_count; i++) {
        const ace_trust *key = config->keys + i;
        if (key->alg == envelope.alg &&
            (!envelope.names_key || key->kid.size == 0 || ace_same(key->kid, envelope.kid)))
            break;
    }
    return i;
}

typedef struct {
    bool is_token;
    ace_opening opening;
    ace_bytes header;
} plan;

/*@ predicate Feasible(ace_opening o, ace_rs_config *c) =
      o.trust < c->key_count && Readable(o.aead.key.bytes) && Readable(o.aead.nonce) &&
      Readable(o.sealed) && o.claims.size == o.sealed.size - o.aead.tag_size <= ACE_MAX_TOKEN;
*/

/* What to ask the port, but for the AAD and the place of the plaintext. */
/*@ requires ValidConfig(config) && Readable(token) && token.size <= ACE_MAX_TOKEN;
    assigns \nothing;
    ensures is_token: \result.is_token != 0 <==> IsToken(token.data, token.size);
    ensures asked:    Asked(\result.opening, config, token.data, token.size);
    ensures feasible: \result.opening.tried != 0 ==>
      Feasible(\result.opening, config) && Readable(\result.header);
*/
static plan plan_opening(const ace_rs_config *config, ace_bytes token)
{
    plan p = {0};
    ace_envelope envelope = ace_cose_read(token);
    p.is_token = envelope.is_token;
    if (!envelope.openable)
        return p;
    p.opening.trust = choose_key(config, envelope) /*@ ghost (token) */;
    if (p.opening.trust == config->key_count)
        return p;

    const ace_trust *key = config->keys + p.opening.trust;
    p.header = envelope.header;
    p.opening.tried = true;
    p.opening.aead.alg = key->alg;
    p.opening.aead.key = key->key;
    p.opening.aead.nonce = envelope.iv;
    p.opening.aead.tag_size = ace_cose_tag_size(key->alg);
    p.opening.sealed = envelope.ciphertext;
    p.opening.claims.size = envelope.ciphertext.size - p.opening.aead.tag_size;
    return p;
}

typedef struct {
    ace_status form;
    bool parameters_fit;
    plan plan;
    ace_bytes nonce1;
    ace_bytes client_id;
} posting;

/* All that can be known before decrypting. */
/*@ requires ValidConfig(config) && Readable(post);
    assigns \nothing;
    ensures Readable(\result.nonce1) && Readable(\result.client_id);
    ensures form:       FormVerdict(\result.form, post.data, post.size);
    ensures parameters: \result.form == ACE_OK ==>
      (\result.parameters_fit != 0 <==> ParametersFit(post.data, post.size));
    ensures asked:      \result.form == ACE_OK ==>
      Asked(\result.plan.opening, config, TOKEN(post.data, post.size));
    ensures feasible:   \result.plan.opening.tried != 0 ==>
      Feasible(\result.plan.opening, config) && Readable(\result.plan.header);
*/
static posting read_post(const ace_rs_config *config, ace_bytes post)
{
    posting p = {0};
    p.form = ACE_TOO_LARGE;
    if (post.size > ACE_MAX_MESSAGE)
        return p;
    ace_authz_request request = ace_authz_request_decode(post);
    if (!request.valid) {
        p.form = ACE_NOT_A_TOKEN;
        return p;
    }
    if (request.access_token.bytes.size > ACE_MAX_TOKEN)
        return p;

    p.plan = plan_opening(config, request.access_token.bytes);
    p.form = p.plan.is_token ? ACE_OK : ACE_NOT_A_TOKEN;
    p.nonce1 = request.nonce1.bytes;
    p.client_id = request.client_recipient_id.bytes;
    p.parameters_fit = p.nonce1.size > 0 && p.nonce1.size <= ACE_MAX_NONCE &&
                       request.client_recipient_id.kind != ACE_ABSENT &&
                       p.client_id.size <= ACE_MAX_ID;
    return p;
}

ace_verdict ace_rs_judge(const ace_rs_config *config, int64_t now, ace_bytes post,
                         ace_rs_work *work)
{
    posting p = read_post(config, post);
    ace_verdict v = {0};
    v.opening = p.plan.opening;
    v.nonce1 = p.nonce1;
    v.client_id = p.client_id;
    v.status = p.form != ACE_OK ? p.form : ACE_BAD_PROTECTION;
    if (p.form != ACE_OK || !v.opening.tried)
        return v;

    ace_bytes none = {0};
    v.opening.aead.aad = ace_cose_aad(p.plan.header, none, ace_room(work->aad, ACE_MAX_AAD));
    v.opening.claims.data = work->plain;
    if (!ace_port_open(v.opening.aead, v.opening.sealed, work->plain))
        return v;

    ace_checked checked = ace_claims_check(config, v.opening.trust, now, v.opening.claims);
    v.rights = checked.rights;
    v.material = checked.material;
    v.status = checked.status == ACE_OK && !p.parameters_fit ? ACE_BAD_PARAMETERS : checked.status;
    return v;
}
