/* Generated from spec/cnf.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_CNF_H
#define ACE_WIRE_CNF_H

#include "cbor/item.h"
#include "wire/cnf_keys.h"

#ifdef ACE_LOGIC
#include "wire/cnf.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item id;
    ace_item version;
    ace_item ms;
    ace_item hkdf;
    ace_item alg;
    ace_item salt;
    ace_item context_id;
} ace_osc;

/*@ predicate ReadableOsc(ace_osc v) =
      Readable(v.id.bytes) &&
      Readable(v.version.bytes) &&
      Readable(v.ms.bytes) &&
      Readable(v.hkdf.bytes) &&
      Readable(v.alg.bytes) &&
      Readable(v.salt.bytes) &&
      Readable(v.context_id.bytes);

    predicate HoldsOsc(ace_osc v, uint8_t *b, integer n) =
      Field(v.id, b, n, ACE_OSC_ID) &&
      Field(v.version, b, n, ACE_OSC_VERSION) &&
      Field(v.ms, b, n, ACE_OSC_MS) &&
      Field(v.hkdf, b, n, ACE_OSC_HKDF) &&
      Field(v.alg, b, n, ACE_OSC_ALG) &&
      Field(v.salt, b, n, ACE_OSC_SALT) &&
      Field(v.context_id, b, n, ACE_OSC_CONTEXT_ID);

    predicate EncodableOsc(ace_osc v, ace_buffer out) =
      Encodable(v.id, out) && v.id.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.version, out) && v.version.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT} &&
      Encodable(v.ms, out) && v.ms.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.hkdf, out) && v.hkdf.kind \in {ACE_ABSENT, ACE_TEXT, ACE_UINT, ACE_NINT} &&
      Encodable(v.alg, out) && v.alg.kind \in {ACE_ABSENT, ACE_TEXT, ACE_UINT, ACE_NINT} &&
      Encodable(v.salt, out) && v.salt.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.context_id, out) && v.context_id.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableOsc(\result);
    ensures accepts: \result.valid != 0 <==> IsOsc(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsOsc(\result, in.data, in.size);
*/
ACE_APART ace_osc ace_osc_decode(ace_bytes in);

/*@ requires ReadableOsc(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableOsc(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_OSC(value)));
*/
uint32_t ace_osc_encode(uint32_t at, ace_osc value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item cose_key;
    ace_item encrypted_cose_key;
    ace_item kid;
    ace_osc osc;
} ace_confirmation;

/*@ predicate ReadableConfirmation(ace_confirmation v) =
      Readable(v.cose_key.bytes) &&
      Readable(v.encrypted_cose_key.bytes) &&
      Readable(v.kid.bytes) &&
      ReadableOsc(v.osc);

    predicate HoldsConfirmation(ace_confirmation v, uint8_t *b, integer n) =
      Field(v.cose_key, b, n, ACE_CONFIRMATION_COSE_KEY) &&
      Field(v.encrypted_cose_key, b, n, ACE_CONFIRMATION_ENCRYPTED_COSE_KEY) &&
      Field(v.kid, b, n, ACE_CONFIRMATION_KID) &&
      (v.osc.valid != 0 <==> Has(b, n, ACE_CONFIRMATION_OSC)) &&
      (Has(b, n, ACE_CONFIRMATION_OSC) ==> HoldsOsc(v.osc,
        CONTENT(b, n, ACE_CONFIRMATION_OSC)));

    predicate EncodableConfirmation(ace_confirmation v, ace_buffer out) =
      Encodable(v.cose_key, out) && v.cose_key.kind \in {ACE_ABSENT, ACE_MAP} &&
      Encodable(v.encrypted_cose_key, out) && v.encrypted_cose_key.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER} &&
      Encodable(v.kid, out) && v.kid.kind \in {ACE_ABSENT, ACE_BYTES} &&
      EncodableOsc(v.osc, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableConfirmation(\result);
    ensures accepts: \result.valid != 0 <==> IsConfirmation(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsConfirmation(\result, in.data, in.size);
*/
ACE_APART ace_confirmation ace_confirmation_decode(ace_bytes in);

/*@ requires ReadableConfirmation(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableConfirmation(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_CONFIRMATION(value)));
*/
ACE_HOT uint32_t ace_confirmation_encode(uint32_t at, ace_confirmation value, ace_buffer out);

#endif
