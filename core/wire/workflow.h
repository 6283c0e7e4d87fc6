/* Generated from spec/workflow.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_WORKFLOW_H
#define ACE_WIRE_WORKFLOW_H

#include "cbor/item.h"
#include "wire/workflow_keys.h"

#ifdef ACE_LOGIC
#include "wire/workflow.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item nonce1;
    ace_item client_recipient_id;
} ace_to_rs;

/*@ predicate ReadableToRs(ace_to_rs v) =
      Readable(v.nonce1.bytes) &&
      Readable(v.client_recipient_id.bytes);

    predicate HoldsToRs(ace_to_rs v, uint8_t *b, integer n) =
      Field(v.nonce1, b, n, ACE_TO_RS_NONCE1) &&
      Field(v.client_recipient_id, b, n, ACE_TO_RS_CLIENT_RECIPIENT_ID);

    predicate EncodableToRs(ace_to_rs v, ace_buffer out) =
      Apart(v.nonce1.bytes, out) &&
      Apart(v.client_recipient_id.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableToRs(\result);
    ensures accepts: \result.valid != 0 <==> IsToRs(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsToRs(\result, in.data, in.size);
*/
ACE_APART ace_to_rs ace_to_rs_decode(ace_bytes in);

/*@ requires ReadableToRs(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableToRs(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_TO_RS(value)));
*/
ACE_HOT uint32_t ace_to_rs_encode(uint32_t at, ace_to_rs value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item x5chain;
} ace_certified;

/*@ predicate ReadableCertified(ace_certified v) =
      Readable(v.x5chain.bytes);

    predicate HoldsCertified(ace_certified v, uint8_t *b, integer n) =
      Field(v.x5chain, b, n, ACE_CERTIFIED_X5CHAIN);

    predicate EncodableCertified(ace_certified v, ace_buffer out) =
      Encodable(v.x5chain, out) && v.x5chain.kind \in {ACE_BYTES, ACE_ARRAY};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableCertified(\result);
    ensures accepts: \result.valid != 0 <==> IsCertified(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsCertified(\result, in.data, in.size);
*/
ACE_APART ace_certified ace_certified_decode(ace_bytes in);

/*@ requires ReadableCertified(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableCertified(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_CERTIFIED(value)));
*/
ACE_HOT uint32_t ace_certified_encode(uint32_t at, ace_certified value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item error_code;
} ace_error_entry;

/*@ predicate ReadableErrorEntry(ace_error_entry v) =
      Readable(v.error_code.bytes);

    predicate HoldsErrorEntry(ace_error_entry v, uint8_t *b, integer n) =
      Field(v.error_code, b, n, ACE_ERROR_ENTRY_ERROR_CODE);

    predicate EncodableErrorEntry(ace_error_entry v, ace_buffer out) =
      Apart(v.error_code.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableErrorEntry(\result);
    ensures accepts: \result.valid != 0 <==> IsErrorEntry(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsErrorEntry(\result, in.data, in.size);
*/
ACE_APART ace_error_entry ace_error_entry_decode(ace_bytes in);

/*@ requires ReadableErrorEntry(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableErrorEntry(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_ERROR_ENTRY(value)));
*/
ACE_HOT uint32_t ace_error_entry_encode(uint32_t at, ace_error_entry value, ace_buffer out);

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_error_entry ace_error;
    ace_item title;
    ace_item detail;
    ace_item instance;
} ace_problem_details;

/*@ predicate ReadableProblemDetails(ace_problem_details v) =
      ReadableErrorEntry(v.ace_error) &&
      Readable(v.title.bytes) &&
      Readable(v.detail.bytes) &&
      Readable(v.instance.bytes);

    predicate HoldsProblemDetails(ace_problem_details v, uint8_t *b, integer n) =
      (v.ace_error.valid != 0 <==> Has(b, n, ACE_PROBLEM_DETAILS_ACE_ERROR)) &&
      (Has(b, n, ACE_PROBLEM_DETAILS_ACE_ERROR) ==> HoldsErrorEntry(v.ace_error,
        CONTENT(b, n, ACE_PROBLEM_DETAILS_ACE_ERROR))) &&
      Field(v.title, b, n, ACE_PROBLEM_DETAILS_TITLE) &&
      Field(v.detail, b, n, ACE_PROBLEM_DETAILS_DETAIL) &&
      Field(v.instance, b, n, ACE_PROBLEM_DETAILS_INSTANCE);

    predicate EncodableProblemDetails(ace_problem_details v, ace_buffer out) =
      EncodableErrorEntry(v.ace_error, out) &&
      Encodable(v.title, out) && v.title.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER} &&
      Encodable(v.detail, out) && v.detail.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER} &&
      Encodable(v.instance, out) && v.instance.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT, ACE_BYTES, ACE_TEXT, ACE_ARRAY, ACE_MAP, ACE_TAG, ACE_FLOAT, ACE_BOOL, ACE_NULL, ACE_OTHER};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableProblemDetails(\result);
    ensures accepts: \result.valid != 0 <==> IsProblemDetails(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsProblemDetails(\result, in.data, in.size);
*/
ACE_APART ace_problem_details ace_problem_details_decode(ace_bytes in);

/*@ requires ReadableProblemDetails(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableProblemDetails(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_PROBLEM_DETAILS(value)));
*/
ACE_HOT uint32_t ace_problem_details_encode(uint32_t at, ace_problem_details value, ace_buffer out);

#endif
