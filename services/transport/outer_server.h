/* Runs the core's block-wise transfer below a service, which thus sees only whole messages. For OSCORE
 * these are the outer Block options (RFC 8613 section 4.1.3.4.2), or the inner ones of a request that
 * has its `context` set. */
#ifndef SERVICES_TRANSPORT_OUTER_SERVER_H
#define SERVICES_TRANSPORT_OUTER_SERVER_H

#include "service.h"

enum { OUTER_TRANSFERS = 256 };

typedef struct outer_server outer_server;

outer_server *outer_server_new(void);
void outer_server_free(outer_server *server);

/* Stands in for `service.answer`. The event is `secured` only if this very datagram led to a
 * verified request, so that the limit on amplification covers every later block. */
ace_event outer_server_answer(outer_server *server, int64_t now_ms, const udp_service *service,
                              const udp_request *request, ace_buffer out);

/* Writes a response, or its first block. It gives 0 if that does not fit. */
uint32_t outer_server_write(outer_server *server, int64_t now_ms, const ace_passage *passage,
                            bool verified, ace_message response, ace_buffer out);

/* Drops the responses to verified requests that are kept for their later blocks. */
void outer_server_forget_secured(outer_server *server);

#endif
