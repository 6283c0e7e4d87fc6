/* A client of the benchmarks' RS. It knows the AS's key, and so makes its own tokens. */
#ifndef BENCH_VISITOR_H
#define BENCH_VISITOR_H

#include "bench/common/draft.h"

#include <acecore/oscore.h>

/* As in RFC 9203 Figure 5. */
#define AUDIENCE "tempSensorInLivingRoom"
#define SCOPE "temperature_g firmware_p"
#define MASTER_SECRET "\xf9\xaf\x83\x83\x68\xe3\x53\xe7\x88\x88\xe1\x42\x6b\xd9\x4e\x6f"
enum { ISSUED = 1360189224, EXPIRES = 1360289224 };

/* bench/servers.py gives `acecore rs` the same. */
#define TOKEN_KEY "a benchmark key."
#define PATH "/temperature"
#define VALUE "21.5"

typedef struct {
    uint32_t holder; /* numbers the input material */
    int64_t issued;
    int64_t expires;
    ace_bytes audience;
    ace_bytes scope;
    ace_bytes cose_key;   /* as encoded; if there is one, the token is for DTLS */
    uint32_t extra_count; /* further claims, as encoded */
    ace_bytes extra;
} token_terms;

/* Those of Figure 5, which are Figure 6's bytes for holder 1. */
token_terms usual_terms(uint32_t holder);
void put_claims(draft *to, token_terms terms);

/* The claims, encrypted under TOKEN_KEY. */
void put_token(draft *to, token_terms terms);

/* The payload for /authz-info in the OSCORE profile. */
void put_token_post(draft *to, token_terms terms);

/* Derives the client's context from the payload of the 2.01 (RFC 9203 section 4.3). */
bool derive_from_answer(ace_oscore *context, ace_bytes answer);

/* A confirmable request without ID and token. Its options lie in `options`. */
ace_message request_for(uint32_t method, const char *path, ace_bytes ace_payload, draft *options);

/* Whether this is the answer to a GET of PATH. */
bool holds_value(ace_message response);

#endif
