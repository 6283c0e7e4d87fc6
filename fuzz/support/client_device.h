/* A client at packet level with its clock, for the harnesses of both profiles. */
#ifndef FUZZ_SUPPORT_CLIENT_DEVICE_H
#define FUZZ_SUPPORT_CLIENT_DEVICE_H

#include "acecore/session.h"
#include "fuzz/support/peer.h"

enum { DATAGRAM_ROOM = 4096 };

typedef struct {
    ace_client_config config;
    ace_session *session;
    ace_session_work *work;
    ace_oscore *context; /* with the AS */
    ace_message request;
    int64_t now;
    uint32_t exchanges;
    bool waiting, finished, observing;
    ace_observation observation;
} client_device;

extern client_device client;

/* Builds a client that wants to GET /a, and has yet to get its session. Returns its AS. */
peer *build_client(void);
void start_request(void);
void stop_request(void);
/* Has the client write the message that is due, for a new request if the last is finished. */
ace_outgoing client_sends(ace_buffer out);
/* Saves the session, and loads it into a new one. */
void restart_client(void);

/* The client's request answered without protection. The plaintext starts with the code. */
ace_bytes in_clear(ace_bytes plaintext);

#endif
