/* Any token response, at the client's rule level: flags, the kind of public key | server | payload */
#include "acecore/client.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/script.h"
#include "fuzz/support/workflow.h"
#include "wire/token_endpoint_keys.h"
#include "wire/workflow_keys.h"

extern const record record_certified, record_token_response;

enum { DTLS = 1, UPDATE = 2, UPLOAD = 4 /* two bits */ };

static ace_bytes certificate_in(const tree *cnf)
{
    const tree *chain =
        tree_meets(cnf, &record_certified) ? tree_get(cnf, ACE_CERTIFIED_X5CHAIN) : NULL;
    return !chain ? NOTHING : chain->kind == ACE_BYTES ? chain->string : tree_string(chain, 0);
}

static void check_anchors(ace_bytes anchors, const tree *list)
{
    uint32_t count = list ? list->count : 0;
    for (uint32_t i = 0; i < count; i++) {
        ace_anchor anchor = ace_client_anchor(anchors, i);
        ace_pop_key key = pop_key_in(tree_get(list, i));
        bool has_key = key.type >= ACE_KEY_P256;
        EXPECT("client", anchor.found && same_key(anchor.key, has_key ? key : (ace_pop_key){0}));
        EXPECT("client",
               same(anchor.certificate, has_key ? NOTHING : certificate_in(tree_get(list, i))));
    }
    EXPECT("client", !ace_client_anchor(anchors, count).found);
    EXPECT("client", !ace_client_anchor(anchors, UINT32_MAX).found);
}

static void check_grant(ace_client_config config, bool update, const tree *response,
                        ace_grant grant)
{
    bool is_public = config.dtls && config.key.type != ACE_KEY_NONE;
    const tree *anchors = tree_get(response, ACE_TOKEN_RESPONSE_ANCHOR_CNF);
    EXPECT("client", tree_meets(response, &record_token_response));
    EXPECT("client", keeps_to_table((int64_t)config.upload - 1, response));
    EXPECT("client", grant.uploaded == says_uploaded(response));
    EXPECT("client", same(grant.token, tree_string(response, ACE_TOKEN_RESPONSE_ACCESS_TOKEN)));
    EXPECT("client", same(grant.token_hash, tree_string(response, ACE_TOKEN_RESPONSE_TOKEN_HASH)));
    EXPECT("client", is_public || !(anchors || tree_get(response, ACE_TOKEN_RESPONSE_RS_CNF2)));
    EXPECT("client",
           (is_public && !update) || !tree_get(response, ACE_TOKEN_RESPONSE_TOKEN_SERIES_ID));
    EXPECT("client", !is_public || update || may_show(response, config.server, grant.key));
    EXPECT("client", !grant.shared || (is_public && is_for_many(response)));
    check_anchors(grant.anchors, anchors);
}

HARNESS(grant)
{
    uint8_t flags = take_byte(&input);
    ace_client_config config = {.dtls = flags & DTLS, .upload = flags / UPLOAD % 4};
    config.key = public_key(take_byte(&input), 'c');
    config.server = take_field(&input);
    ace_bytes payload = copy(input);
    ace_grant grant =
        (flags & UPDATE ? ace_client_read_update : ace_client_read_grant)(config, payload);
    EXPECT("client", ace_error_read(payload) != ACE_OK);
    if (grant.status == ACE_OK && payload.size <= MAX_TREE)
        check_grant(config, flags & UPDATE, tree_load(payload), grant);
}
