/* The resource server of support_rs.h at endpoint level, with a device's tables, a radio and flash. */
#ifndef TESTS_CORE_SUPPORT_ENDPOINT_H
#define TESTS_CORE_SUPPORT_ENDPOINT_H

#include <acecore/endpoint.h>

#include "support_revocation.h"

enum { LONGEST_DATAGRAM = 700, LONGEST_BODY = 300, WAITING_POSTS = 6, RECHECK_S = 30 };

extern const ace_peer CLIENT_PEER, AS_PEER;

/* A test may change the answer, the flash and `rs`. */
typedef struct {
    test_rs *rs;
    ace_endpoint endpoint;
    int64_t now_ms, first_second;
    ace_answer
        answer; /* with `total`, the payload is the whole body, of which it gives only a part */
    unsigned served;
    ace_bytes last_body;    /* of the last request that was served */
    ace_caller last_caller; /* and who sent it */
    const char *next_value; /* the value changes to this while the next request is served */
    bool takes_parts;       /* from the next start on */
    ace_bytes parts[2];
    ace_bytes flash;
    unsigned writes;
    bool cannot_write;
    struct {
        ace_peer to;
        ace_bytes datagram;
    } sent[16];
    uint32_t sent_count;
} lock;

/* It follows the list if `rs` has room for hashes, and introspects if that has a rate. */
lock *new_lock(test_rs *rs);

/* Sets up new memory, as at power-on. */
void power_on(lock *l);
ace_status start_lock(lock *l);

/* Only the flash remains. It must start. */
void restart_lock(lock *l);

/* These carry out all tasks. */
void hand_in(lock *l, ace_peer from, ace_bytes datagram);
void sleep_until(lock *l, int64_t ms);

/* The earliest datagram for this peer, which must be there. */
ace_bytes take_sent(lock *l, ace_peer to);

/* Hands in a datagram, and takes the one that answers it. */
ace_bytes round_trip(lock *l, ace_peer from, ace_bytes datagram);

/* As `join` and `exchange` of support_rs.h. */
ace_oscore *join_lock(lock *l, recipe r);
ace_message ask_lock(lock *l, ace_oscore *client, ace_bytes plain);

/* The AS's side of its context with the lock. */
ace_oscore *new_as_context(void);

#endif
