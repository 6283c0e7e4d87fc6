#include "recognise.h"

#include <acecore/wire_keys.h>

#include "adapters/host/bytes.h"
#include "cbor_head.h"

static const char OTHER[] = "CBOR that is no ACE message";

typedef struct {
    const char *title;
    const schema *schema;
} message_kind;

static const message_kind
    ERROR = {"an error response (RFC 9200 section 5.8.3)", &ERROR_SCHEMA},
    PROBLEM = {"an error response with problem details (RFC 9290)", &PROBLEM_SCHEMA},
    POST = {"a post to /authz-info (RFC 9203 section 4.1)", &AUTHZ_REQUEST_SCHEMA},
    POSTED = {"a response from /authz-info (RFC 9203 section 4.2)", &AUTHZ_RESPONSE_SCHEMA},
    QUESTION = {"an introspection request (RFC 9200 section 5.9.1)", &INTROSPECTION_SCHEMA},
    ANSWER = {"an introspection response (RFC 9200 section 5.9.2)", &CLAIMS_SCHEMA},
    REQUEST = {"a token request (RFC 9200 section 5.8.1)", &TOKEN_REQUEST_SCHEMA},
    RESPONSE = {"a token response (RFC 9200 section 5.8.2)", &TOKEN_RESPONSE_SCHEMA},
    HINTS = {"AS Request Creation Hints (RFC 9200 section 5.3)", &HINTS_SCHEMA},
    CLAIMS = {"a token's claims (RFC 8392 section 3)", &CLAIMS_SCHEMA},
    IDENTITY = {"a PSK identity (RFC 9202 section 3.3.2)", &CLAIMS_SCHEMA},
    TRL = {"a token revocation list (RFC 9770)", &TRL_SCHEMA},
    KEY = {"a COSE_Key (RFC 9052 section 7)", &COSE_KEY_SCHEMA};

enum { ANY = HEAD_MALFORMED };

/* The first row that an entry of the map fits decides. */
static const struct {
    uint64_t key;
    int value;
    bool alone;
    const message_kind *kind;
} SIGNS[] = {
    {ACE_ERROR_RESPONSE_ERROR, ANY, false, &ERROR},
    {ACE_PROBLEM_DETAILS_ACE_ERROR, HEAD_MAP, false, &PROBLEM},
    {ACE_CLAIMS_ACTIVE, HEAD_WORD, false, &ANSWER},
    {ACE_INTROSPECTION_REQUEST_TOKEN, HEAD_BYTES, false, &QUESTION},
    /* The claim token_series_id has the number of nonce2. */
    {ACE_CLAIMS_AUD, HEAD_TEXT, false, &CLAIMS},
    {ACE_AUTHZ_RESPONSE_NONCE2, HEAD_BYTES, false, &POSTED},
    {ACE_AUTHZ_REQUEST_NONCE1, HEAD_BYTES, false, &POST},
    {ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID, ANY, false, &POST},
    {ACE_AUTHZ_REQUEST_ACCESS_TOKEN, HEAD_BYTES, true, &POST},
    {ACE_TOKEN_RESPONSE_ACCESS_TOKEN, HEAD_BYTES, false, &RESPONSE},
    /* After an upload it may have no token. In claims, the number of expires_in is a text's. */
    {ACE_TOKEN_RESPONSE_EXPIRES_IN, HEAD_UNSIGNED, false, &RESPONSE},
    {ACE_TOKEN_RESPONSE_TOKEN_HASH, HEAD_BYTES, false, &RESPONSE},
    {ACE_TOKEN_RESPONSE_FROM_RS, HEAD_BYTES, false, &RESPONSE},
    {ACE_TRL_FULL_SET, HEAD_ARRAY, false, &TRL},
    {ACE_TRL_DIFF_SET, HEAD_ARRAY, false, &TRL},
    {ACE_COSE_KEY_KTY, HEAD_UNSIGNED, false, &KEY},
    {ACE_CLAIMS_CNF, HEAD_MAP, true, &IDENTITY},
    {ACE_CLAIMS_CNF, HEAD_MAP, false, &CLAIMS},
    {ACE_CLAIMS_EXP, HEAD_UNSIGNED, false, &CLAIMS},
    {ACE_CLAIMS_CTI, HEAD_BYTES, false, &CLAIMS},
    {ACE_HINTS_AS, HEAD_TEXT, false, &HINTS},
    {ACE_TOKEN_REQUEST_AUDIENCE, HEAD_TEXT, false, &REQUEST},
    {ACE_TOKEN_REQUEST_REQ_CNF, HEAD_MAP, false, &REQUEST},
    {ACE_TOKEN_REQUEST_SCOPE, ANY, false, &REQUEST},
    {ACE_TOKEN_REQUEST_CLIENT_ID, ANY, false, &REQUEST},
    {ACE_TOKEN_REQUEST_GRANT_TYPE, ANY, false, &REQUEST},
    {ACE_TOKEN_REQUEST_ACE_PROFILE, ANY, false, &REQUEST},
    {ACE_TOKEN_REQUEST_CNONCE, ANY, false, &REQUEST},
    {ACE_TOKEN_REQUEST_TOKEN_UPLOAD, ANY, false, &REQUEST},
};

typedef struct {
    cbor_head value; /* HEAD_MALFORMED if there is none */
    uint64_t entries;
} lookup;

/* It reads as far as the map is well formed. */
static lookup look_up(ace_bytes map, uint64_t key)
{
    lookup found = {{.kind = HEAD_MALFORMED}, 0};
    cbor_head head = take_head(&map);
    while (head.indefinite || found.entries < head.number) {
        ace_bytes entry = map;
        if (!skip_item(&map))
            break;
        found.entries++;
        cbor_head label = take_head(&entry);
        if (label.kind == HEAD_UNSIGNED && label.number == key)
            found.value = take_head(&entry);
        if (!skip_item(&map))
            break;
    }
    return found;
}

static ace_bytes token_in(ace_bytes map, const message_kind *kind)
{
    uint64_t key =
        kind == &QUESTION ? ACE_INTROSPECTION_REQUEST_TOKEN : ACE_TOKEN_RESPONSE_ACCESS_TOKEN;
    cbor_head value = look_up(map, key).value;
    bool carries = kind == &QUESTION || kind == &POST || kind == &RESPONSE;
    return carries && value.kind == HEAD_BYTES ? value.bytes : text_bytes(NULL);
}

static recognised recognise_map(ace_bytes map)
{
    for (size_t i = 0; i < COUNT(SIGNS); i++) {
        lookup found = look_up(map, SIGNS[i].key);
        const message_kind *kind = SIGNS[i].kind;
        if (found.value.kind != HEAD_MALFORMED && (!SIGNS[i].alone || found.entries == 1) &&
            (SIGNS[i].value == ANY || SIGNS[i].value == (int)found.value.kind))
            return (recognised){kind->title, kind->schema, token_in(map, kind)};
    }
    return (recognised){.title = OTHER};
}

recognised recognise(ace_bytes message)
{
    ace_bytes rest = message;
    head_kind first = take_head(&rest).kind, second = take_head(&rest).kind;
    if (first == HEAD_MAP)
        return recognise_map(message);
    if (first == HEAD_ARRAY && second == HEAD_ARRAY)
        return (recognised){.title = "an AIF scope (RFC 9237 section 3)", .schema = &AIF_SCHEMA};
    if (first == HEAD_TAG || (first == HEAD_ARRAY && second == HEAD_BYTES))
        return (recognised){"a token (RFC 8392)", &COSE_SCHEMA, message};
    return (recognised){.title = first == HEAD_ARRAY ? OTHER : NULL};
}
