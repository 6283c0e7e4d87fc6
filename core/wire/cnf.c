/* Generated from spec/cnf.cddl by `make generate`. Do not edit. */
#include "wire/cnf.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member osc_members[7] = {
    {ACE_OSC_ID, ACE_OSC_ID_KINDS},
    {ACE_OSC_VERSION, ACE_OSC_VERSION_KINDS},
    {ACE_OSC_MS, ACE_OSC_MS_KINDS},
    {ACE_OSC_HKDF, ACE_OSC_HKDF_KINDS},
    {ACE_OSC_ALG, ACE_OSC_ALG_KINDS},
    {ACE_OSC_SALT, ACE_OSC_SALT_KINDS},
    {ACE_OSC_CONTEXT_ID, ACE_OSC_CONTEXT_ID_KINDS},
};

ace_osc ace_osc_decode(ace_bytes in)
{
    ace_span spans[7] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, osc_members, 7, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &osc_members[0], 7) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_ID),
            ACE_OSC_ID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_VERSION),
            ACE_OSC_VERSION_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_MS),
            ACE_OSC_MS_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_HKDF),
            ACE_OSC_HKDF_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_ALG),
            ACE_OSC_ALG_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_SALT),
            ACE_OSC_SALT_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_OSC_CONTEXT_ID),
            ACE_OSC_CONTEXT_ID_KINDS); */
    ace_osc v;
    v.id = ace_cbor_field(in, spans + 0);
    v.version = ace_cbor_field(in, spans + 1);
    v.ms = ace_cbor_field(in, spans + 2);
    v.hkdf = ace_cbor_field(in, spans + 3);
    v.alg = ace_cbor_field(in, spans + 4);
    v.salt = ace_cbor_field(in, spans + 5);
    v.context_id = ace_cbor_field(in, spans + 6);
    v.valid = entries == (v.id.kind != ACE_ABSENT) +
        (v.version.kind != ACE_ABSENT) +
        (v.ms.kind != ACE_ABSENT) +
        (v.hkdf.kind != ACE_ABSENT) +
        (v.alg.kind != ACE_ABSENT) +
        (v.salt.kind != ACE_ABSENT) +
        (v.context_id.kind != ACE_ABSENT);
    return v;
}

uint32_t ace_osc_encode(uint32_t at, ace_osc value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_string_entry(at, map, ACE_OSC_ID, value.id.kind,
        value.id.bytes, out);
    //@ assert SO_FAR(EncodableOsc, OSC_ID);
    at = ace_cbor_put_entry(at, map, ACE_OSC_VERSION, value.version, out);
    //@ assert SO_FAR(EncodableOsc, OSC_VERSION);
    at = ace_cbor_put_string_entry(at, map, ACE_OSC_MS, value.ms.kind,
        value.ms.bytes, out);
    //@ assert SO_FAR(EncodableOsc, OSC_MS);
    at = ace_cbor_put_entry(at, map, ACE_OSC_HKDF, value.hkdf, out);
    //@ assert SO_FAR(EncodableOsc, OSC_HKDF);
    at = ace_cbor_put_entry(at, map, ACE_OSC_ALG, value.alg, out);
    //@ assert SO_FAR(EncodableOsc, OSC_ALG);
    at = ace_cbor_put_string_entry(at, map, ACE_OSC_SALT, value.salt.kind,
        value.salt.bytes, out);
    //@ assert SO_FAR(EncodableOsc, OSC_SALT);
    at = ace_cbor_put_string_entry(at, map, ACE_OSC_CONTEXT_ID, value.context_id.kind,
        value.context_id.bytes, out);
    //@ assert SO_FAR(EncodableOsc, OSC_CONTEXT_ID);
    return at;
}

static const ace_cbor_member confirmation_members[4] = {
    {ACE_CONFIRMATION_COSE_KEY, ACE_CONFIRMATION_COSE_KEY_KINDS},
    {ACE_CONFIRMATION_ENCRYPTED_COSE_KEY, ACE_CONFIRMATION_ENCRYPTED_COSE_KEY_KINDS},
    {ACE_CONFIRMATION_KID, ACE_CONFIRMATION_KID_KINDS},
    {ACE_CONFIRMATION_OSC, ACE_CONFIRMATION_OSC_KINDS},
};

ace_confirmation ace_confirmation_decode(ace_bytes in)
{
    ace_span spans[4] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, confirmation_members, 4, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &confirmation_members[0], 4) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CONFIRMATION_COSE_KEY),
            ACE_CONFIRMATION_COSE_KEY_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CONFIRMATION_ENCRYPTED_COSE_KEY),
            ACE_CONFIRMATION_ENCRYPTED_COSE_KEY_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CONFIRMATION_KID),
            ACE_CONFIRMATION_KID_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CONFIRMATION_OSC),
            ACE_CONFIRMATION_OSC_KINDS); */
    ace_confirmation v;
    ace_item osc_item = ace_cbor_field(in, spans + 3);
    v.osc = ace_osc_decode(osc_item.bytes);
    v.valid = entries >= 0 &&
        v.osc.valid == (osc_item.kind != ACE_ABSENT);
    v.cose_key = ace_cbor_field(in, spans + 0);
    v.encrypted_cose_key = ace_cbor_field(in, spans + 1);
    v.kid = ace_cbor_field(in, spans + 2);
    return v;
}

uint32_t ace_confirmation_encode(uint32_t at, ace_confirmation value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_entry(at, map, ACE_CONFIRMATION_COSE_KEY, value.cose_key, out);
    //@ assert SO_FAR(EncodableConfirmation, CONFIRMATION_COSE_KEY);
    at = ace_cbor_put_entry(at, map, ACE_CONFIRMATION_ENCRYPTED_COSE_KEY, value.encrypted_cose_key, out);
    //@ assert SO_FAR(EncodableConfirmation, CONFIRMATION_ENCRYPTED_COSE_KEY);
    at = ace_cbor_put_string_entry(at, map, ACE_CONFIRMATION_KID, value.kid.kind,
        value.kid.bytes, out);
    //@ assert SO_FAR(EncodableConfirmation, CONFIRMATION_KID);
    if (value.osc.valid) {
        at = ace_cbor_put_key(at, map, ACE_CONFIRMATION_OSC, out);
        at = ace_osc_encode(at, value.osc, out);
    }
    //@ assert SO_FAR(EncodableConfirmation, CONFIRMATION_OSC);
    return at;
}
