/* The protection round a request that the core sees as plaintext: a token that the AS uploads
 * (section 2 of the workflow draft), or a client's request for the core's own resources in inner
 * blocks. */
#ifndef SERVICES_RS_ENVELOPE_H
#define SERVICES_RS_ENVELOPE_H

#include "services/transport/service.h"

struct rs_state;

/* For the log. */
#define UPLOADED "(uploaded)"

typedef struct {
    bool is_upload;
    ace_binding binding; /* of an upload */
    ace_event block;     /* of a client's request */
} envelope;

/* Writes the protected response, or else an unprotected refusal, and gives `event` with its size. */
ace_event envelope_seal(struct rs_state *rs, const envelope *cover, const udp_request *request,
                        ace_event event, ace_message response, ace_buffer out);

/* RFC 8613 section 8.2. */
ace_event refuse_unprotected(const udp_request *request, ace_status status, ace_buffer out);

#endif
