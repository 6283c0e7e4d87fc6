/* The parameters of the workflow draft in a token response (its section 3). */
#include "client/grant.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "token/pop.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

/*@ assigns \nothing;
    ensures \result != 0 ==> UploadTable(asked, outcome.kind != ACE_ABSENT ? outcome.number : NO_UPLOAD,
                                         token != 0, hash != 0, from_rs != 0);
*/
static bool keeps_to_table(int64_t asked, ace_item outcome, bool token, bool hash, bool from_rs)
{
    bool basic = token && !hash && !from_rs;
    if (outcome.kind == ACE_ABSENT)
        return basic;
    if (asked < ACE_WANTS_NOTHING || asked > ACE_WANTS_TOKEN)
        return false;
    if (outcome.number != ACE_UPLOAD_SUCCEEDED)
        return outcome.number == ACE_UPLOAD_FAILED && basic;
    return token == (asked == ACE_WANTS_TOKEN) && hash == (asked == ACE_WANTS_HASH);
}

/*@ requires Readable(names.bytes) && Readable(keys.bytes);
    assigns \nothing;
*/
static bool lists_fit(bool public_key, ace_item names, ace_item keys, ace_item anchors)
{
    if (!public_key)
        return keys.kind == ACE_ABSENT && anchors.kind == ACE_ABSENT &&
               ace_cbor_length(names.bytes) <= 1;
    return keys.kind == ACE_ABSENT || ace_cbor_length(keys.bytes) == ace_cbor_length(names.bytes);
}

/*@ assigns \nothing; */
static bool series_allowed(bool starts, ace_item id)
{
    return id.kind == ACE_ABSENT || (starts && id.bytes.size > 0);
}

bool ace_grant_fits_workflow(ace_client_config config, bool update, ace_bytes payload)
{
    ace_token_response r = ace_token_response_decode(payload);
    bool public_key = config.dtls && config.key.type != ACE_KEY_NONE;
    bool tabled = keeps_to_table((int64_t)config.upload - 1, r.token_upload,
                                 r.access_token.kind != ACE_ABSENT, r.token_hash.kind != ACE_ABSENT,
                                 r.from_rs.kind != ACE_ABSENT);
    bool lists = ace_with(ACE_PART_WORKFLOW)
                     ? lists_fit(public_key, r.audience2, r.rs_cnf2, r.anchor_cnf)
                     : r.audience2.kind == ACE_ABSENT && r.anchor_cnf.kind == ACE_ABSENT;
    bool series = series_allowed(public_key && !update, r.token_series_id);
    bool hash = r.token_hash.kind == ACE_ABSENT || r.token_hash.bytes.size > 1;
    return r.valid && tabled && lists && series && hash;
}

/* Element `index` of the list, if it is of this kind; or else nothing. */
/*@ requires Readable(list);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes element_of(ace_bytes list, int32_t index, uint32_t kind)
{
    ace_bytes none = {0};
    if (ace_cbor_length(list) <= index || index < 0)
        return none;
    ace_item element = ace_cbor_element(list, index, UINT32_MAX);
    return element.kind == kind ? element.bytes : none;
}

ace_member ace_grant_member(ace_bytes names, ace_bytes keys, ace_bytes name)
{
    ace_member member = {0};
    member.status = ACE_WRONG_AUDIENCE;
    int32_t count = ace_cbor_length(names);
    uint32_t at = 0;
    /*@ loop invariant 0 <= i;
        loop assigns i, at;
        loop variant count - i;
    */
    for (int32_t i = 0; i < count && name.size > 0; i++) {
        at = ace_cbor_following(names, at);
        if (ace_same(ace_cbor_get(names, at, ACE_KIND(ACE_TEXT)).bytes, name)) {
            ace_member found = {ACE_OK, ace_pop_from_cnf(element_of(keys, i, ACE_MAP))};
            return found;
        }
    }
    return member;
}

ace_anchor ace_client_anchor(ace_bytes anchors, uint32_t index)
{
    ace_anchor anchor = {0};
    ace_bytes cnf = element_of(anchors, index < INT32_MAX ? (int32_t)index : -1, ACE_MAP);
    ace_certified certified = ace_certified_decode(cnf);
    ace_pop_key key = ace_pop_from_cnf(cnf);
    anchor.found = cnf.size > 0;
    if (key.type >= ACE_KEY_P256)
        anchor.key = key;
    else if (certified.valid)
        anchor.certificate = certified.x5chain.kind == ACE_BYTES
                                 ? certified.x5chain.bytes
                                 : element_of(certified.x5chain.bytes, 0, ACE_BYTES);
    return anchor;
}
