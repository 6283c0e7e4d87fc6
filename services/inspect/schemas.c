#include "schemas.h"

#include <acecore/wire_keys.h>

#include "adapters/host/bytes.h"

/* clang-format off */
#define FIELD(name, key) {#name, key},
#define FIELDS(each) .fields = (const field[]){each(FIELD) {0}}
/* clang-format on */

#define CNF_FIELDS(X) ACE_CONFIRMATION_FIELDS(X) ACE_CERTIFIED_FIELDS(X)

static const schema HEADER = {FIELDS(ACE_HEADER_FIELDS), .shown = "kid iv partial_iv"};
static const schema OSC = {FIELDS(ACE_OSC_FIELDS), .shown = "id context_id"};
static const schema AIF_ENTRY = {FIELDS(ACE_AIF_ENTRY_FIELDS), .is_array = true};
static const schema CNF = {
    FIELDS(CNF_FIELDS), .shown = "kid x5chain",
    .inner = {{"osc", &OSC}, {"cose_key", &COSE_KEY_SCHEMA}, {"encrypted_cose_key", &COSE_SCHEMA}}};
static const schema CNF_LIST = {.is_array = true, .element = &CNF};
static const schema TO_RS = {FIELDS(ACE_TO_RS_FIELDS), .shown = "nonce1 client_recipient_id",
                             .is_opened = true};
static const schema ERROR_ENTRY = {FIELDS(ACE_ERROR_ENTRY_FIELDS)};

const schema AIF_SCHEMA = {.is_array = true, .element = &AIF_ENTRY};
const schema COSE_KEY_SCHEMA = {FIELDS(ACE_COSE_KEY_FIELDS), .shown = "kid x y"};
const schema COSE_SCHEMA = {
    FIELDS(ACE_COSE_FIELDS), .shown = "protected proof", .is_array = true,
    .inner = {{"protected unprotected", &HEADER}, {"content", &CLAIMS_SCHEMA}}};
const schema CLAIMS_SCHEMA = {FIELDS(ACE_CLAIMS_FIELDS),
                              .shown = "cti scope cnonce token_series_id",
                              .inner = {{"cnf", &CNF}, {"scope", &AIF_SCHEMA}}};
const schema HINTS_SCHEMA = {FIELDS(ACE_HINTS_FIELDS), .shown = "kid scope cnonce",
                             .inner = {{"scope", &AIF_SCHEMA}}};
const schema TOKEN_REQUEST_SCHEMA = {
    FIELDS(ACE_TOKEN_REQUEST_FIELDS), .shown = "scope cnonce to_rs token_series_id",
    .inner = {{"req_cnf", &CNF}, {"to_rs", &TO_RS}, {"scope", &AIF_SCHEMA}}};
const schema TOKEN_RESPONSE_SCHEMA = {FIELDS(ACE_TOKEN_RESPONSE_FIELDS),
                                      .shown =
                                          "access_token scope token_hash from_rs token_series_id",
                                      .inner = {{"cnf rs_cnf", &CNF},
                                                {"rs_cnf2 anchor_cnf", &CNF_LIST},
                                                {"from_rs", &AUTHZ_RESPONSE_SCHEMA},
                                                {"access_token", &COSE_SCHEMA},
                                                {"scope", &AIF_SCHEMA}}};
const schema ERROR_SCHEMA = {FIELDS(ACE_ERROR_RESPONSE_FIELDS)};
const schema PROBLEM_SCHEMA = {FIELDS(ACE_PROBLEM_DETAILS_FIELDS),
                               .inner = {{"ace_error", &ERROR_ENTRY}}};
const schema AUTHZ_REQUEST_SCHEMA = {FIELDS(ACE_AUTHZ_REQUEST_FIELDS),
                                     .shown = "access_token nonce1 client_recipient_id",
                                     .inner = {{"access_token", &COSE_SCHEMA}}};
const schema AUTHZ_RESPONSE_SCHEMA = {FIELDS(ACE_AUTHZ_RESPONSE_FIELDS),
                                      .shown = "nonce2 server_recipient_id", .is_opened = true};
const schema INTROSPECTION_SCHEMA = {FIELDS(ACE_INTROSPECTION_REQUEST_FIELDS), .shown = "token",
                                     .inner = {{"token", &COSE_SCHEMA}}};
const schema TRL_SCHEMA = {FIELDS(ACE_TRL_FIELDS), .shown = "full_set diff_set"};

const char *field_name(const schema *container, int64_t key)
{
    const field *each = container ? container->fields : NULL;
    while (each && each->name && each->key != key)
        each++;
    return each ? each->name : NULL;
}

const schema *field_schema(const schema *container, const char *name)
{
    for (size_t i = 0; i < COUNT(container->inner); i++)
        if (is_listed(name, container->inner[i].names))
            return container->inner[i].schema;
    return NULL;
}
