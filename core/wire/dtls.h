/* Generated from spec/dtls.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_DTLS_H
#define ACE_WIRE_DTLS_H

#include "cbor/item.h"
#include "wire/dtls_keys.h"

#ifdef ACE_LOGIC
#include "wire/dtls.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item cnf;
} ace_psk_identity;

/*@ predicate ReadablePskIdentity(ace_psk_identity v) =
      Readable(v.cnf.bytes);

    predicate HoldsPskIdentity(ace_psk_identity v, uint8_t *b, integer n) =
      Field(v.cnf, b, n, ACE_PSK_IDENTITY_CNF);

    predicate EncodablePskIdentity(ace_psk_identity v, ace_buffer out) =
      Encodable(v.cnf, out) && v.cnf.kind \in {ACE_MAP};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadablePskIdentity(\result);
    ensures accepts: \result.valid != 0 <==> IsPskIdentity(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsPskIdentity(\result, in.data, in.size);
*/
ACE_APART ace_psk_identity ace_psk_identity_decode(ace_bytes in);

/*@ requires ReadablePskIdentity(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodablePskIdentity(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_PSK_IDENTITY(value)));
*/
ACE_HOT uint32_t ace_psk_identity_encode(uint32_t at, ace_psk_identity value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item type;
    ace_item length;
    ace_item access_token;
} ace_psk_info;

/*@ predicate ReadablePskInfo(ace_psk_info v) =
      Readable(v.type.bytes) &&
      Readable(v.length.bytes) &&
      Readable(v.access_token.bytes);

    predicate HoldsPskInfo(ace_psk_info v, uint8_t *b, integer n) =
      Field(v.type, b, n, ACE_PSK_INFO_TYPE) &&
      Field(v.length, b, n, ACE_PSK_INFO_LENGTH) &&
      Field(v.access_token, b, n, ACE_PSK_INFO_ACCESS_TOKEN);

    predicate EncodablePskInfo(ace_psk_info v, ace_buffer out) =
      Apart(v.type.bytes, out) &&
      Apart(v.length.bytes, out) &&
      Apart(v.access_token.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadablePskInfo(\result);
    ensures accepts: \result.valid != 0 <==> IsPskInfo(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsPskInfo(\result, in.data, in.size);
*/
ACE_APART ace_psk_info ace_psk_info_decode(ace_bytes in);

/*@ requires ReadablePskInfo(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodablePskInfo(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_PSK_INFO(value)));
*/
ACE_HOT uint32_t ace_psk_info_encode(uint32_t at, ace_psk_info value, ace_buffer out);

#endif
