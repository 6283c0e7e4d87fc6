/* The crypto port: nine functions that the integrator links in. Their contracts are what the
 * proofs assume. adapters/mbedtls, psa and nettle implement them, and adapters/selftest checks
 * any other.
 *
 * Any input may be empty, and then its pointer may be null. After `false`, an output may hold
 * anything. Each ace_key from the configuration may be a handle; one with neither bytes nor handle
 * is refused. */
#ifndef ACECORE_PORT_H
#define ACECORE_PORT_H

#include "base.h"

#define ACE_AEAD_NONCE 13u
#define ACE_MAX_KEY 32u
#define ACE_PRK_SIZE 32u
#define ACE_SIGNATURE_SIZE 64u

/* The inputs of one operation. The port refuses a key whose size is not the algorithm's. An HMAC
 * key has at least 32 bytes. An ES256 key is the public point: 0x04, x and y. */
typedef struct {
    int32_t alg;
    ace_key key;
    ace_bytes nonce;
    ace_bytes aad;
    uint32_t tag_size;
} ace_aead;

#ifdef ACE_LOGIC
#include "port.acsl"
#endif

/* Encrypts text[0 .. size-1] in place and writes the tag after it, where `text` has room for it. */
/*@ requires ReadableAead(aead) && \valid(text + (0 .. size + aead.tag_size - 1));
    assigns text[0 .. size + aead.tag_size - 1];
    ensures \result != 0 && Proper(aead, text, size + aead.tag_size) ==>
      Sealed(GIVEN(aead), \old(Part(text, 0, size)), Part(text, 0, size + aead.tag_size));
*/
bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size);

/* Verifies `sealed`, a ciphertext and its tag, and decrypts it into `plain`, which lies elsewhere. */
/*@ requires ReadableAead(aead) && Readable(sealed) && aead.tag_size <= sealed.size;
    requires \valid(plain + (0 .. sealed.size - aead.tag_size - 1));
    assigns plain[0 .. sealed.size - aead.tag_size - 1];
    ensures \result != 0 <==> Opens(aead, sealed, plain);
    ensures \let size = sealed.size - aead.tag_size;
      Proper(aead, plain, size) && \separated(plain + (0 .. size - 1), sealed.data + (0 .. sealed.size - 1)) ==>
      (\result != 0 ? Opened(GIVEN(aead), \old(Octets(sealed)), Part(plain, 0, size)) : Refused(GIVEN(aead), \old(Octets(sealed))));
*/
bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain);

/* Verifies a MAC, in constant time, or a signature (r, then s), over `aead.aad` followed by
 * `payload`. A port with no such algorithm returns false. */
/*@ requires ReadableAead(aead) && Readable(payload) && Readable(proof);
    assigns \nothing;
    ensures \result != 0 <==> Vouches(aead, payload, proof);
*/
bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof);

/* Needed only by an AS that signs. Writes the ES256 signature of `aead.aad` followed by `payload`:
 * r, then s, which must be the lower of its two values. The key is the 32-byte private scalar. */
/*@ requires ReadableAead(aead) && Readable(payload);
    requires \valid(signature + (0 .. ACE_SIGNATURE_SIZE - 1));
    assigns signature[0 .. ACE_SIGNATURE_SIZE - 1];
    ensures \result != 0 ==> Signed(aead.alg, \old(KeyOf(aead.key)), \old(Octets(aead.aad)), \old(Octets(payload)),
                                    Part(signature, 0, ACE_SIGNATURE_SIZE));
*/
bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature);

/* Writes 32 bytes. Needed only for token hashes, as in revocation. A port without it returns false. */
/*@ requires Readable(input) && \valid(digest + (0 .. ACE_PRK_SIZE - 1));
    assigns digest[0 .. ACE_PRK_SIZE - 1];
    ensures \result != 0 ==> Part(digest, 0, ACE_PRK_SIZE) == Sha256(\old(Octets(input)));
*/
bool ace_port_sha256(ace_bytes input, uint8_t *digest);

/* HKDF-Extract with SHA-256 (RFC 5869). It writes ACE_PRK_SIZE bytes. */
/*@ requires Readable(salt) && Readable(secret.bytes) && \valid(prk + (0 .. ACE_PRK_SIZE - 1));
    assigns prk[0 .. ACE_PRK_SIZE - 1];
    ensures \result != 0 ==> Part(prk, 0, ACE_PRK_SIZE) == Extract(\old(Octets(salt)), \old(KeyOf(secret)));
*/
bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk);

/* HKDF-Expand with SHA-256, filling `out`. */
/*@ requires \valid_read(prk + (0 .. ACE_PRK_SIZE - 1)) && Readable(info) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result != 0 && Apart(info, out) && \separated(out.data + (0 .. out.size - 1), prk + (0 .. ACE_PRK_SIZE - 1)) ==>
      Part(out.data, 0, out.size) == Expand(\old(Part(prk, 0, ACE_PRK_SIZE)), \old(Octets(info)), out.size);
*/
bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out);

typedef struct {
    ace_bytes info;
    ace_buffer out;
} ace_expansion;

/*@ predicate Clear(ace_buffer out, uint8_t *prk, ace_expansion a, ace_expansion b) =
      \separated(out.data + (0 .. out.size - 1), prk + (0 .. ACE_PRK_SIZE - 1)) && Apart(a.info, out) && Apart(b.info, out) &&
      \separated(out.data + (0 .. out.size - 1), a.out.data + (0 .. a.out.size - 1));

    predicate Expanded{A,B}(uint8_t *prk, ace_expansion e) =
      Part{B}(e.out.data, 0, e.out.size) == Expand(Part{A}(prk, 0, ACE_PRK_SIZE), Octets{A}(e.info), e.out.size);
*/

/* Where this is defined, the next function is a weak symbol of the core's. */
#if defined(__GNUC__) && defined(__ELF__)
#define ACE_PORT_MAY_REPLACE __attribute__((weak))
#endif

/* Does ace_port_expand for an OSCORE context's two keys and its Common IV. A port need not have it. One that
 * defines it, under `#ifdef ACE_PORT_MAY_REPLACE`, can key its HMAC once, and save a quarter of the hashing. */
/*@ requires \valid_read(prk + (0 .. ACE_PRK_SIZE - 1)) && Readable(a.info) && Readable(b.info) && Readable(c.info);
    requires Writable(a.out) && Writable(b.out) && Writable(c.out);
    assigns a.out.data[0 .. a.out.size - 1], b.out.data[0 .. b.out.size - 1], c.out.data[0 .. c.out.size - 1];
    ensures \result != 0 && Apart(a.info, a.out) && Apart(b.info, b.out) && Apart(c.info, c.out) &&
      Clear(a.out, prk, b, c) && Clear(b.out, prk, c, a) && Clear(c.out, prk, a, b) ==>
      Expanded{Pre, Post}(prk, a) && Expanded{Pre, Post}(prk, b) && Expanded{Pre, Post}(prk, c);
*/
bool ace_port_expand_three(const uint8_t *prk, ace_expansion a, ace_expansion b, ace_expansion c);

/* Fills `out` from a generator that is fit for keys. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result != 0 ==> Drawn(Part(out.data, 0, out.size));
*/
bool ace_port_random(ace_buffer out);

/* Zeroes `secret` in a way that the compiler cannot leave out. */
/*@ requires Writable(secret);
    assigns secret.data[0 .. secret.size - 1];
    ensures Zeroed(secret.data, secret.size);
*/
void ace_port_wipe(ace_buffer secret);

#endif
