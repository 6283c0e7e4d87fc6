#include "fuzz/support/post.h"

#include "fuzz/support/encode.h"
#include "wire/authz_info_keys.h"

static const ace_bytes NONCE1 = ACE_LITERAL("nonce__1"), ID1 = ACE_LITERAL("c");

ace_bytes post_payload(ace_bytes token)
{
    return CAT(head(ACE_MAP, 3), integer(ACE_AUTHZ_REQUEST_ACCESS_TOKEN), bstr(token),
               integer(ACE_AUTHZ_REQUEST_NONCE1), bstr(NONCE1),
               integer(ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID), bstr(ID1));
}

peer *context_after_post(const tree *material, ace_bytes answer)
{
    const tree *fields = tree_load(answer);
    if (!tree_get(fields, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID))
        return NULL;
    ace_keying keying =
        profile_keying(material, false, NONCE1, tree_string(fields, ACE_AUTHZ_RESPONSE_NONCE2));
    keying.sender_id = tree_string(fields, ACE_AUTHZ_RESPONSE_SERVER_RECIPIENT_ID);
    keying.recipient_id = ID1;
    return new_peer(keying);
}
