/* The resource server of support_rs.h, in the DTLS profile. A channel stands for a session. */
#ifndef TESTS_CORE_SUPPORT_DTLS_H
#define TESTS_CORE_SUPPORT_DTLS_H

#include "support_keys.h"
#include "support_rs.h"

/* Content-Format application/cwt, after Uri-Path. */
#define THEN_CWT " 11 3d"

/* Makes the server speak both profiles. */
test_rs *with_dtls(test_rs *rs);

/* Rule level. Those that take a token write any mark. */

ace_status upload_token(test_rs *rs, ace_bytes token);
ace_status upload(test_rs *rs, recipe r);
ace_dtls_result select_psk(test_rs *rs, ace_bytes identity);
ace_dtls_result select_public(test_rs *rs, ace_pop_key key);

/* A handshake that must succeed, of a client with this key. A PSK is named by its kid. */
ace_dtls_session shake_hands(test_rs *rs, ace_pop_key key);

/* Uploads a token, which must pass, and shakes hands. */
ace_dtls_session open_channel(test_rs *rs, recipe r, ace_pop_key key);

/* Whether a handshake could find the key. */
bool knows(test_rs *rs, ace_pop_key key);

bool is_open(const test_rs *rs, ace_dtls_session channel);

/* What the session may do with /temp: "GET", "PUT", "GET PUT" or "". */
const char *rights_of(const test_rs *rs, ace_dtls_session channel);

/* Whether the bytes are anywhere in the table of keys. */
bool remembers(const test_rs *rs, ace_bytes secret);

/* Packet level. */

/* Writes any mark, and stops at ACE_DO_SERVE. */
answer record_receive(test_rs *rs, ace_dtls_session channel, ace_bytes plain);

/* The response in that session. A request that passes gets 2.05 and READING. */
ace_bytes record_answer(test_rs *rs, ace_dtls_session channel, ace_bytes plain);

/* The request that uploads this token. */
ace_bytes upload_request(recipe r);

#endif
