/* The nonce and AAD of a message (RFC 8613 sections 5.2 and 5.4). */
#include "oscore/object.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "token/cose.h"
#include "wire/oscore.h"

#ifdef ACE_LOGIC
#include "lemmas/encoding.acsl"
#include "lemmas/hints.acsl"
#include "lemmas/reading.acsl"
#endif

/* How ace_oscore_aead divides its room. The two IDs are needed only until the array is written,
 * so they borrow the place of the AAD. */
enum { NONCE = 0, ARRAY = ACE_AEAD_NONCE, ARRAY_SIZE = 24, AAD = ARRAY + ARRAY_SIZE };

/*@ requires \valid(nonce + (0 .. ACE_AEAD_NONCE - 1));
    assigns nonce[0 .. ACE_AEAD_NONCE - 1];
    ensures \let id = Unpacked(source.kid); Part(nonce, 0, ACE_AEAD_NONCE) ==
      Join(Join(Join(Octet(Length(id)), Digits(0, 7 - Length(id))), id), Digits(NumberIn(source.partial_iv), 5));
*/
static ACE_INLINE void write_padded(ace_binding source, uint8_t *nonce)
{
    ace_buffer out = ace_room(nonce, ACE_AEAD_NONCE);
    uint32_t size = (uint32_t)(source.kid % 8);
    uint32_t at = ace_put_number(ace_put_byte(0, size, out), 0, ACE_MAX_ID - size, out);
    at = ace_put_number(at, source.kid / 8, size, out);
    (void)ace_put_number(at, source.partial_iv / 8, ACE_MAX_PARTIAL_IV, out);
}

/*@ assigns \nothing;
    ensures \result == XorOctet(a, b);
*/
static ACE_INLINE uint8_t xor_of(uint8_t a, uint8_t b)
{
    //@ ghost xor_octet(a, b);
    //@ assert (uint8_t)(a ^ b) == (a ^ b);
    return (uint8_t)(a ^ b);
}

/*@ requires \valid(nonce + (0 .. ACE_AEAD_NONCE - 1)) && \valid_read(iv + (0 .. ACE_AEAD_NONCE - 1));
    assigns nonce[0 .. ACE_AEAD_NONCE - 1];
    ensures \separated(nonce + (0 .. ACE_AEAD_NONCE - 1), iv + (0 .. ACE_AEAD_NONCE - 1)) ==>
      Part(nonce, 0, ACE_AEAD_NONCE) == \old(Xor(Part(nonce, 0, ACE_AEAD_NONCE), Part(iv, 0, ACE_AEAD_NONCE), ACE_AEAD_NONCE));
*/
static ACE_INLINE void mix_in(const uint8_t *iv, uint8_t *nonce)
{
    //@ ghost one_more_xor(nonce, 0);
    /*@ loop invariant i <= ACE_AEAD_NONCE;
        loop invariant \forall integer j; i <= j < ACE_AEAD_NONCE ==> nonce[j] == \at(nonce[j], Pre);
        loop invariant \separated(nonce + (0 .. ACE_AEAD_NONCE - 1), iv + (0 .. ACE_AEAD_NONCE - 1)) ==>
          Part(nonce, 0, i) == Xor(Part{Pre}(nonce, 0, ACE_AEAD_NONCE), Part{Pre}(iv, 0, ACE_AEAD_NONCE), i);
        loop assigns i, nonce[0 .. ACE_AEAD_NONCE - 1];
        loop variant ACE_AEAD_NONCE - i;
    */
    for (uint32_t i = 0; i < ACE_AEAD_NONCE; i++) {
        nonce[i] = xor_of(nonce[i], iv[i]);
        //@ ghost one_more_xor(nonce, i);
    }
}

/*@ requires 0 <= alg <= UINT16_MAX && Readable(kid) && Readable(piv) && Writable(out);
    requires kid.size <= ACE_MAX_ID && piv.size <= ACE_MAX_ID && out.size == ARRAY_SIZE;
    requires Apart(kid, out) && Apart(piv, out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
    ensures Octets(\result) == ENCODE_AAD_ARRAY(Int(1), ENCODE_AAD_ALGORITHMS(Int(alg)),
      String(ACE_BYTES, \old(Octets(kid))), String(ACE_BYTES, \old(Octets(piv))), String(ACE_BYTES, NoOctets));
*/
static ACE_INLINE ace_bytes write_array(int32_t alg, ace_bytes kid, ace_bytes piv, ace_buffer out)
{
    ace_bytes none = {0};
    ace_aad_array array;
    array.valid = true;
    array.version = ace_item_number(ACE_OSCORE_VERSION);
    array.algorithms.valid = true;
    array.algorithms.aead = ace_item_number(alg);
    array.request_kid = ace_item_of(ACE_BYTES, kid);
    array.request_piv = ace_item_of(ACE_BYTES, piv);
    array.options = ace_item_of(ACE_BYTES, none);
    return ace_written(ace_aad_array_encode(0, array, out), out);
}

/*@ requires 0 <= alg <= UINT16_MAX && \valid(room + (0 .. ACE_AEAD_ROOM - 1));
    assigns room[0 .. ACE_AEAD_ROOM - 1];
    ensures Readable(\result) && \result.data == room + AAD && \result.size <= ACE_AEAD_ROOM - AAD;
    ensures Octets(\result) == Aad(alg, Unpacked(request.kid), Unpacked(request.partial_iv));
*/
static ace_bytes write_aad(int32_t alg, ace_binding request, uint8_t *room)
{
    ace_bytes none = {0};
    ace_bytes kid = ace_unpack(request.kid, room + AAD);
    ace_bytes piv = ace_unpack(request.partial_iv, room + AAD + ACE_MAX_ID);
    ace_bytes external = write_array(alg, kid, piv, ace_room(room + ARRAY, ARRAY_SIZE));
    return ace_cose_aad(none, external, ace_room(room + AAD, ACE_AEAD_ROOM - AAD));
}

ace_aead ace_oscore_aead(const ace_oscore *context, const uint8_t *key, ace_binding request,
                         ace_binding source, uint8_t *room)
{
    ace_aead aead = {0};
    aead.alg = context->alg;
    aead.key.bytes = ace_view(key, ace_cose_key_size(aead.alg));
    aead.tag_size = ace_cose_tag_size(aead.alg);
    aead.aad = write_aad(aead.alg, request, room);
    write_padded(source, room + NONCE);
    mix_in(context->common_iv, room + NONCE);
    aead.nonce = ace_view(room + NONCE, ACE_AEAD_NONCE);
    return aead;
}
