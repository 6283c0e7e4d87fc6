/* Generated from spec/oscore.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_OSCORE_H
#define ACE_WIRE_OSCORE_H

#include "cbor/item.h"
#include "wire/oscore_keys.h"

#ifdef ACE_LOGIC
#include "wire/oscore.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item id;
    ace_item id_context;
    ace_item alg;
    ace_item type;
    ace_item length;
} ace_hkdf_info;

/*@ predicate ReadableHkdfInfo(ace_hkdf_info v) =
      Readable(v.id.bytes) &&
      Readable(v.id_context.bytes) &&
      Readable(v.alg.bytes) &&
      Readable(v.type.bytes) &&
      Readable(v.length.bytes);

    predicate HoldsHkdfInfo(ace_hkdf_info v, uint8_t *b, integer n) =
      Field(v.id, b, n, ACE_HKDF_INFO_ID) &&
      Field(v.id_context, b, n, ACE_HKDF_INFO_ID_CONTEXT) &&
      Field(v.alg, b, n, ACE_HKDF_INFO_ALG) &&
      Field(v.type, b, n, ACE_HKDF_INFO_TYPE) &&
      Field(v.length, b, n, ACE_HKDF_INFO_LENGTH);

    predicate EncodableHkdfInfo(ace_hkdf_info v, ace_buffer out) =
      Apart(v.id.bytes, out) &&
      Encodable(v.id_context, out) && v.id_context.kind \in {ACE_BYTES, ACE_NULL} &&
      Apart(v.alg.bytes, out) &&
      Apart(v.type.bytes, out) &&
      Apart(v.length.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableHkdfInfo(\result);
    ensures accepts: \result.valid != 0 <==> IsHkdfInfo(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsHkdfInfo(\result, in.data, in.size);
*/
ACE_APART ace_hkdf_info ace_hkdf_info_decode(ace_bytes in);

/*@ requires ReadableHkdfInfo(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableHkdfInfo(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_HKDF_INFO(value)));
*/
ACE_HOT uint32_t ace_hkdf_info_encode(uint32_t at, ace_hkdf_info value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item aead;
} ace_aad_algorithms;

/*@ predicate ReadableAadAlgorithms(ace_aad_algorithms v) =
      Readable(v.aead.bytes);

    predicate HoldsAadAlgorithms(ace_aad_algorithms v, uint8_t *b, integer n) =
      Field(v.aead, b, n, ACE_AAD_ALGORITHMS_AEAD);

    predicate EncodableAadAlgorithms(ace_aad_algorithms v, ace_buffer out) =
      Apart(v.aead.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableAadAlgorithms(\result);
    ensures accepts: \result.valid != 0 <==> IsAadAlgorithms(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsAadAlgorithms(\result, in.data, in.size);
*/
ACE_APART ace_aad_algorithms ace_aad_algorithms_decode(ace_bytes in);

/*@ requires ReadableAadAlgorithms(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableAadAlgorithms(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_AAD_ALGORITHMS(value)));
*/
ACE_HOT uint32_t ace_aad_algorithms_encode(uint32_t at, ace_aad_algorithms value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item version;
    ace_aad_algorithms algorithms;
    ace_item request_kid;
    ace_item request_piv;
    ace_item options;
} ace_aad_array;

/*@ predicate ReadableAadArray(ace_aad_array v) =
      Readable(v.version.bytes) &&
      ReadableAadAlgorithms(v.algorithms) &&
      Readable(v.request_kid.bytes) &&
      Readable(v.request_piv.bytes) &&
      Readable(v.options.bytes);

    predicate HoldsAadArray(ace_aad_array v, uint8_t *b, integer n) =
      Field(v.version, b, n, ACE_AAD_ARRAY_VERSION) &&
      (v.algorithms.valid != 0 <==> Has(b, n, ACE_AAD_ARRAY_ALGORITHMS)) &&
      (Has(b, n, ACE_AAD_ARRAY_ALGORITHMS) ==> HoldsAadAlgorithms(v.algorithms,
        CONTENT(b, n, ACE_AAD_ARRAY_ALGORITHMS))) &&
      Field(v.request_kid, b, n, ACE_AAD_ARRAY_REQUEST_KID) &&
      Field(v.request_piv, b, n, ACE_AAD_ARRAY_REQUEST_PIV) &&
      Field(v.options, b, n, ACE_AAD_ARRAY_OPTIONS);

    predicate EncodableAadArray(ace_aad_array v, ace_buffer out) =
      Apart(v.version.bytes, out) &&
      EncodableAadAlgorithms(v.algorithms, out) &&
      Apart(v.request_kid.bytes, out) &&
      Apart(v.request_piv.bytes, out) &&
      Apart(v.options.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableAadArray(\result);
    ensures accepts: \result.valid != 0 <==> IsAadArray(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsAadArray(\result, in.data, in.size);
*/
ACE_APART ace_aad_array ace_aad_array_decode(ace_bytes in);

/*@ requires ReadableAadArray(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableAadArray(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_AAD_ARRAY(value)));
*/
ACE_HOT uint32_t ace_aad_array_encode(uint32_t at, ace_aad_array value, ace_buffer out);

#endif
