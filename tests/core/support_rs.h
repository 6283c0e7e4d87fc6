/* A resource server "sensor" that trusts "as.example" under TOKEN_KEY. Its scopes:
 *
 *   read   GET /temp          admin  GET and DELETE /config/key
 *   write  PUT /temp          audit  GET /config/key */
#ifndef TESTS_CORE_SUPPORT_RS_H
#define TESTS_CORE_SUPPORT_RS_H

#include <acecore/rs_server.h>

#include "support_packet.h"
#include "support_token.h"

#define AS_URI "coap://as.example/token"
#define READING "21.5"

/* Uri-Path options. */
#define TEMP "b4'temp'"
#define CONFIG_KEY "b6'config' 03'key'"
#define AUTHZ_INFO "ba'authz-info'"
#define WELL_KNOWN_CORE "bb'.well-known' 04'core'"

/* A test may change the keys, the configuration and the time. The second key is not in use. */
typedef struct {
    ace_trust keys[2];
    ace_rs_config config;
    ace_rs_server server;
    int64_t now;
    unsigned served;
} test_rs;

test_rs *new_rs_sized(uint32_t max_clients, uint32_t capacity);
test_rs *new_rs(void);
void restart_rs(test_rs *rs);

/* Rule level. */

ace_verdict judge_post(test_rs *rs, ace_bytes post);
ace_verdict judge(test_rs *rs, recipe r);

typedef struct {
    ace_offer offer;
    ace_bytes payload;
} admission;

/* Stores a token, which must pass, as pending. */
admission admit(test_rs *rs, recipe r);

/* Stores and confirms a token. */
admission enrol(test_rs *rs, recipe r);

/* Whether the Recipient ID still leads to the token. */
bool is_held(const test_rs *rs, admission a);

/* Packet level. */

/* Stops at ACE_SERVE. */
answer rs_receive(test_rs *rs, ace_bytes datagram);

/* Answers a request that passes with 2.05 and READING. */
answer rs_answer(test_rs *rs, ace_bytes datagram);

answer rs_post(test_rs *rs, ace_bytes payload);

/* Posts a token with the usual secret, nonce and ID and no salt. Returns the client's context. */
ace_oscore *join(test_rs *rs, recipe r);

/* The code of the response, which must be protected. */
uint32_t ask(test_rs *rs, ace_oscore *client, uint32_t method, const char *options);

#endif
