/* The COSE structure around a token's claims (RFC 9052 sections 4.2, 5.2 and 6.2). */
#ifndef ACE_TOKEN_COSE_H
#define ACE_TOKEN_COSE_H

#include <acecore/port.h>

#include "base/parts.h"

typedef struct {
    bool is_token;
    bool openable; /* its headers are understood; only then do the other fields hold */
    bool names_key;
    int32_t alg;
    ace_bytes kid;
    ace_bytes iv;
    ace_bytes header;  /* the protected one, as encoded */
    ace_bytes content; /* the ciphertext or payload */
    ace_bytes proof;   /* the MAC or signature */
} ace_envelope;

#ifdef ACE_LOGIC
#include "envelope.acsl"
#include "structures.acsl"
#endif

/*@ predicate ReadableEnvelope(ace_envelope e) =
      Readable(e.kid) && Readable(e.iv) && Readable(e.header) && Readable(e.content) &&
      Readable(e.proof);

    predicate HeadersOf(ace_envelope e, uint8_t *p, integer pn, uint8_t *u, integer un) =
      e.alg == NumberOf(p, pn, ACE_HEADER_ALG) && Parameter(e.iv, p, pn, u, un, ACE_HEADER_IV) &&
      (e.names_key != 0 <==> HasEither(p, pn, u, un, ACE_HEADER_KID)) &&
      Parameter(e.kid, p, pn, u, un, ACE_HEADER_KID);

    predicate EnvelopeOf(ace_envelope e, uint8_t *t, integer n) =
      HeadersOf(e, PROTECTED(t,n), UNPROTECTED(t,n)) && IsContent(e.content, t, n) &&
      IsProof(e.proof, t, n);
*/

/* Zero if the algorithm is not supported. */
/*@ assigns \nothing;
    ensures \result == TagLength(alg);
*/
ACE_HOT uint32_t ace_cose_tag_size(int32_t alg);

/* Zero unless the algorithm encrypts. */
/*@ assigns \nothing;
    ensures \result == IvLength(alg);
*/
ACE_HOT uint32_t ace_cose_iv_size(int32_t alg);

/* Of an algorithm that is supported. */
/*@ assigns \nothing;
    ensures TagLength(alg) > 0 ==> (\result != 0 <==> Encrypts(alg));
*/
ACE_INLINE bool ace_cose_encrypts(int32_t alg);

/* Zero unless OSCORE can use the algorithm. */
/*@ assigns \nothing;
    ensures \result <= ACE_MAX_KEY && (\result > 0 <==> alg \in {ACE_AES_CCM_16_64_128, ACE_AES_CCM_16_128_256});
    ensures \result == KeyLength(alg);
*/
ACE_HOT uint32_t ace_cose_key_size(int32_t alg);

/*@ requires Readable(cose);
    assigns \nothing;
    ensures \result == LeadingTag(cose.data, cose.size);
*/
uint32_t ace_cose_leading_tag(ace_bytes cose);

/*@ requires Readable(token);
    assigns \nothing;
    ensures ReadableEnvelope(\result);
    ensures is_token: \result.is_token != 0 <==> IsToken(token.data, token.size);
    ensures openable: \result.openable != 0 <==> Openable(token.data, token.size);
    ensures parts:    \result.openable != 0 ==> EnvelopeOf(\result, token.data, token.size) &&
      \result.content.size <= token.size &&
      (Encrypts(\result.alg) ==> TagLength(\result.alg) <= \result.content.size);
*/
ace_envelope ace_cose_read(ace_bytes token);

/* Writes the Enc_structure (section 5.3), and returns it; or nothing, if it does not fit. */
/*@ requires Readable(header) && Readable(external) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
    ensures \result.data == out.data && \result.size <= out.size;
    ensures Apart(header, out) && Apart(external, out) && header.size < 256 && external.size < 256 &&
      header.size + external.size + 14 <= out.size < ACE_FULL ==>
      Octets(\result) == \old(EncStructure(Octets(header), Octets(external)));
*/
ACE_HOT ace_bytes ace_cose_aad(ace_bytes header, ace_bytes external, ace_buffer out);

/* The same for the envelope's own structure. That of a MAC or signature (sections 4.4 and 6.3)
 * stops short of the payload's bytes. */
/*@ requires Readable(header) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
    ensures \result.data == out.data && \result.size <= out.size;
    ensures Encrypts(alg) && Apart(header, out) && header.size < 256 && header.size + 14 <= out.size < ACE_FULL ==>
      Octets(\result) == \old(EncStructure(Octets(header), NoOctets));
*/
ace_bytes ace_cose_covered(int32_t alg, ace_bytes header, uint32_t payload_size, ace_buffer out);

#endif
