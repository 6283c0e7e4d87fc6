/* What a token's claims should come to, by docs/protocol.md. It reads them with libcbor. */
#ifndef FUZZ_SUPPORT_REFERENCE_H
#define FUZZ_SUPPORT_REFERENCE_H

#include "fuzz/support/issuer.h"
#include "fuzz/support/tree.h"

#define STALE INT64_MIN

typedef enum { FOR_NEW_CONTEXT, FOR_UPDATE, FOR_DTLS } token_use;

typedef struct {
    const ace_rs_config *config;
    int64_t now;
    int64_t (*cnonce_issued)(ace_bytes cnonce); /* when, or STALE */
    bool (*is_revoked)(ace_bytes token);
    bool needs_cnonce;
    uint32_t endings; /* revocations and failed rechecks so far */
} circumstances;

typedef struct {
    ace_status status; /* of the first check that fails, if its exi number is not spent */
    bool may_be_spent; /* it has exi, and got as far as that check */
    bool moves_mark;   /* it has exi and a number, and is revoked */
    const tree *claims;
    int64_t issued;   /* its iat in seconds, or 0 */
    int64_t ends;     /* if it were first accepted now */
    int64_t sequence; /* in its cti, or -1 */
    uint32_t authority;
    ace_bytes holder; /* the ID of its input material */
    ace_bytes bytes;
    uint32_t endings_before;
} judgement;

judgement judge(circumstances c, sealed_token token, token_use use);

/* What an introspection answer says, before its claims are checked. */
ace_status activity(const tree *answer);

bool same_holder(const judgement *a, const judgement *b);
bool is_newer(const judgement *a, const judgement *b);

bool is_usable_material(const tree *cnf);
/* `time` plus `seconds`, or the end of time. */
int64_t later(int64_t time, int64_t seconds);

#endif
