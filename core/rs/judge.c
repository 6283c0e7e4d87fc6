/* A posted token, from its bytes to its verdict. */
#include <acecore/rs.h>

#include "base/bits.h"
#include "base/bytes.h"
#include "token/claims.h"
#include "token/cose.h"
#include "wire/authz_info.h"

/*@ predicate Candidates(integer bits, ace_rs_config *c, integer count, uint8_t *t, integer n) =
      \forall integer i; 0 <= i < ACE_MAX_KEYS ==>
        (Bit(bits, i) <==> i < count && Candidate(c, i, t, n));
*/

/* A kid need not be unique (RFC 9052 section 3.1), so several keys may suit a token. */
/*@ requires ValidConfig(config) && ReadableEnvelope(envelope);
    requires Openable(token.data, token.size) && EnvelopeOf(envelope, token.data, token.size);
    assigns \nothing;
    ensures Candidates(\result, config, ACE_MAX_KEYS, token.data, token.size);
*/
static uint64_t candidates(const ace_rs_config *config,
                           ace_envelope envelope) /*@ ghost (ace_bytes token) */
{
    uint64_t bits = 0;
    /*@ loop invariant i <= ACE_MAX_KEYS && Candidates(bits, config, i, token.data, token.size);
        loop assigns i, bits;
        loop variant ACE_MAX_KEYS - i;
    */
    for (uint32_t i = 0; i < config->key_count && i < ACE_MAX_KEYS; i++) {
        const ace_trust *key = config->keys + i;
        bool suits = key->alg == envelope.alg && (!envelope.names_key || key->kid.size == 0 ||
                                                  ace_same(key->kid, envelope.kid));
        //@ assert suits != 0 <==> Candidate(config, i, token.data, token.size);
        if (suits)
            bits = ace_with_bit(bits, i);
    }
    return bits;
}

typedef struct {
    bool is_token;
    bool openable;
    uint64_t keys;
    ace_opening opening;
    ace_bytes header;
} plan;

/*@ predicate Feasible(plan p) =
      Readable(p.header) && Readable(p.opening.aead.nonce) && Readable(p.opening.sealed) &&
      p.opening.claims.size == p.opening.sealed.size - p.opening.aead.tag_size <= ACE_MAX_TOKEN;

    predicate Planned(plan p, ace_rs_config *c, uint8_t *t, integer n) =
      p.openable != 0 ? AboutToken(p.opening, t, n) && Candidates(p.keys, c, ACE_MAX_KEYS, t, n) :
      !Openable(t,n);
*/

/* What to ask the port, but for the key, the AAD and the place of the plaintext. */
/*@ requires ValidConfig(config) && Readable(token) && token.size <= ACE_MAX_TOKEN;
    assigns \nothing;
    ensures is_token: \result.is_token != 0 <==> IsToken(token.data, token.size);
    ensures planned:  Planned(\result, config, token.data, token.size);
    ensures feasible: \result.openable != 0 ==> Feasible(\result);
*/
static plan plan_opening(const ace_rs_config *config, ace_bytes token)
{
    plan p = {0};
    ace_envelope envelope = ace_cose_read(token);
    p.is_token = envelope.is_token;
    if (!envelope.openable)
        return p;

    p.openable = true;
    p.keys = candidates(config, envelope) /*@ ghost (token) */;
    p.header = envelope.header;
    p.opening.aead.alg = envelope.alg;
    p.opening.aead.nonce = envelope.iv;
    p.opening.aead.tag_size = ace_cose_tag_size(envelope.alg);
    p.opening.sealed = envelope.ciphertext;
    p.opening.claims.size = envelope.ciphertext.size - p.opening.aead.tag_size;
    return p;
}

typedef struct {
    bool tried;
    bool verified;
    uint32_t trust;
} attempt;

/*@ predicate OpensUnder(ace_aead a, ace_trust *t, ace_bytes sealed, uint8_t *plain) =
      PortOpens(a.alg, t->key.bytes.data, t->key.bytes.size, t->key.handle, a.nonce.data,
                a.nonce.size, a.aad.data, a.aad.size, sealed.data, sealed.size, a.tag_size, plain);
*/

