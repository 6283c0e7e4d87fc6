#include "rs/open.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "token/cose.h"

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
        const ace_trusted_key *key = config->keys + i;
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

/*@ predicate Feasible(ace_opening o, integer room) =
      TagLength(o.aead.alg) > 0 &&
      Readable(o.aead.nonce) && Readable(o.sealed) && o.claims.size <= room &&
      (Encrypts(o.aead.alg) ? o.claims.size == o.sealed.size - o.aead.tag_size : Readable(o.claims));
*/

/*@ requires ReadableEnvelope(e) && EnvelopeOf(e, token.data, token.size) && TagLength(e.alg) > 0;
    requires e.content.size <= token.size && (Encrypts(e.alg) ==> TagLength(e.alg) <= e.content.size);
    assigns \nothing;
    ensures AboutToken(\result, token.data, token.size) && Feasible(\result, token.size);
    ensures \result.nested == 0;
*/
static ACE_SHARED ace_opening inputs_of(ace_envelope e) /*@ ghost (ace_bytes token) */
{
    bool encrypted = ace_cose_encrypts(e.alg);
    ace_opening o = {0};
    o.aead.alg = e.alg;
    o.aead.nonce = e.iv;
    o.aead.tag_size = ace_cose_tag_size(e.alg);
    o.sealed = encrypted ? e.content : e.proof;
    o.claims = ace_view(e.content.data, e.content.size - (encrypted ? o.aead.tag_size : 0));
    return o;
}

/* What to ask the port, but for the key, the AAD and the place of a plaintext. */
/*@ requires ValidConfig(config) && Readable(token);
    assigns \nothing;
    ensures is_token: \result.is_token != 0 <==> IsToken(token.data, token.size);
    ensures openable: \result.openable != 0 <==> Openable(token.data, token.size);
    ensures about:    \result.openable != 0 ==> AboutToken(\result.opening, token.data, token.size);
    ensures keys:     \result.openable != 0 ==>
      Candidates(\result.keys, config, ACE_MAX_KEYS, token.data, token.size);
    ensures feasible: \result.openable != 0 ==> Readable(\result.header) &&
      Feasible(\result.opening, token.size);
    ensures \result.opening.nested == 0;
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
    p.opening = inputs_of(envelope) /*@ ghost (token) */;
    return p;
}

/*@ predicate HoldsUnder(ace_aead a, ace_trusted_key *t, ace_bytes sealed, uint8_t *claims, integer size) =
      Encrypts(a.alg) ?
        PortOpens(a.alg, t->key.bytes.data, t->key.bytes.size, t->key.handle, a.nonce.data,
                  a.nonce.size, a.aad.data, a.aad.size, sealed.data, sealed.size, a.tag_size, claims) :
        PortVouches(a.alg, t->key.bytes.data, t->key.bytes.size, t->key.handle, a.aad.data,
                    a.aad.size, claims, size, sealed.data, sealed.size);

    predicate Triable(ace_aead a, ace_bytes sealed, ace_bytes claims, uint8_t *plain) =
      TagLength(a.alg) > 0 &&
      Readable(a.nonce) && Readable(a.aad) && Readable(sealed) && Readable(claims) &&
      \valid(plain + (0 .. claims.size - 1)) &&
      (Encrypts(a.alg) ==> claims.data == plain && claims.size == sealed.size - a.tag_size);
*/

/*@ requires \valid_read(trust) && \valid_read(trust->key.bytes.data + (0 .. trust->key.bytes.size - 1));
    requires Triable(aead, sealed, claims, plain);
    assigns plain[0 .. claims.size - 1];
    ensures \result != 0 <==> HoldsUnder(aead, trust, sealed, claims.data, claims.size);
*/
static bool try_key(const ace_trusted_key *trust, ace_aead aead, ace_bytes sealed, ace_bytes claims,
                    uint8_t *plain)
{
    ace_aead under_key = aead;
    under_key.key = trust->key;
    if (ace_cose_encrypts(aead.alg))
        return ace_port_open(under_key, sealed, plain);
    return ace_port_verify(under_key, claims, sealed);
}

