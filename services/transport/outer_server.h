/* Block-wise transfer below the core, which thus sees only whole messages. For OSCORE these are
 * the outer Block options (RFC 8613 section 4.1.3.4.2). No socket or clock is used here. */
#ifndef SERVICES_TRANSPORT_OUTER_SERVER_H
#define SERVICES_TRANSPORT_OUTER_SERVER_H

#include "server.h"

enum { OUTER_TRANSFERS = 256, OUTER_TRANSFERS_PER_PEER = 4 };

typedef struct outer_server outer_server;

outer_server *outer_server_new(void);
void outer_server_free(outer_server *server);

/* Stands in for `service.answer`. The event is `secured` only if this very datagram led to a
 * verified request, so that the limit on amplification covers every later block. */
ace_event outer_server_answer(outer_server *server, int64_t now_ms, udp_service service,
                              const udp_request *request, ace_buffer out);

/* For a service that will answer this request later. */
udp_blocks outer_server_blocks(const udp_request *request);

/* Narrows a long separate response to its first block, which it notes in `blocks->edits`, and keeps
 * it for the others. */
void outer_server_cut(outer_server *server, int64_t now_ms, udp_blocks *blocks, bool verified,
                      ace_message *response);

bool outer_server_is_request(ace_parsed parsed);

/* Drops the responses to verified requests that are kept for their later blocks. */
void outer_server_forget_secured(outer_server *server);

#endif
