/* Each way that a key takes from the AS to the client and the RS, until both have dropped it. */
#include "parties.h"
#include "tests/core/support_proof.h"
#include "tests/core/support_workflow.h"

typedef struct {
    const char *name;
    uint32_t key_type; /* of the DTLS profile */
    int32_t token_alg, oscore_alg;
    bool as_dtls, derived, token_identity, uploaded, reference;
} flow;

static const flow flows[] = {
    {.name = "oscore"},
    {.name = "oscore-256", .token_alg = ACE_A256GCM, .oscore_alg = ACE_AES_CCM_16_128_256},
    {.name = "oscore-as-dtls", .as_dtls = true},
    {.name = "oscore-uploaded", .uploaded = true},
    {.name = "oscore-reference", .reference = true},
    {.name = "psk", .key_type = ACE_KEY_SYMMETRIC},
    {.name = "psk-as-dtls", .key_type = ACE_KEY_SYMMETRIC, .as_dtls = true},
    {.name = "psk-derived", .key_type = ACE_KEY_SYMMETRIC, .derived = true},
    {.name = "psk-in-identity", .key_type = ACE_KEY_SYMMETRIC, .token_identity = true},
    {.name = "psk-uploaded", .key_type = ACE_KEY_SYMMETRIC, .uploaded = true},
    {.name = "psk-reference", .key_type = ACE_KEY_SYMMETRIC, .reference = true},
    {.name = "rpk-signed", .key_type = ACE_KEY_P256, .token_alg = ACE_ES256},
};

static uint64_t seed;

bool ace_port_random(ace_buffer out)
{
    for (uint32_t i = 0; i < out.size; i++)
        out.data[i] = (uint8_t)draw(&seed, 256);
    was_drawn(out);
    return true;
}

static void share_token_keys(flow f)
{
    ace_policy *policy = &w->as->policy;
    ace_trusted_key *trusted = &w->rs->keys[0];
    const char *digits = f.token_alg ? TOKEN_KEY "5d8e27b1c4f0a9366e12db7308ca45f9" : TOKEN_KEY;
    ace_key public = {.bytes =
                          f.token_alg == ACE_ES256 ? es256_public_key(unhex(digits)) : text("")};
    policy->token_alg = trusted->alg = f.token_alg ? f.token_alg : ACE_AES_CCM_16_64_128;
    policy->token_key = key_named("token key", digits);
    trusted->key = f.token_alg == ACE_ES256 ? public : policy->token_key;
    if (f.derived)
        policy->derivation = trusted->derivation =
            key_named(DERIVES_PSKS, "91f4c7083ade6b52e7290cb5d8634f1a");
}

static void configure(flow f)
{
    w = f.key_type == ACE_KEY_NONE ? new_world() : new_dtls_world(f.key_type);
    w->config.as_dtls = f.as_dtls;
    w->config.token_identity = f.token_identity;
    w->config.upload = f.uploaded ? ACE_UPLOAD_ONLY : ACE_UPLOAD_OFF;
    w->as->policy.workflow = w->as->policy.reachable = w->rs->config.workflow = f.uploaded;
    w->as->policy.reference = f.reference;
    w->as->policy.sequence = 1;
    w->as->policy.oscore_alg = f.oscore_alg ? f.oscore_alg : ACE_AES_CCM_16_64_128;
    w->rs->config.introspection_rate = f.reference ? 100 : 0;
    share_token_keys(f);
}

START_TEST(keeps_its_keys_secret)
{
    seed = _i;
    start_watching(flows[_i].name);
    configure(flows[_i]);
    start_as();
    start_rs(as_context_with_rs(), as_hears_rs);
    start_client();
    client_asks(ACE_GET);
    client_asks(ACE_PUT); /* with an update of its rights */
    restart_client();
    client_asks(ACE_PUT);
    pass_time(w, LIFETIME);
    rs_drops_tokens();
    client_drops_token();
    stop_watching(flows[_i].name);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, keeps_its_keys_secret, flows);
}
