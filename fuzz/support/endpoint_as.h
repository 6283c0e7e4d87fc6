/* The AS that the lock of endpoint_device.h talks to. Its steps are operations of a script. */
#ifndef FUZZ_SUPPORT_ENDPOINT_AS_H
#define FUZZ_SUPPORT_ENDPOINT_AS_H

#include "fuzz/support/peer.h"

typedef struct {
    ace_bytes bytes, answer; /* the latter to its introspection */
    const tree *material;
    bool may_write, is_revoked;
    bool is_known_revoked; /* the lock has had every chance to learn that */
} issued_token;

void start_as(void);
void as_hears(ace_bytes datagram);

/* lifetime, and bits for "write", exi, a reference, and an update of the holder's key */
issued_token *issue_token(uint8_t holder, ace_bytes *in);

/* Sends the lock a request under their context. Gives the plaintext of its response, or nothing. */
ace_bytes as_requests(uint8_t number, ace_bytes plaintext);

/* token, counted back */
void as_revokes(ace_bytes in);
/* question, counted back; form; the size of outer blocks */
void as_answers_truly(ace_bytes in);
/* the same | plaintext */
void as_answers_freely(ace_bytes in);
/* Answers everything truly, for as long as the lock needs to catch up. */
void as_settles(ace_bytes in);
/* The lock may miss revocations from now on. */
void as_gives_up_promises(void);

#endif
