/* Generated from spec/state.cddl by `make generate`. Do not edit. */
#include "wire/state.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member saved_session_members[13] = {
    {ACE_SAVED_SESSION_FORMAT, ACE_SAVED_SESSION_FORMAT_KINDS},
    {ACE_SAVED_SESSION_RECIPIENT_ID, ACE_SAVED_SESSION_RECIPIENT_ID_KINDS},
    {ACE_SAVED_SESSION_GRANT, ACE_SAVED_SESSION_GRANT_KINDS},
    {ACE_SAVED_SESSION_EXPIRES, ACE_SAVED_SESSION_EXPIRES_KINDS},
    {ACE_SAVED_SESSION_SCOPE, ACE_SAVED_SESSION_SCOPE_KINDS},
    {ACE_SAVED_SESSION_NONCE1, ACE_SAVED_SESSION_NONCE1_KINDS},
    {ACE_SAVED_SESSION_ANSWER, ACE_SAVED_SESSION_ANSWER_KINDS},
    {ACE_SAVED_SESSION_SEQUENCE, ACE_SAVED_SESSION_SEQUENCE_KINDS},
    {ACE_SAVED_SESSION_RENEW_AT, ACE_SAVED_SESSION_RENEW_AT_KINDS},
    {ACE_SAVED_SESSION_UPDATED, ACE_SAVED_SESSION_UPDATED_KINDS},
    {ACE_SAVED_SESSION_AIF, ACE_SAVED_SESSION_AIF_KINDS},
    {ACE_SAVED_SESSION_UNCONFIRMED, ACE_SAVED_SESSION_UNCONFIRMED_KINDS},
    {ACE_SAVED_SESSION_POSTED, ACE_SAVED_SESSION_POSTED_KINDS},
};

ace_saved_session ace_saved_session_decode(ace_bytes in)
{
    ace_span spans[13] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, saved_session_members, 13, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &saved_session_members[0], 13) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_FORMAT),
            ACE_SAVED_SESSION_FORMAT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_RECIPIENT_ID),
            ACE_SAVED_SESSION_RECIPIENT_ID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_GRANT),
            ACE_SAVED_SESSION_GRANT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_EXPIRES),
            ACE_SAVED_SESSION_EXPIRES_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_SCOPE),
            ACE_SAVED_SESSION_SCOPE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_NONCE1),
            ACE_SAVED_SESSION_NONCE1_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_ANSWER),
            ACE_SAVED_SESSION_ANSWER_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_SEQUENCE),
            ACE_SAVED_SESSION_SEQUENCE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_RENEW_AT),
            ACE_SAVED_SESSION_RENEW_AT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_UPDATED),
            ACE_SAVED_SESSION_UPDATED_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_AIF),
            ACE_SAVED_SESSION_AIF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_UNCONFIRMED),
            ACE_SAVED_SESSION_UNCONFIRMED_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_SAVED_SESSION_POSTED),
            ACE_SAVED_SESSION_POSTED_KINDS); */
    ace_saved_session v;
    v.format = ace_cbor_field(in, spans + 0);
    v.recipient_id = ace_cbor_field(in, spans + 1);
    v.grant = ace_cbor_field(in, spans + 2);
    v.expires = ace_cbor_field(in, spans + 3);
    v.scope = ace_cbor_field(in, spans + 4);
    v.nonce1 = ace_cbor_field(in, spans + 5);
    v.answer = ace_cbor_field(in, spans + 6);
    v.sequence = ace_cbor_field(in, spans + 7);
    v.renew_at = ace_cbor_field(in, spans + 8);
    v.updated = ace_cbor_field(in, spans + 9);
    v.aif = ace_cbor_field(in, spans + 10);
    v.unconfirmed = ace_cbor_field(in, spans + 11);
    v.posted = ace_cbor_field(in, spans + 12);
    v.valid = entries == 8 +
        (v.renew_at.kind != ACE_ABSENT) +
        (v.updated.kind != ACE_ABSENT) +
        (v.aif.kind != ACE_ABSENT) +
        (v.unconfirmed.kind != ACE_ABSENT) +
        (v.posted.kind != ACE_ABSENT) &&
        v.format.kind != ACE_ABSENT &&
        v.recipient_id.kind != ACE_ABSENT &&
        v.grant.kind != ACE_ABSENT &&
        v.expires.kind != ACE_ABSENT &&
        v.scope.kind != ACE_ABSENT &&
        v.nonce1.kind != ACE_ABSENT &&
        v.answer.kind != ACE_ABSENT &&
        v.sequence.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_saved_session_encode(uint32_t at, ace_saved_session value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_FORMAT, out);
    at = ace_cbor_put_int(at, value.format.number, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_FORMAT);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_RECIPIENT_ID, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.recipient_id.bytes, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_RECIPIENT_ID);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_GRANT, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.grant.bytes, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_GRANT);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_EXPIRES, out);
    at = ace_cbor_put_int(at, value.expires.number, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_EXPIRES);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_SCOPE, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.scope.bytes, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_SCOPE);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_NONCE1, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.nonce1.bytes, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_NONCE1);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_ANSWER, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.answer.bytes, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_ANSWER);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_SEQUENCE, out);
    at = ace_cbor_put_int(at, value.sequence.number, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_SEQUENCE);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_RENEW_AT, value.renew_at, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_RENEW_AT);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_UPDATED, value.updated, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_UPDATED);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_AIF, value.aif, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_AIF);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_UNCONFIRMED, value.unconfirmed, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_UNCONFIRMED);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_POSTED, value.posted, out);
    //@ assert SO_FAR(EncodableSavedSession, SAVED_SESSION_POSTED);
    return at;
}