typedef struct {
    bool tried;
    bool verified;
    uint32_t trust;
} attempt;

/* Tries the keys in order, and stops at the first that verifies. */
/*@ requires ValidConfig(config) && Triable(aead, sealed, claims, plain);
    assigns plain[0 .. claims.size - 1];
    ensures \result.tried != 0 ==> \result.trust < config->key_count &&
      \result.trust < ACE_MAX_KEYS && Bit(keys, \result.trust);
    ensures \result.verified != 0 <==> \result.tried != 0 &&
      HoldsUnder(aead, config->keys + \result.trust, sealed, claims.data, claims.size);
    ensures \result.verified == 0 ==> \forall integer j; 0 <= j < config->key_count &&
      j < ACE_MAX_KEYS && Bit(keys, j) ==> \result.tried != 0 && j <= \result.trust;
*/
static attempt try_keys(const ace_rs_config *config, uint64_t keys, ace_aead aead, ace_bytes sealed,
                        ace_bytes claims, uint8_t *plain)
{
    bool tried = false;
    bool verified = false;
    uint32_t trust = 0;
    /*@ loop invariant i <= ACE_MAX_KEYS && i <= config->key_count;
        loop invariant tried != 0 ==> trust < i && Bit(keys, trust);
        loop invariant verified != 0 <==> tried != 0 &&
          HoldsUnder(aead, config->keys + trust, sealed, claims.data, claims.size);
        loop invariant \forall integer j; 0 <= j < i && Bit(keys, j) ==> tried != 0 && j <= trust;
        loop assigns i, tried, verified, trust, plain[0 .. claims.size - 1];
        loop variant ACE_MAX_KEYS - i;
    */
    for (uint32_t i = 0; !verified && i < config->key_count && i < ACE_MAX_KEYS; i++) {
        if (!ace_has_bit(keys, i))
            continue;
        tried = true;
        trust = i;
        verified = try_key(config->keys + i, aead, sealed, claims, plain);
    }
    attempt result = {tried, verified, trust};
    return result;
}

ace_opening ace_token_open(const ace_rs_config *config, ace_bytes token, uint8_t *aad,
                           uint8_t *plain)
{
    plan p = plan_opening(config, token);
    if (!p.openable) {
        ace_opening refused = {0};
        refused.status = p.is_token ? ACE_BAD_PROTECTION : ACE_NOT_A_TOKEN;
        return refused;
    }

    ace_opening o = p.opening;
    o.aead.aad = ace_cose_covered(o.aead.alg, p.header, o.claims.size, ace_room(aad, ACE_MAX_AAD));
    if (ace_cose_encrypts(o.aead.alg))
        o.claims.data = plain;
    attempt last = try_keys(config, p.keys, o.aead, o.sealed, o.claims, plain);
    o.status = last.verified ? ACE_OK : ACE_BAD_PROTECTION;
    o.tried = last.tried;
    o.trust = last.trust;
    o.outer = last.trust;
    if (last.tried)
        o.aead.key = config->keys[last.trust].key;
    //@ assert verified: last.verified != 0 <==> Verified(o);
    //@ assert key: last.tried != 0 ==> UnderKey(o, config);
    //@ assert candidate: last.tried != 0 ==> Candidate{Pre}(config, o.trust, token.data, token.size);
    /*@ assert none: last.tried == 0 ==>
          \forall integer i; !Candidate{Pre}(config, i, token.data, token.size); */
    //@ assert token: AboutToken{Pre}(o, token.data, token.size);
    //@ assert asked: Asked{Pre}(o, config, token.data, token.size);
    //@ assert none_left: last.verified == 0 ==> NoneLeft{Pre}(o, config, token.data, token.size);
    return o;
}
