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

/*@ predicate Feasible(ace_opening o, integer room) =
      TagLength(o.aead.alg) > 0 &&
      Readable(o.aead.nonce) && Readable(o.sealed) && o.claims.size <= room &&
      (Encrypts(o.aead.alg) ? o.claims.size == o.sealed.size - o.aead.tag_size : Readable(o.claims));
*/

/*@ requires ReadableEnvelope(e) && EnvelopeOf(e, token.data, token.size) && TagLength(e.alg) > 0;
    requires e.content.size <= token.size && (Encrypts(e.alg) ==> TagLength(e.alg) <= e.content.size);
    assigns \nothing;
    ensures AboutToken(\result, token.data, token.size) && Feasible(\result, token.size);
    ensures \result.nested == 0 && \result.tried == 0 && \result.trust == 0;
*/
static ACE_INLINE ace_opening inputs_of(ace_envelope e) /*@ ghost (ace_bytes token) */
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

/*@ predicate Triable(ace_opening o, uint8_t *plain) =
      TagLength(o.aead.alg) > 0 && Readable(o.aead.nonce) && Readable(o.aead.aad) && Readable(o.sealed) &&
      Readable(o.claims) && \valid(plain + (0 .. o.claims.size - 1)) &&
      (Encrypts(o.aead.alg) ==> o.claims.data == plain && o.claims.size == o.sealed.size - o.aead.tag_size);

    predicate SameInputs(ace_opening a, ace_opening b) =
      a.aead.alg == b.aead.alg && a.aead.tag_size == b.aead.tag_size && a.aead.nonce == b.aead.nonce &&
      a.aead.aad == b.aead.aad && a.sealed == b.sealed && a.claims == b.claims && a.nested == b.nested;

    // The keys before `next` have been tried in order, up to the first that verifies.
    predicate TriedUpTo(ace_opening o, ace_rs_config *c, integer keys, integer next) =
      (o.tried != 0 ==> o.trust < next && o.trust < ACE_MAX_KEYS && Bit(keys, o.trust) && UnderKey(o, c)) &&
      (Verified(o) ? o.status == ACE_OK : o.status == ACE_BAD_PROTECTION) &&
      (o.status != ACE_OK ==>
        \forall integer j; 0 <= j < next && j < ACE_MAX_KEYS && Bit(keys, j) ==> o.tried != 0 && j <= o.trust);
*/

/*@ requires ValidConfig(config) && Triable(given, plain) && given.tried == 0;
    assigns plain[0 .. given.claims.size - 1];
    ensures SameInputs(\result, given) && TriedUpTo(\result, config, keys, config->key_count);
*/
static ACE_INLINE ace_opening try_keys(const ace_rs_config *config, uint64_t keys,
                                       ace_opening given, uint8_t *plain)
{
    ace_opening o = given;
    o.status = ACE_BAD_PROTECTION;
    /*@ loop invariant i <= ACE_MAX_KEYS && i <= config->key_count;
        loop invariant SameInputs(o, given) && TriedUpTo(o, config, keys, i);
        loop assigns i, o, plain[0 .. given.claims.size - 1];
        loop variant ACE_MAX_KEYS - i;
    */
    for (uint32_t i = 0; o.status != ACE_OK && i < config->key_count && i < ACE_MAX_KEYS; i++) {
        if (!ace_has_bit(keys, i))
            continue;
        o.tried = true;
        o.trust = i;
        o.aead.key = config->keys[i].key;
        //@ assert Readable(o.aead.key.bytes);
        if (ace_cose_encrypts(o.aead.alg) ? ace_port_open(o.aead, o.sealed, plain)
                                          : ace_port_verify(o.aead, o.claims, o.sealed))
            o.status = ACE_OK;
    }
    return o;
}

ace_opening ace_token_open(const ace_rs_config *config, ace_bytes token, uint8_t *aad,
                           uint8_t *plain)
{
    ace_envelope envelope = ace_cose_read(token);
    ace_opening o = {0};
    o.status = envelope.is_token ? ACE_BAD_PROTECTION : ACE_NOT_A_TOKEN;
    if (!envelope.openable)
        return o;

    uint64_t keys = candidates(config, envelope) /*@ ghost (token) */;
    o = inputs_of(envelope) /*@ ghost (token) */;
    o.aead.aad =
        ace_cose_covered(o.aead.alg, envelope.header, o.claims.size, ace_room(aad, ACE_MAX_AAD));
    if (ace_cose_encrypts(o.aead.alg))
        o.claims.data = plain;
    o = try_keys(config, keys, o, plain);
    o.outer = o.trust;
    //@ assert verified: o.status == ACE_OK <==> Verified(o);
    //@ assert key: o.tried != 0 ==> UnderKey(o, config);
    //@ assert candidate: o.tried != 0 ==> Candidate{Pre}(config, o.trust, token.data, token.size);
    /*@ assert none: o.tried == 0 ==>
          \forall integer i; !Candidate{Pre}(config, i, token.data, token.size); */
    //@ assert token: AboutToken{Pre}(o, token.data, token.size);
    //@ assert asked: Asked{Pre}(o, config, token.data, token.size);
    //@ assert none_left: o.status != ACE_OK ==> NoneLeft{Pre}(o, config, token.data, token.size);
    return o;
}