/* Tries the keys in order, and stops at the first that verifies. */
/*@ requires ValidConfig(config) && Readable(aead.nonce) && Readable(aead.aad) && Readable(sealed);
    requires aead.tag_size <= sealed.size && \valid(plain + (0 .. sealed.size - aead.tag_size - 1));
    assigns plain[0 .. sealed.size - aead.tag_size - 1];
    ensures \result.tried != 0 ==> \result.trust < config->key_count &&
      \result.trust < ACE_MAX_KEYS && Bit(keys, \result.trust);
    ensures \result.verified != 0 <==> \result.tried != 0 &&
      OpensUnder(aead, config->keys + \result.trust, sealed, plain);
    ensures \result.verified == 0 ==> \forall integer j; 0 <= j < config->key_count &&
      j < ACE_MAX_KEYS && Bit(keys, j) ==> \result.tried != 0 && j <= \result.trust;
*/
static attempt try_keys(const ace_rs_config *config, uint64_t keys, ace_aead aead, ace_bytes sealed,
                        uint8_t *plain)
{
    bool tried = false;
    bool verified = false;
    uint32_t trust = 0;
    /*@ loop invariant i <= ACE_MAX_KEYS && i <= config->key_count;
        loop invariant tried != 0 ==> trust < i && Bit(keys, trust);
        loop invariant verified != 0 <==> tried != 0 &&
          OpensUnder(aead, config->keys + trust, sealed, plain);
        loop invariant \forall integer j; 0 <= j < i && Bit(keys, j) ==> tried != 0 && j <= trust;
        loop assigns i, tried, verified, trust, plain[0 .. sealed.size - aead.tag_size - 1];
        loop variant ACE_MAX_KEYS - i;
    */
    for (uint32_t i = 0; !verified && i < config->key_count && i < ACE_MAX_KEYS; i++) {
        if (!ace_has_bit(keys, i))
            continue;
        ace_aead keyed = aead;
        keyed.key = config->keys[i].key;
        tried = true;
        trust = i;
        verified = ace_port_open(keyed, sealed, plain);
    }
    attempt result = {tried, verified, trust};
    return result;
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
    ensures planned:    \result.form == ACE_OK ==>
      Planned(\result.plan, config, TOKEN(post.data, post.size));
    ensures feasible:   \result.plan.openable != 0 ==> Feasible(\result.plan);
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
    v.nonce1 = p.nonce1;
    v.client_id = p.client_id;
    v.status = p.form != ACE_OK ? p.form : ACE_BAD_PROTECTION;
    if (p.form != ACE_OK || !p.plan.openable)
        return v;

    ace_bytes none = {0};
    v.opening = p.plan.opening;
    v.opening.aead.aad = ace_cose_aad(p.plan.header, none, ace_room(work->aad, ACE_MAX_AAD));
    v.opening.claims.data = work->plain;
    attempt last = try_keys(config, p.plan.keys, v.opening.aead, v.opening.sealed, work->plain);
    v.opening.tried = last.tried;
    v.opening.trust = last.trust;
    if (last.tried)
        v.opening.aead.key = config->keys[last.trust].key;
    //@ assert verified: last.verified != 0 <==> Verified(v.opening);
    //@ assert key: last.tried != 0 ==> UnderKey(v.opening, config);
    /*@ assert candidate: \let i = last.trust;
          last.tried != 0 ==> \at(Candidate(config, i, TOKEN(post.data, post.size)), Pre); */
    /*@ assert none: last.tried == 0 ==>
          \forall integer i; !\at(Candidate(config, i, TOKEN(post.data, post.size)), Pre); */
    /*@ assert token: \let o = v.opening; \at(AboutToken(o, TOKEN(post.data, post.size)), Pre); */
    /*@ assert asked: \let o = v.opening;
          \at(Asked(o, config, TOKEN(post.data, post.size)), Pre); */
    /*@ assert none_left: \let o = v.opening;
          last.verified == 0 ==> \at(NoneLeft(o, config, TOKEN(post.data, post.size)), Pre); */
    if (!last.verified)
        return v;

    ace_checked checked = ace_claims_check(config, v.opening.trust, now, v.opening.claims);
    v.rights = checked.rights;
    v.material = checked.material;
    v.status = checked.status == ACE_OK && !p.parameters_fit ? ACE_BAD_PARAMETERS : checked.status;
    return v;
}
