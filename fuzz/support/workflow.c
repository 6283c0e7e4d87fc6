#include "fuzz/support/workflow.h"

#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "wire/token_endpoint_keys.h"
#include "wire/workflow_keys.h"

bool says_uploaded(const tree *response)
{
    const tree *outcome = tree_get(response, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD);
    return outcome && outcome->number == ACE_UPLOAD_SUCCEEDED;
}

bool keeps_to_table(int64_t asked, const tree *response)
{
    const tree *outcome = tree_get(response, ACE_TOKEN_RESPONSE_TOKEN_UPLOAD);
    bool token = tree_get(response, ACE_TOKEN_RESPONSE_ACCESS_TOKEN);
    bool hash = tree_get(response, ACE_TOKEN_RESPONSE_TOKEN_HASH);
    if (outcome && (asked == NOT_ASKED || outcome->number > ACE_UPLOAD_FAILED))
        return false;
    if (says_uploaded(response))
        return token == (asked == ACE_WANTS_TOKEN) && hash == (asked == ACE_WANTS_HASH);
    return token && !hash && !tree_get(response, ACE_TOKEN_RESPONSE_FROM_RS);
}

bool may_show(const tree *response, ace_bytes server, ace_pop_key key)
{
    const tree *names = tree_get(response, ACE_TOKEN_RESPONSE_AUDIENCE2);
    const tree *keys = tree_get(response, ACE_TOKEN_RESPONSE_RS_CNF2);
    uint32_t index = 0;
    while (names && index < names->count && !same(tree_string(names, index), server))
        index++;
    if ((names && index == names->count) || (keys && (!names || keys->count != names->count)))
        return false;
    ace_pop_key own =
        pop_key_in(keys ? tree_get(keys, index) : tree_get(response, ACE_TOKEN_RESPONSE_RS_CNF));
    if (own.type >= ACE_KEY_P256)
        return same_key(own, key);
    return key.type == ACE_KEY_NONE && server.size > 0 &&
           tree_get(response, ACE_TOKEN_RESPONSE_ANCHOR_CNF);
}

bool is_for_many(const tree *response)
{
    return !tree_get(response, ACE_TOKEN_RESPONSE_RS_CNF) && !says_uploaded(response) &&
           (tree_get(response, ACE_TOKEN_RESPONSE_AUDIENCE2) ||
            tree_get(response, ACE_TOKEN_RESPONSE_ANCHOR_CNF));
}
