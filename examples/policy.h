/* Who may do what on the example servers. */
#include "board.h"

static const ace_bytes AUDIENCE = ACE_LITERAL("tempSensor4711");
static const ace_bytes SCOPES[] = {ACE_LITERAL("read"), ACE_LITERAL("write")};
static const ace_rule RULES[] = {ACE_RULE(0, "/temperature", GET),
                                 ACE_RULE(1, "/temperature", PUT)};
/* main fills in the key. */
static ace_trusted_key trust = {.issuer = ACE_LITERAL("as.example"), .alg = ACE_AES_CCM_16_64_128};

enum { CLIENTS = 4, SLOTS = CLIENTS + 2 };
static const ace_rs_config CONFIG = {
    .audiences = &AUDIENCE,
    .audience_count = 1,
    .keys = &trust,
    .key_count = 1,
    .scopes = SCOPES,
    .scope_count = 2,
    .rules = RULES,
    .rule_count = 2,
    .as_uri = ACE_LITERAL("coap://127.0.0.1:5690/token"),
    .max_clients = CLIENTS,
    .token_rate = 50,
};
