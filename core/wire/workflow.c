/* Generated from spec/workflow.cddl by `make generate`. Do not edit. */
#include "wire/workflow.h"

#include "cbor/read.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif

static const ace_cbor_member to_rs_members[2] = {
    {ACE_TO_RS_NONCE1, ACE_TO_RS_NONCE1_KINDS},
    {ACE_TO_RS_CLIENT_RECIPIENT_ID, ACE_TO_RS_CLIENT_RECIPIENT_ID_KINDS},
};

ace_to_rs ace_to_rs_decode(ace_bytes in)
{
    ace_span spans[2] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, to_rs_members, 2, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &to_rs_members[0], 2) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TO_RS_NONCE1),
            ACE_TO_RS_NONCE1_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_TO_RS_CLIENT_RECIPIENT_ID),
            ACE_TO_RS_CLIENT_RECIPIENT_ID_KINDS); */
    ace_to_rs v;
    v.nonce1 = ace_cbor_field(in, spans + 0);
    v.client_recipient_id = ace_cbor_field(in, spans + 1);
    v.valid = entries == 2 &&
        v.nonce1.kind != ACE_ABSENT &&
        v.client_recipient_id.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_to_rs_encode(uint32_t at, ace_to_rs value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_TO_RS_NONCE1, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.nonce1.bytes, out);
    //@ assert SO_FAR(EncodableToRs, TO_RS_NONCE1);
    at = ace_cbor_put_key(at, map, ACE_TO_RS_CLIENT_RECIPIENT_ID, out);
    at = ace_cbor_put_string(at, ACE_BYTES, value.client_recipient_id.bytes, out);
    //@ assert SO_FAR(EncodableToRs, TO_RS_CLIENT_RECIPIENT_ID);
    return at;
}

static const ace_cbor_member certified_members[1] = {
    {ACE_CERTIFIED_X5CHAIN, ACE_CERTIFIED_X5CHAIN_KINDS},
};

ace_certified ace_certified_decode(ace_bytes in)
{
    ace_span spans[1] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, certified_members, 1, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &certified_members[0], 1) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_CERTIFIED_X5CHAIN),
            ACE_CERTIFIED_X5CHAIN_KINDS); */
    ace_certified v;
    v.x5chain = ace_cbor_field(in, spans + 0);
    v.valid = entries >= 0 &&
        v.x5chain.kind != ACE_ABSENT &&
        ace_cbor_list_fits(v.x5chain, ACE_KIND(ACE_BYTES), true);
    return v;
}

uint32_t ace_certified_encode(uint32_t at, ace_certified value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_CERTIFIED_X5CHAIN, out);
    at = ace_cbor_put(at, value.x5chain, out);
    //@ assert SO_FAR(EncodableCertified, CERTIFIED_X5CHAIN);
    return at;
}

static const ace_cbor_member error_entry_members[1] = {
    {ACE_ERROR_ENTRY_ERROR_CODE, ACE_ERROR_ENTRY_ERROR_CODE_KINDS},
};

ace_error_entry ace_error_entry_decode(ace_bytes in)
{
    ace_span spans[1] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, error_entry_members, 1, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &error_entry_members[0], 1) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_ERROR_ENTRY_ERROR_CODE),
            ACE_ERROR_ENTRY_ERROR_CODE_KINDS); */
    ace_error_entry v;
    v.error_code = ace_cbor_field(in, spans + 0);
    v.valid = entries >= 0 &&
        v.error_code.kind != ACE_ABSENT;
    return v;
}

uint32_t ace_error_entry_encode(uint32_t at, ace_error_entry value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_ERROR_ENTRY_ERROR_CODE, out);
    at = ace_cbor_put_int(at, value.error_code.number, out);
    //@ assert SO_FAR(EncodableErrorEntry, ERROR_ENTRY_ERROR_CODE);
    return at;
}

static const ace_cbor_member problem_details_members[4] = {
    {ACE_PROBLEM_DETAILS_ACE_ERROR, ACE_PROBLEM_DETAILS_ACE_ERROR_KINDS},
    {ACE_PROBLEM_DETAILS_TITLE, ACE_PROBLEM_DETAILS_TITLE_KINDS},
    {ACE_PROBLEM_DETAILS_DETAIL, ACE_PROBLEM_DETAILS_DETAIL_KINDS},
    {ACE_PROBLEM_DETAILS_INSTANCE, ACE_PROBLEM_DETAILS_INSTANCE_KINDS},
};

ace_problem_details ace_problem_details_decode(ace_bytes in)
{
    ace_span spans[4] = {{0}};
    int32_t entries = ace_cbor_index(in, ACE_MAP, problem_details_members, 4, spans);
    /*@ assert AnyMisplaced(in.data, in.size, &problem_details_members[0], 4) <==>
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PROBLEM_DETAILS_ACE_ERROR),
            ACE_PROBLEM_DETAILS_ACE_ERROR_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PROBLEM_DETAILS_TITLE),
            ACE_PROBLEM_DETAILS_TITLE_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PROBLEM_DETAILS_DETAIL),
            ACE_PROBLEM_DETAILS_DETAIL_KINDS) ||
          Misplaced(in.data, in.size, Under(in.data, in.size, ACE_PROBLEM_DETAILS_INSTANCE),
            ACE_PROBLEM_DETAILS_INSTANCE_KINDS); */
    ace_problem_details v;
    ace_item ace_error_item = ace_cbor_field(in, spans + 0);
    v.ace_error = ace_error_entry_decode(ace_error_item.bytes);
    v.valid = entries >= 0 &&
        ace_error_item.kind != ACE_ABSENT &&
        v.ace_error.valid == (ace_error_item.kind != ACE_ABSENT);
    v.title = ace_cbor_field(in, spans + 1);
    v.detail = ace_cbor_field(in, spans + 2);
    v.instance = ace_cbor_field(in, spans + 3);
    return v;
}

uint32_t ace_problem_details_encode(uint32_t at, ace_problem_details value, ace_buffer out)
{
    uint32_t map = at;
    at = ace_cbor_put_head(at, ACE_MAP, 0, out);
    at = ace_cbor_put_key(at, map, ACE_PROBLEM_DETAILS_ACE_ERROR, out);
    at = ace_error_entry_encode(at, value.ace_error, out);
    //@ assert SO_FAR(EncodableProblemDetails, PROBLEM_DETAILS_ACE_ERROR);
    at = ace_cbor_put_entry(at, map, ACE_PROBLEM_DETAILS_TITLE, value.title, out);
    //@ assert SO_FAR(EncodableProblemDetails, PROBLEM_DETAILS_TITLE);
    at = ace_cbor_put_entry(at, map, ACE_PROBLEM_DETAILS_DETAIL, value.detail, out);
    //@ assert SO_FAR(EncodableProblemDetails, PROBLEM_DETAILS_DETAIL);
    at = ace_cbor_put_entry(at, map, ACE_PROBLEM_DETAILS_INSTANCE, value.instance, out);
    //@ assert SO_FAR(EncodableProblemDetails, PROBLEM_DETAILS_INSTANCE);
    return at;
}
