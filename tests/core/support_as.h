/* An authorization server that grants "phone" the scopes read and write at "sensor". */
#ifndef TESTS_CORE_SUPPORT_AS_H
#define TESTS_CORE_SUPPORT_AS_H

#include <acecore/as_server.h>

#include "support_packet.h"
#include "support_token.h"

#define TOKEN_PATH "b5'token'"

/* A test may change any of it. */
typedef struct {
    ace_policy policy;
    ace_oscore *context; /* with the client */
    ace_oscore *client;  /* the client's end of that context */
    int64_t now;
    /* At packet level, carries out an upload, and returns the payload for the client. */
    ace_bytes (*uploader)(ace_bytes request, ace_issued issued);
} test_as;

test_as *new_as(void);

/* Rule level. */
ace_issued issue_into(const test_as *as, ace_bytes payload, ace_buffer out);
ace_issued issue(const test_as *as, ace_bytes payload);

/* The claims of the token for a request that must be granted. */
ace_bytes claims_issued(const test_as *as, const char *request);

/* Packet level, from the datagram to the response. The policy then has the key and series IDs of
 * the token issued, and the next sequence number if it had one. */
answer as_answer(test_as *as, ace_bytes datagram);

/* The same in a DTLS session with the client. */
ace_bytes as_record_answer(test_as *as, ace_bytes plain);

#endif
