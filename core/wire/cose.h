/* Generated from spec/cose.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_COSE_H
#define ACE_WIRE_COSE_H

#include "cbor/item.h"
#include "wire/cose_keys.h"

#ifdef ACE_LOGIC
#include "wire/cose.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item alg;
    ace_item crit;
    ace_item kid;
    ace_item iv;
    ace_item partial_iv;
} ace_header;

/*@ predicate ReadableHeader(ace_header v) =
      Readable(v.alg.bytes) &&
      Readable(v.crit.bytes) &&
      Readable(v.kid.bytes) &&
      Readable(v.iv.bytes) &&
      Readable(v.partial_iv.bytes);

    predicate HoldsHeader(ace_header v, uint8_t *b, integer n) =
      Field(v.alg, b, n, ACE_HEADER_ALG) &&
      Field(v.crit, b, n, ACE_HEADER_CRIT) &&
      Field(v.kid, b, n, ACE_HEADER_KID) &&
      Field(v.iv, b, n, ACE_HEADER_IV) &&
      Field(v.partial_iv, b, n, ACE_HEADER_PARTIAL_IV);

    predicate EncodableHeader(ace_header v, ace_buffer out) =
      Encodable(v.alg, out) && v.alg.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_TEXT} &&
      Encodable(v.crit, out) && v.crit.kind \in {ACE_ABSENT, ACE_ARRAY} &&
      Encodable(v.kid, out) && v.kid.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.iv, out) && v.iv.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.partial_iv, out) && v.partial_iv.kind \in {ACE_ABSENT, ACE_BYTES};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableHeader(\result);
    ensures accepts: \result.valid != 0 <==> IsHeader(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsHeader(\result, in.data, in.size);
*/
ACE_APART ace_header ace_header_decode(ace_bytes in);

/*@ requires ReadableHeader(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableHeader(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_HEADER(value)));
*/
ACE_HOT uint32_t ace_header_encode(uint32_t at, ace_header value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item protected;
    ace_item unprotected;
    ace_item content;
    ace_item proof;
} ace_cose;

/*@ predicate ReadableCose(ace_cose v) =
      Readable(v.protected.bytes) &&
      Readable(v.unprotected.bytes) &&
      Readable(v.content.bytes) &&
      Readable(v.proof.bytes);

    predicate HoldsCose(ace_cose v, uint8_t *b, integer n) =
      Field(v.protected, b, n, ACE_COSE_PROTECTED) &&
      Field(v.unprotected, b, n, ACE_COSE_UNPROTECTED) &&
      Field(v.content, b, n, ACE_COSE_CONTENT) &&
      Field(v.proof, b, n, ACE_COSE_PROOF);

    predicate EncodableCose(ace_cose v, ace_buffer out) =
      Apart(v.protected.bytes, out) &&
      Encodable(v.unprotected, out) && v.unprotected.kind \in {ACE_MAP} &&
      Apart(v.content.bytes, out) &&
      Apart(v.proof.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableCose(\result);
    ensures accepts: \result.valid != 0 <==> IsCose(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsCose(\result, in.data, in.size);
*/
ACE_APART ace_cose ace_cose_decode(ace_bytes in);

/*@ requires ReadableCose(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableCose(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_COSE(value)));
*/
ACE_HOT uint32_t ace_cose_encode(uint32_t at, ace_cose value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item context;
    ace_item protected;
    ace_item external_aad;
    ace_item payload;
} ace_enc_structure;

/*@ predicate ReadableEncStructure(ace_enc_structure v) =
      Readable(v.context.bytes) &&
      Readable(v.protected.bytes) &&
      Readable(v.external_aad.bytes) &&
      Readable(v.payload.bytes);

    predicate HoldsEncStructure(ace_enc_structure v, uint8_t *b, integer n) =
      Field(v.context, b, n, ACE_ENC_STRUCTURE_CONTEXT) &&
      Field(v.protected, b, n, ACE_ENC_STRUCTURE_PROTECTED) &&
      Field(v.external_aad, b, n, ACE_ENC_STRUCTURE_EXTERNAL_AAD) &&
      Field(v.payload, b, n, ACE_ENC_STRUCTURE_PAYLOAD);

    predicate EncodableEncStructure(ace_enc_structure v, ace_buffer out) =
      Apart(v.context.bytes, out) &&
      Apart(v.protected.bytes, out) &&
      Apart(v.external_aad.bytes, out) &&
      Apart(v.payload.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableEncStructure(\result);
    ensures accepts: \result.valid != 0 <==> IsEncStructure(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsEncStructure(\result, in.data, in.size);
*/
ACE_APART ace_enc_structure ace_enc_structure_decode(ace_bytes in);

/*@ requires ReadableEncStructure(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableEncStructure(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_ENC_STRUCTURE(value)));
*/
ACE_HOT uint32_t ace_enc_structure_encode(uint32_t at, ace_enc_structure value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item kty;
    ace_item kid;
    ace_item alg;
    ace_item key_ops;
    ace_item crv_or_k;
    ace_item x;
    ace_item y;
} ace_cose_key;

/*@ predicate ReadableCoseKey(ace_cose_key v) =
      Readable(v.kty.bytes) &&
      Readable(v.kid.bytes) &&
      Readable(v.alg.bytes) &&
      Readable(v.key_ops.bytes) &&
      Readable(v.crv_or_k.bytes) &&
      Readable(v.x.bytes) &&
      Readable(v.y.bytes);

    predicate HoldsCoseKey(ace_cose_key v, uint8_t *b, integer n) =
      Field(v.kty, b, n, ACE_COSE_KEY_KTY) &&
      Field(v.kid, b, n, ACE_COSE_KEY_KID) &&
      Field(v.alg, b, n, ACE_COSE_KEY_ALG) &&
      Field(v.key_ops, b, n, ACE_COSE_KEY_KEY_OPS) &&
      Field(v.crv_or_k, b, n, ACE_COSE_KEY_CRV_OR_K) &&
      Field(v.x, b, n, ACE_COSE_KEY_X) &&
      Field(v.y, b, n, ACE_COSE_KEY_Y);

    predicate EncodableCoseKey(ace_cose_key v, ace_buffer out) =
      Encodable(v.kty, out) && v.kty.kind \in {ACE_UINT, ACE_NINT, ACE_TEXT} &&
      Encodable(v.kid, out) && v.kid.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.alg, out) && v.alg.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_TEXT} &&
      Encodable(v.key_ops, out) && v.key_ops.kind \in {ACE_ABSENT, ACE_ARRAY} &&
      Encodable(v.crv_or_k, out) && v.crv_or_k.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_TEXT, ACE_BYTES} &&
      Encodable(v.x, out) && v.x.kind \in {ACE_ABSENT, ACE_BYTES} &&
      Encodable(v.y, out) && v.y.kind \in {ACE_ABSENT, ACE_BYTES, ACE_BOOL};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableCoseKey(\result);
    ensures accepts: \result.valid != 0 <==> IsCoseKey(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsCoseKey(\result, in.data, in.size);
*/
ACE_APART ace_cose_key ace_cose_key_decode(ace_bytes in);

/*@ requires ReadableCoseKey(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableCoseKey(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_COSE_KEY(value)));
*/
uint32_t ace_cose_key_encode(uint32_t at, ace_cose_key value, ace_buffer out);

#endif
