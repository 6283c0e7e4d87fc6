#include "fuzz/support/as_workflow.h"

#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/script.h"
#include "fuzz/support/workflow.h"
#include "wire/authz_info_keys.h"
#include "wire/cwt_keys.h"
#include "wire/token_endpoint_keys.h"
#include "wire/workflow_keys.h"

extern const record record_authz_request, record_to_rs, record_token_response;

enum { WORKFLOW = 1, REACHABLE = 2, GROUP = 4, NAMES = 8, KEYS = 16, ANCHORS = 32, NO_RS_KEY = 64 };
enum { MOST_MEMBERS = 26 };

static ace_bytes names_of(const ace_party *parties, uint32_t count, ace_buffer out)
{
    ace_result result = ace_as_write_names(parties, count, out);
    if (result.status != ACE_OK)
        return NOTHING;
    const tree *list = tree_load(written(out, result.size));
    EXPECT("issuance", list && list->count == count && count > 0);
    for (uint32_t i = 0; i < count; i++)
        EXPECT("issuance", same(tree_string(list, i), parties[i].name));
    return written(out, result.size);
}

static ace_bytes keys_of(const ace_party *parties, uint32_t count, ace_buffer out)
{
    ace_result result = ace_as_write_keys(parties, count, out);
    if (result.status != ACE_OK)
        return NOTHING;
    const tree *list = tree_load(written(out, result.size));
    EXPECT("issuance", list && list->count == count && count > 0);
    for (uint32_t i = 0; i < count; i++) {
        const tree *cnf = tree_get(list, i);
        EXPECT("issuance", same(tree_string(cnf, ACE_CERTIFIED_X5CHAIN), parties[i].certificate));
        EXPECT("issuance", same_key(pop_key_in(cnf), parties[i].key));
    }
    return written(out, result.size);
}

void add_workflow(ace_policy *policy, ace_bytes in)
{
    uint8_t flags = take_byte(&in);
    uint32_t count = take_byte(&in) % MOST_MEMBERS, size = take_room(&in, MAX_TREE).size;
    ace_party members[MOST_MEMBERS];
    for (uint32_t i = 0; i < count; i++)
        members[i] = (ace_party){.name = big_endian('a' + i, 1),
                                 .key = public_key(1 + i % 2, (uint8_t)('a' + i))};
    ace_party anchors[] = {{.key = public_key(1, 'A')}, {.certificate = take_field(&in)}};
    policy->workflow = flags & WORKFLOW;
    policy->reachable = flags & REACHABLE;
    policy->group = flags & GROUP;
    policy->member_names = flags & NAMES ? names_of(members, count, room(size)) : NOTHING;
    policy->member_keys = flags & KEYS ? keys_of(members, count, room(size)) : NOTHING;
    policy->anchors = flags & ANCHORS ? keys_of(anchors, COUNT(anchors), room(size)) : NOTHING;
    if (flags & NO_RS_KEY)
        policy->rs_key = (ace_pop_key){.type = policy->rs_key.type};
}

static int64_t upload_asked(const tree *request)
{
    const tree *upload = tree_get(request, ACE_TOKEN_REQUEST_TOKEN_UPLOAD);
    return upload ? upload->number : NOT_ASKED;
}

/* It is what the client would have posted. */
static void check_upload(const tree *request, ace_issued issued)
{
    const tree *post = issued.dtls ? NULL : tree_load(issued.upload);
    const tree *cnf = tree_get(tree_load(issued.claims), ACE_CLAIMS_CNF);
    bool updates = tree_get(request, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID) ||
                   pop_key_in(cnf).type == ACE_KEY_REFERENCE;
    EXPECT("update", issued.updated_rights == (issued.dtls && updates));
    EXPECT("issuance", issued.dtls || tree_meets(post, &record_authz_request));
    EXPECT("issuance",
           same(post ? tree_string(post, ACE_AUTHZ_REQUEST_ACCESS_TOKEN) : issued.upload,
                issued.token));
    if (issued.dtls || tree_get(request, ACE_TOKEN_REQUEST_REQ_CNF)) {
        EXPECT("update", !tree_get(post, ACE_AUTHZ_REQUEST_NONCE1));
        return;
    }
    const tree *to_rs = tree_load(tree_string(request, ACE_TOKEN_REQUEST_TO_RS));
    EXPECT("issuance", tree_meets(to_rs, &record_to_rs));
    for (uint32_t i = 0; i < to_rs->count; i += 2)
        EXPECT("issuance",
               tree_equal(tree_get(post, to_rs->entries[i].number), &to_rs->entries[i + 1]));
}

