#include "fuzz/support/issuance.h"

#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/reference.h"
#include "fuzz/support/scopes.h"
#include "wire/cnf_keys.h"
#include "wire/cose_keys.h"
#include "wire/cwt_keys.h"
#include "wire/token_endpoint_keys.h"

extern const record record_claims, record_token_request, record_token_response;

static const tree *open_token(const ace_policy *policy, ace_bytes token)
{
    const tree *cose = tree_load(token);
    while (cose && cose->kind == ACE_TAG)
        cose = cose->entries;
    ace_bytes header = tree_string(cose, ACE_COSE_PROTECTED);
    if (policy->token_alg == ACE_ES256) {
        ace_bytes claims = tree_string(cose, ACE_COSE_CONTENT);
        bool sound = is_signed(header, claims, tree_string(cose, ACE_COSE_PROOF));
        return sound ? tree_load(claims) : NULL;
    }
    const tree *with_iv =
        policy->rfc9770_form ? tree_load(header) : tree_get(cose, ACE_COSE_UNPROTECTED);
    ace_aead aead = encrypt0(policy->token_alg, policy->token_key.bytes,
                             tree_string(with_iv, ACE_HEADER_IV), header, NOTHING);
    return tree_load(decrypted(aead, tree_string(cose, ACE_COSE_CONTENT)));
}

/* The scope has exactly what was both allowed and asked for, as an RS with that policy reads it. */
static void check_scope(const ace_policy *policy, const tree *asked, const tree *given)
{
    ace_rs_config allowed = {.scopes = policy->scopes,
                             .scope_count = policy->scope_count,
                             .permissions = policy->permissions,
                             .permission_count = policy->permission_count};
    EXPECT("issuance", is_known_scope(&allowed, given) && (!asked || asked->kind == given->kind));
    for (uint32_t i = 0; given->kind == ACE_TEXT && i < policy->scope_count; i++)
        EXPECT("issuance", has_word(given->string, policy->scopes[i]) ==
                               (!asked || has_word(asked->string, policy->scopes[i])));
    for (uint32_t i = 0; given->kind == ACE_BYTES && i < policy->permission_count; i++) {
        for (uint32_t method = ACE_GET; method <= ACE_IPATCH; method++) {
            ace_permission wish = {policy->permissions[i].path, method};
            bool due = is_permitted(policy->permissions, policy->permission_count, wish) &&
                       (!asked || has_permission(asked, wish));
            EXPECT("issuance", has_permission(given, wish) == due);
        }
    }
}

static void check_psk(const ace_policy *policy, ace_pop_key bound, const tree *response)
{
    ace_pop_key told = pop_key_in(tree_get(response, ACE_TOKEN_RESPONSE_CNF));
    ace_bytes secret = policy->derivation.bytes;
    EXPECT("issuance", !policy->no_psk && bound.type == ACE_KEY_SYMMETRIC);
    EXPECT("issuance", (bound.key.size == 0) == (secret.size > 0));
    if (secret.size > 0)
        bound.key = derived_psk(secret, tree_string(response, ACE_TOKEN_RESPONSE_ACCESS_TOKEN));
    EXPECT("issuance", same_key(bound, told) && told.kid.size > 0 && same(bound.kid, told.kid));
}

static void check_public_key(const ace_policy *policy, ace_pop_key asked, ace_pop_key bound,
                             const tree *response)
{
    ace_pop_key own = policy->client_key;
    EXPECT("issuance", own.type >= ACE_KEY_P256 && own.type == policy->rs_key.type);
    EXPECT("issuance", same_key(bound, own));
    EXPECT("issuance",
           asked.type == ACE_KEY_REFERENCE ? same(asked.kid, own.kid) : same_key(asked, own));
    const tree *told = tree_get(response, ACE_TOKEN_RESPONSE_RS_CNF);
    bool unnamed = policy->group || policy->rs_key.key.size == 0;
    EXPECT("issuance", unnamed ? !told : same_key(pop_key_in(told), policy->rs_key));
}

