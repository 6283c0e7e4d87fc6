/* Generated from spec/state.cddl by `make generate`. Do not edit. */
#include "wire/state.h"

#include "cbor/read.h"
#include "cbor/write.h"

static const int32_t saved_session_keys[13] = {
    ACE_SAVED_SESSION_FORMAT,
    ACE_SAVED_SESSION_RECIPIENT_ID,
    ACE_SAVED_SESSION_GRANT,
    ACE_SAVED_SESSION_EXPIRES,
    ACE_SAVED_SESSION_SCOPE,
    ACE_SAVED_SESSION_NONCE1,
    ACE_SAVED_SESSION_ANSWER,
    ACE_SAVED_SESSION_SEQUENCE,
    ACE_SAVED_SESSION_RENEW_AT,
    ACE_SAVED_SESSION_UPDATED,
    ACE_SAVED_SESSION_AIF,
    ACE_SAVED_SESSION_UNCONFIRMED,
    ACE_SAVED_SESSION_POSTED,
};

ace_saved_session ace_saved_session_decode(ace_bytes in)
{
    ace_span spans[13] = {{0, 0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, saved_session_keys, 13, spans);
    ace_saved_session v;
    v.format = ace_cbor_field(in, spans[0], ACE_SAVED_SESSION_FORMAT_KINDS);
    v.recipient_id = ace_cbor_field(in, spans[1], ACE_SAVED_SESSION_RECIPIENT_ID_KINDS);
    v.grant = ace_cbor_field(in, spans[2], ACE_SAVED_SESSION_GRANT_KINDS);
    v.expires = ace_cbor_field(in, spans[3], ACE_SAVED_SESSION_EXPIRES_KINDS);
    v.scope = ace_cbor_field(in, spans[4], ACE_SAVED_SESSION_SCOPE_KINDS);
    v.nonce1 = ace_cbor_field(in, spans[5], ACE_SAVED_SESSION_NONCE1_KINDS);
    v.answer = ace_cbor_field(in, spans[6], ACE_SAVED_SESSION_ANSWER_KINDS);
    v.sequence = ace_cbor_field(in, spans[7], ACE_SAVED_SESSION_SEQUENCE_KINDS);
    v.renew_at = ace_cbor_field(in, spans[8], ACE_SAVED_SESSION_RENEW_AT_KINDS);
    v.updated = ace_cbor_field(in, spans[9], ACE_SAVED_SESSION_UPDATED_KINDS);
    v.aif = ace_cbor_field(in, spans[10], ACE_SAVED_SESSION_AIF_KINDS);
    v.unconfirmed = ace_cbor_field(in, spans[11], ACE_SAVED_SESSION_UNCONFIRMED_KINDS);
    v.posted = ace_cbor_field(in, spans[12], ACE_SAVED_SESSION_POSTED_KINDS);
    v.valid = entries == 8 +
        (v.renew_at.kind != ACE_ABSENT) +
        (v.updated.kind != ACE_ABSENT) +
        (v.aif.kind != ACE_ABSENT) +
        (v.unconfirmed.kind != ACE_ABSENT) +
        (v.posted.kind != ACE_ABSENT) &&
        v.format.kind != ACE_BROKEN &&
        v.recipient_id.kind != ACE_BROKEN &&
        v.grant.kind != ACE_BROKEN &&
        v.expires.kind != ACE_BROKEN &&
        v.scope.kind != ACE_BROKEN &&
        v.nonce1.kind != ACE_BROKEN &&
        v.answer.kind != ACE_BROKEN &&
        v.sequence.kind != ACE_BROKEN &&
        v.renew_at.kind != ACE_BROKEN &&
        v.updated.kind != ACE_BROKEN &&
        v.aif.kind != ACE_BROKEN &&
        v.unconfirmed.kind != ACE_BROKEN &&
        v.posted.kind != ACE_BROKEN;
    return v;
}

uint32_t ace_saved_session_encode(uint32_t at, ace_saved_session value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_FORMAT, out);
    at = ace_cbor_put_int(at, value.format.number, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_RECIPIENT_ID, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.recipient_id.bytes, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_GRANT, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.grant.bytes, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_EXPIRES, out);
    at = ace_cbor_put_int(at, value.expires.number, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_SCOPE, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.scope.bytes, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_NONCE1, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.nonce1.bytes, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_ANSWER, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.answer.bytes, out);
    at = ace_cbor_put_key(at, map, ACE_SAVED_SESSION_SEQUENCE, out);
    at = ace_cbor_put_int(at, value.sequence.number, out);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_RENEW_AT, value.renew_at, out);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_UPDATED, value.updated, out);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_AIF, value.aif, out);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_UNCONFIRMED, value.unconfirmed, out);
    at = ace_cbor_put_entry(at, map, ACE_SAVED_SESSION_POSTED, value.posted, out);
    return at;
}
