/* The workflow draft, for the servers and the session of the other support files. Its numbers are
 * written out here, as in its Appendix C. */
#ifndef TESTS_CORE_SUPPORT_WORKFLOW_H
#define TESTS_CORE_SUPPORT_WORKFLOW_H

#include "support_session.h"

enum {
    TOKEN_UPLOAD = 48,
    TOKEN_HASH,
    TO_RS,
    FROM_RS,
    RS_CNF2,
    AUDIENCE2,
    ANCHOR_CNF,
    TOKEN_SERIES_ID,
    SERIES_CLAIM = 42
};

#define FIGURE_7_TO_RS "a2182848018a278f7faab55a182b421645"
#define FIGURE_7_FROM_RS "a2182a4825a8991cd700ac01182c420000"

#define CLIENT_KID "c11e"

/* Content-Format application/concise-problem-details+cbor, as the first option. */
#define PROBLEM_DETAILS "c2 0101"

/* The Uri-Query of an uploaded update, after Content-Format. */
#define THEN_UPDATED_RIGHTS " 3d01'updated_rights'"

/* The client's public key, which has a kid. */
ace_pop_key own_key(void);

/* Registers client and RS for the workflow, with both profiles and P-256 keys. */
test_as *with_workflow(test_as *as);

/* Makes the audience "building", whose members rs1 and rs2 have the public keys 11 and 12. Tokens
 * are signed with LONG_KEY. */
test_as *with_group(test_as *as);

/* What ace_as_write_keys makes of these, which it must accept. */
ace_bytes keys_of(const ace_party *parties, uint32_t count);

/* The response, once the RS has answered the upload with 2.01 and this payload. */
ace_bytes after_upload(ace_bytes request, ace_issued issued, ace_bytes answer);

/* A request in the AS's channel with the RS. Writes any mark. */
answer from_as(test_rs *rs, ace_bytes plain);

#endif
