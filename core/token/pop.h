/* Reading, writing and deriving the keys of the DTLS profile (RFC 9202). */
#ifndef ACE_TOKEN_POP_H
#define ACE_TOKEN_POP_H

#include <acecore/port.h>

#ifdef ACE_LOGIC
#include "confirmation.acsl"
#include "pop.acsl"
#endif

#define ACE_PSK_SIZE 16u /* of the keys that we make */
#define ACE_MAX_COSE_KEY (ACE_MAX_KID + 81u)

/*@ requires Readable(encoded);
    assigns \nothing;
    ensures Sized(\result) && CoseKeyOf(\result, encoded.data, encoded.size);
*/
ace_pop_key ace_pop_from_cose_key(ace_bytes encoded);

/*@ requires Readable(cnf);
    assigns \nothing;
    ensures Sized(\result) && PopKeyOf(\result, cnf.data, cnf.size);
*/
ace_pop_key ace_pop_from_cnf(ace_bytes cnf);

/* One byte with the sign of a point's y, which is whole or compressed. None if there is no y. */
/*@ requires Readable(y);
    assigns \nothing;
    ensures Readable(\result) && \result.size == (y.size > 0 ? 1 : 0);
    ensures y.size > 0 ==> \result.data[0] == y.data[y.size - 1] % 2;
*/
ace_bytes ace_pop_sign_of(ace_bytes y);

/* Whether two points with one x are the same point. */
/*@ requires Readable(a) && Readable(b);
    assigns \nothing;
    ensures \result != 0 <==> SameY(a.data, a.size, b.data, b.size);
*/
bool ace_pop_same_y(ace_bytes a, ace_bytes b);

/*@ requires ReadablePopKey(a) && ReadablePopKey(b);
    assigns \nothing;
    ensures \result != 0 <==> SamePublicKey(a, b);
*/
bool ace_pop_same_public(ace_pop_key a, ace_pop_key b);

/* These two return what they wrote, or nothing if it does not fit. */
/*@ requires ReadablePopKey(key) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data;
    ensures encoding: \result.size > 0 && Apart(key.kid, out) && Apart(key.key, out) && Apart(key.y, out) ==>
      Octets(\result) == CoseKey(key.type, Octets{Pre}(key.kid), Octets{Pre}(key.key), Octets{Pre}(key.y));
*/
ace_bytes ace_pop_write_cose_key(ace_pop_key key, ace_buffer out);

/*@ requires ReadablePopKey(key) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
    ensures encoding: \result.size > 0 && Apart(key.kid, out) ==>
      Octets(\result) == KeyCnf(key.type, Octets{Pre}(key.kid), Octets{Pre}(key.key), Octets{Pre}(key.y));
*/
ace_bytes ace_pop_write_cnf(ace_pop_key key, ace_buffer out);

/*@ assigns \nothing;
    ensures \result != 0 <==> key.bytes.size > 0 || key.handle != 0;
*/
bool ace_key_is_set(ace_key key);

/* The key of a token that has only a kid (section 3.3.1). `room` holds the token and 40 bytes. */
/*@ requires Readable(secret.bytes) && Readable(token) && Writable(room);
    requires \valid(psk + (0 .. ACE_PSK_SIZE - 1));
    assigns room.data[0 .. room.size - 1], psk[0 .. ACE_PSK_SIZE - 1];
*/
ace_status ace_pop_derive(ace_key secret, ace_bytes token, ace_buffer room, uint8_t *psk);

#endif
