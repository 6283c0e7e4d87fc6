/* Generated from spec/revocation.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_REVOCATION_H
#define ACE_WIRE_REVOCATION_H

#include "cbor/item.h"
#include "wire/revocation_keys.h"

#ifdef ACE_LOGIC
#include "wire/revocation.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item token;
} ace_introspection_request;

/*@ predicate ReadableIntrospectionRequest(ace_introspection_request v) =
      Readable(v.token.bytes);

    predicate HoldsIntrospectionRequest(ace_introspection_request v, uint8_t *b, integer n) =
      Field(v.token, b, n, ACE_INTROSPECTION_REQUEST_TOKEN);

    predicate EncodableIntrospectionRequest(ace_introspection_request v, ace_buffer out) =
      Apart(v.token.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableIntrospectionRequest(\result);
    ensures accepts: \result.valid != 0 <==> IsIntrospectionRequest(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsIntrospectionRequest(\result, in.data, in.size);
*/
ACE_APART ace_introspection_request ace_introspection_request_decode(ace_bytes in);

/*@ requires ReadableIntrospectionRequest(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableIntrospectionRequest(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_INTROSPECTION_REQUEST(value)));
*/
ACE_HOT uint32_t ace_introspection_request_encode(uint32_t at, ace_introspection_request value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item full_set;
    ace_item diff_set;
} ace_trl;

/*@ predicate ReadableTrl(ace_trl v) =
      Readable(v.full_set.bytes) &&
      Readable(v.diff_set.bytes);

    predicate HoldsTrl(ace_trl v, uint8_t *b, integer n) =
      Field(v.full_set, b, n, ACE_TRL_FULL_SET) &&
      Field(v.diff_set, b, n, ACE_TRL_DIFF_SET);

    predicate EncodableTrl(ace_trl v, ace_buffer out) =
      Encodable(v.full_set, out) && v.full_set.kind \in {ACE_ABSENT, ACE_ARRAY} &&
      Encodable(v.diff_set, out) && v.diff_set.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableTrl(\result);
    ensures accepts: \result.valid != 0 <==> IsTrl(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsTrl(\result, in.data, in.size);
*/
ACE_APART ace_trl ace_trl_decode(ace_bytes in);

/*@ requires ReadableTrl(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableTrl(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_TRL(value)));
*/
ACE_HOT uint32_t ace_trl_encode(uint32_t at, ace_trl value, ace_buffer out);

#endif
