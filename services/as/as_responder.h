/* Runs the core's responder for the AS, whose answers stand only once their batch is committed. */
#ifndef SERVICES_AS_AS_RESPONDER_H
#define SERVICES_AS_AS_RESPONDER_H

#include <acecore/event.h>

#include "services/transport/server.h"

enum { AS_MAX_OBSERVERS = 4096 };

typedef struct {
    ace_responder core;
    udp_server *server;
    bool is_inner; /* the current request's blocks are inside OSCORE */
    /* Private. */
    uint64_t batch;
    uint64_t *batches; /* in which each remembered response was made */
    uint8_t whole[2 * ACE_MAX_MESSAGE];
} as_responder;

/* Close it whatever the result. */
bool as_responder_open(as_responder *responder, udp_server *server, uint32_t block_size,
                       problem *why);
void as_responder_close(as_responder *responder);

/* Of the current request. */
ace_reply_to as_reply_to(const as_responder *responder);

/* As ace_responder_receive. It sends what the core answers by itself. */
ace_intake as_responder_receive(as_responder *responder, const udp_request *request,
                                bool leaves_blocks);

/* Sends the response in `out`, if the event has one. `is_cut` is as in ace_response. */
void as_responder_answer(as_responder *responder, const ace_event *event, bool is_cut,
                         ace_buffer out);

/* Sends the separate response to the request that ace_responder_resume has named. */
void as_responder_answer_late(as_responder *responder, ace_bytes datagram);

/* Writes an unprotected response with the code of `status`. */
ace_event as_refuse(const as_responder *responder, ace_status status, ace_buffer out);

/* Writes an empty ACK, or nothing to a non-confirmable request, and gives the size. */
uint32_t as_acknowledge(const as_responder *responder, ace_buffer out);

/* Call it after each batch. */
void as_responder_settle(as_responder *responder, bool is_committed);

#endif
