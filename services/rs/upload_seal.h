/* The protection round a token that the AS uploads (section 2 of the workflow draft). The core
 * sees the plaintext. */
#ifndef SERVICES_RS_UPLOAD_SEAL_H
#define SERVICES_RS_UPLOAD_SEAL_H

#include "services/transport/server.h"
#include "lasting_context.h"

/* For the log. */
#define UPLOADED "(uploaded)"

enum { UPLOAD_ROOM = ACE_MAX_MESSAGE + 32 };

typedef struct {
    ace_status status; /* ACE_NO_CONTEXT if the request is not from the AS */
    ace_bytes plain;   /* a whole datagram */
    ace_binding binding;
} opened_upload;

/* `room` has UPLOAD_ROOM bytes. Answer a refusal with refuse_unprotected. */
opened_upload upload_open(lasting_context *context, ace_bytes datagram, ace_buffer room,
                          problem *why);

/* Protects the response that the core wrote to `out` for this event, in place. */
ace_event upload_seal(lasting_context *context, const udp_request *request, ace_binding binding,
                      ace_event event, ace_buffer out);

/* RFC 8613 section 8.2. */
ace_event refuse_unprotected(const udp_request *request, ace_status status, ace_buffer out);

#endif
