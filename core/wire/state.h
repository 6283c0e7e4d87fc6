/* Generated from spec/state.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_STATE_H
#define ACE_WIRE_STATE_H

#include "cbor/item.h"
#include "wire/state_keys.h"

#ifdef ACE_LOGIC
#include "wire/state.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item format;
    ace_item recipient_id;
    ace_item grant;
    ace_item expires;
    ace_item scope;
    ace_item nonce1;
    ace_item answer;
    ace_item sequence;
    ace_item renew_at;
    ace_item updated;
    ace_item aif;
    ace_item unconfirmed;
    ace_item posted;
} ace_saved_session;

/*@ predicate ReadableSavedSession(ace_saved_session v) =
      Readable(v.format.bytes) &&
      Readable(v.recipient_id.bytes) &&
      Readable(v.grant.bytes) &&
      Readable(v.expires.bytes) &&
      Readable(v.scope.bytes) &&
      Readable(v.nonce1.bytes) &&
      Readable(v.answer.bytes) &&
      Readable(v.sequence.bytes) &&
      Readable(v.renew_at.bytes) &&
      Readable(v.updated.bytes) &&
      Readable(v.aif.bytes) &&
      Readable(v.unconfirmed.bytes) &&
      Readable(v.posted.bytes);

    predicate HoldsSavedSession(ace_saved_session v, uint8_t *b, integer n) =
      Field(v.format, b, n, ACE_SAVED_SESSION_FORMAT) &&
      Field(v.recipient_id, b, n, ACE_SAVED_SESSION_RECIPIENT_ID) &&
      Field(v.grant, b, n, ACE_SAVED_SESSION_GRANT) &&
      Field(v.expires, b, n, ACE_SAVED_SESSION_EXPIRES) &&
      Field(v.scope, b, n, ACE_SAVED_SESSION_SCOPE) &&
      Field(v.nonce1, b, n, ACE_SAVED_SESSION_NONCE1) &&
      Field(v.answer, b, n, ACE_SAVED_SESSION_ANSWER) &&
      Field(v.sequence, b, n, ACE_SAVED_SESSION_SEQUENCE) &&
      Field(v.renew_at, b, n, ACE_SAVED_SESSION_RENEW_AT) &&
      Field(v.updated, b, n, ACE_SAVED_SESSION_UPDATED) &&
      Field(v.aif, b, n, ACE_SAVED_SESSION_AIF) &&
      Field(v.unconfirmed, b, n, ACE_SAVED_SESSION_UNCONFIRMED) &&
      Field(v.posted, b, n, ACE_SAVED_SESSION_POSTED);

    predicate EncodableSavedSession(ace_saved_session v, ace_buffer out) =
      Apart(v.format.bytes, out) &&
      Apart(v.recipient_id.bytes, out) &&
      Apart(v.grant.bytes, out) &&
      Apart(v.expires.bytes, out) &&
      Apart(v.scope.bytes, out) &&
      Apart(v.nonce1.bytes, out) &&
      Apart(v.answer.bytes, out) &&
      Apart(v.sequence.bytes, out) &&
      Encodable(v.renew_at, out) && v.renew_at.kind \in {ACE_ABSENT, ACE_UINT, ACE_NINT} &&
      Encodable(v.updated, out) && v.updated.kind \in {ACE_ABSENT, ACE_BOOL} &&
      Encodable(v.aif, out) && v.aif.kind \in {ACE_ABSENT, ACE_BOOL} &&
      Encodable(v.unconfirmed, out) && v.unconfirmed.kind \in {ACE_ABSENT, ACE_BOOL} &&
      Encodable(v.posted, out) && v.posted.kind \in {ACE_ABSENT, ACE_BOOL};
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableSavedSession(\result);
    ensures accepts: \result.valid != 0 <==> IsSavedSession(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsSavedSession(\result, in.data, in.size);
*/
ACE_APART ace_saved_session ace_saved_session_decode(ace_bytes in);

/*@ requires ReadableSavedSession(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableSavedSession(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_SAVED_SESSION(value)));
*/
uint32_t ace_saved_session_encode(uint32_t at, ace_saved_session value, ace_buffer out);

#endif
