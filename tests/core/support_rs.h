/* A resource server "sensor" that trusts "as.example" under TOKEN_KEY. Its scopes:
 *
 *   read   GET /temp          admin  GET and DELETE /config/key
 *   write  PUT /temp          audit  GET /config/key
 *
 * An AIF scope can give the same four permissions. */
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
    ace_trusted_key keys[4];
    ace_rs_config config;
    ace_rs_server server;
    int64_t now;
    unsigned served;
    uint64_t mark; /* in lasting storage */
    unsigned writes;
    bool cannot_write;
} test_rs;

test_rs *new_rs_sized(uint32_t max_clients, uint32_t capacity);
test_rs *new_rs(void);

/* Its counter starts at 0. A `cnonce_lifetime` of 0 turns cnonce off. */
test_rs *new_clockless_rs(uint32_t cnonce_lifetime);

/* Only the configuration and the mark remain. */
void restart_rs(test_rs *rs);

/* Writes to lasting storage, unless `cannot_write`. */
bool write_mark(test_rs *rs, uint64_t mark);

/* Adds the key that verifies such tokens, as one of "as.example". */
ace_trusted_key *trust(test_rs *rs, recipe r);

/* Rule level. */

ace_verdict judge_post(test_rs *rs, ace_bytes post);
ace_verdict judge(test_rs *rs, recipe r);

typedef struct {
    ace_status status;
    ace_offer offer;
    ace_bytes payload;
} admission;

/* Judges a token, writes any mark, and stores the token as pending. */
admission try_admit(test_rs *rs, recipe r);

/* Stores a token, which must pass, as pending. */
admission admit(test_rs *rs, recipe r);

/* Stores and confirms a token. */
admission enrol(test_rs *rs, recipe r);

bool confirm(test_rs *rs, admission a);
ace_status authorize(test_rs *rs, admission a, uint32_t method, const char *path);

/* Judges an update, writes any mark, and applies it to the context. */
ace_status update(test_rs *rs, admission a, recipe r);

/* The hints for a request. */
ace_bytes hints_for(test_rs *rs, uint32_t method, const char *path);

/* The cnonce that a client would be given now. */
ace_bytes current_cnonce(test_rs *rs);

/* Whether the Recipient ID still leads to the token. */
bool is_held(const test_rs *rs, admission a);

/* Packet level. */

/* Both write any mark, and stop at ACE_DO_SERVE. */
answer rs_settle(test_rs *rs, ace_event event, ace_rs_server_work *work, ace_buffer out);
answer rs_receive(test_rs *rs, ace_bytes datagram);

/* Both answer a request that passes with 2.05 and READING. */
answer rs_serve(test_rs *rs, answer received);
answer rs_answer(test_rs *rs, ace_bytes datagram);

answer rs_post(test_rs *rs, ace_bytes payload);

/* Posts a token with the usual secret, nonce and ID and no salt. Returns the client's context. */
ace_oscore *join(test_rs *rs, recipe r);

/* The client's context, from the response to such a post. */
ace_oscore *context_from(ace_bytes created);

/* The response, which must be protected, in clear. */
ace_bytes exchange(test_rs *rs, ace_oscore *client, ace_bytes plain);

/* The same for a protected post of this token. */
ace_bytes post_update(test_rs *rs, ace_oscore *client, recipe r);

/* Whether a request for /temp passes. */
bool is_served(test_rs *rs, ace_oscore *client, uint32_t method);

/* Whether a key of the client's context is anywhere among the server's contexts. */
bool has_keys_of(const test_rs *rs, const ace_oscore *client);

/* The code of the response, which must be protected. */
uint32_t ask(test_rs *rs, ace_oscore *client, uint32_t method, const char *options);

#endif