static void check_key(const ace_policy *policy, const tree *asked, const tree *cnf,
                      const tree *response)
{
    const tree *told = tree_get(response, ACE_TOKEN_RESPONSE_CNF);
    if (!asked) {
        EXPECT("issuance", is_usable_material(cnf) && tree_equal(cnf, told));
        return;
    }
    ace_bytes kid = tree_string(cnf, ACE_CONFIRMATION_KID);
    EXPECT("issuance", kid.size > 0 && same(kid, policy->key_id) && cnf->count == 2 && !told);
    EXPECT("issuance", same(kid, tree_string(asked, ACE_CONFIRMATION_KID)));
}

static void check_binding(const ace_policy *policy, bool dtls, const tree *request, const tree *cnf,
                          const tree *response)
{
    const tree *asked = tree_get(request, ACE_TOKEN_REQUEST_REQ_CNF);
    bool continues = tree_get(request, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID);
    ace_pop_key bound = pop_key_in(cnf);
    EXPECT("issuance", asked || policy->reference || iv_size(policy->token_alg) > 0);
    EXPECT("issuance", dtls ? policy->dtls : !policy->no_oscore);
    if (dtls && !asked) {
        check_psk(policy, bound, response);
    } else if (dtls && (bound.type >= ACE_KEY_P256 || continues)) {
        check_public_key(policy, pop_key_in(asked), bound, response);
    } else {
        EXPECT("issuance", !asked || policy->key_id_is_psk == dtls);
        check_key(policy, asked, cnf, response);
    }
}

static void check_claims(const ace_policy *policy, int64_t now, const tree *request,
                         const tree *claims)
{
    const tree *cnonce = tree_get(request, ACE_TOKEN_REQUEST_CNONCE);
    const tree *copied = tree_get(claims, ACE_CLAIMS_CNONCE);
    EXPECT("issuance", cnonce ? tree_equal(cnonce, copied) : !copied);
    EXPECT("issuance", same(tree_string(claims, ACE_CLAIMS_AUD), policy->audience));
    const tree *end = tree_get(claims, policy->use_exi ? ACE_CLAIMS_EXI : ACE_CLAIMS_EXP);
    EXPECT("issuance", end && end->number == later(policy->use_exi ? 0 : now, policy->lifetime));
    check_scope(policy, tree_get(request, ACE_TOKEN_REQUEST_SCOPE),
                tree_get(claims, ACE_CLAIMS_SCOPE));
}

void check_issuance(const ace_policy *policy, int64_t now, ace_bytes request, ace_issued issued)
{
    const tree *asked = tree_load(request), *response = tree_load(issued.payload);
    if (issued.status != ACE_OK) {
        EXPECT("issuance", !tree_get(response, ACE_TOKEN_RESPONSE_ACCESS_TOKEN));
        EXPECT("issuance", issued.upload.size == 0);
        return;
    }
    EXPECT("issuance", policy->is_client && tree_meets(asked, &record_token_request));
    const tree *name = tree_get(asked, ACE_TOKEN_REQUEST_CLIENT_ID);
    EXPECT("issuance", !name || same(name->string, policy->client_id));
    ace_bytes token = tree_string(response, ACE_TOKEN_RESPONSE_ACCESS_TOKEN);
    const tree *claims = tree_load(issued.claims);
    EXPECT("issuance", same(token, issued.token));
    EXPECT("issuance", policy->reference || tree_equal(claims, open_token(policy, token)));
    EXPECT("issuance", tree_meets(response, &record_token_response));
    EXPECT("issuance", tree_meets(claims, &record_claims));
    check_claims(policy, now, asked, claims);
    check_binding(policy, issued.dtls, asked, tree_get(claims, ACE_CLAIMS_CNF), response);
}