static void check_series(const ace_policy *policy, bool is_public, const tree *request,
                         const tree *response, ace_issued issued)
{
    const tree *wanted = tree_get(request, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID);
    const tree *told = tree_get(response, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID);
    const tree *claim = tree_get(tree_load(issued.claims), ACE_CLAIMS_TOKEN_SERIES_ID);
    EXPECT("issuance", (claim != NULL) == (is_public && policy->workflow && !policy->group));
    EXPECT("issuance", claim ? tree_equal(claim, wanted ? wanted : told) : !wanted && !told);
    EXPECT("issuance", !claim || (claim->string.size > 0 && same(claim->string, issued.series_id)));
    EXPECT("issuance", !wanted || (!told && same(wanted->string, policy->series_id)));
}

static void check_list(const tree *response, int64_t key, bool due, ace_bytes list)
{
    const tree *given = tree_get(response, key);
    EXPECT("issuance", due && list.size > 0 ? tree_equal(given, tree_load(list)) : !given);
}

void check_workflow(const ace_policy *policy, ace_bytes request, ace_issued issued)
{
    const tree *asked = tree_load(request), *response = tree_load(issued.payload);
    int64_t upload = upload_asked(asked);
    bool uploads = issued.upload.size > 0, is_public = issued.key_id.size == 0;
    EXPECT("issuance", upload <= ACE_WANTS_TOKEN && keeps_to_table(upload, response));
    EXPECT("issuance", upload != NOT_ASKED || !tree_get(asked, ACE_TOKEN_REQUEST_TO_RS));
    EXPECT("issuance",
           !says_uploaded(response) &&
               uploads == (tree_get(response, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD) != NULL));
    EXPECT("issuance", !uploads || (policy->workflow && policy->reachable && !policy->group));
    EXPECT("issuance", !policy->group || (is_public && policy->token_alg == ACE_ES256 &&
                                          !policy->reference && !policy->use_exi));
    if (uploads)
        check_upload(asked, issued);
    check_series(policy, is_public, asked, response, issued);
    bool named = policy->group && policy->member_names.size > 0;
    check_list(response, ACE_TOKEN_RESPONSE_AUDIENCE2, named, policy->member_names);
    check_list(response, ACE_TOKEN_RESPONSE_RS_CNF2, named, policy->member_keys);
    check_list(response, ACE_TOKEN_RESPONSE_ANCHOR_CNF, is_public, policy->anchors);
}

static void check_from_rs(const tree *success, bool due, ace_bytes answer)
{
    const tree *from_rs = tree_get(success, ACE_TOKEN_RESPONSE_FROM_RS);
    EXPECT("issuance", (from_rs != NULL) == due);
    if (!due)
        return;
    const tree *relayed = tree_load(from_rs->string), *given = tree_load(answer);
    const int64_t keys[] = {ACE_AUTHZ_RESPONSE_NONCE2, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID};
    EXPECT("issuance", relayed && relayed->count == 2 * COUNT(keys));
    for (uint32_t i = 0; i < COUNT(keys); i++)
        EXPECT("issuance", tree_equal(tree_get(relayed, keys[i]), tree_get(given, keys[i])));
}

ace_bytes checked_upload(ace_bytes request, ace_issued issued, ace_bytes answer, ace_buffer out)
{
    ace_bytes payload =
        ace_as_uploaded(request, copy(issued.payload), answer, unset(sizeof(ace_as_work)), out);
    if (same(payload, issued.payload))
        return payload;
    const tree *failure = tree_load(issued.payload), *success = tree_load(payload);
    EXPECT("issuance", issued.upload.size > 0 && tree_meets(success, &record_token_response));
    EXPECT("issuance",
           says_uploaded(success) && keeps_to_table(upload_asked(tree_load(request)), success));
    const tree *hash = tree_get(success, ACE_TOKEN_RESPONSE_TOKEN_HASH);
    EXPECT("revocation", !hash || same(hash->string, hash_of(issued.token)));
    check_from_rs(success, !issued.dtls && tree_get(failure, ACE_TOKEN_RESPONSE_CNF), answer);
    for (uint32_t i = 0; i < failure->count; i += 2) {
        int64_t key = failure->entries[i].number;
        const tree *kept = tree_get(success, key);
        if (key != ACE_TOKEN_RESPONSE_TOKEN_UPLOAD &&
            (kept || key != ACE_TOKEN_RESPONSE_ACCESS_TOKEN))
            EXPECT("issuance", tree_equal(kept, &failure->entries[i + 1]));
    }
    return payload;
}
