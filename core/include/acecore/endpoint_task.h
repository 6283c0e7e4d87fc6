/* What the endpoints of all roles share. An endpoint does no I/O and calls nothing back: datagrams and
 * time go in, and tasks come out. Carry out each task before you ask for the next. */
#ifndef ACECORE_ENDPOINT_TASK_H
#define ACECORE_ENDPOINT_TASK_H

#include "msg_table.h"

typedef struct {
    int64_t ms;      /* for timers; it never goes back */
    int64_t seconds; /* for tokens: Unix time or, with no clock, `ms` / 1000 */
} ace_time;

enum {
    ACE_IDLE,    /* nothing is left to do before the next datagram or the deadline */
    ACE_SEND,    /* send `bytes` to `peer` */
    ACE_STORE,   /* write `bytes` to lasting storage, and say whether that worked */
    ACE_SERVE,   /* at a server: a request has passed; carry it out, and answer */
    ACE_DELIVER, /* at a client: a response or a notification has come, or the request has failed */
    ACE_CONNECT, /* at a client: set up a DTLS session, and say how that went */
    ACE_REPORT,  /* nothing need be done; it may be worth a line in a log */
    ACE_WRITE    /* at a server that asks for that: take one part of a request's body, and answer */
};

#endif
