/* The RS's requests to its AS, under OSCORE. Nothing here waits, and several can be under way. */
#ifndef SERVICES_RS_AS_LINK_H
#define SERVICES_RS_AS_LINK_H

#include "adapters/udp/uri.h"
#include "lasting_context.h"

enum { AS_PATIENCE_MS = 5000, AS_OPTIONS_ROOM = 512 };

/* `response` is verified, and lasts for the call. If there is none, its code is 0. */
typedef struct {
    void *state;
    void (*take)(void *state, ace_message response);
} as_reader;

typedef struct as_link as_link;

/* `uri` gives the host and port. `context` must outlive the link. NULL on failure. */
as_link *as_link_open(const coap_uri *uri, lasting_context *context, problem *why);

/* No reader is called. */
void as_link_close(as_link *link);

const int *as_link_socket(const as_link *link);

/* A request for a path of the AS, whose options lie in `room`. `format` may be negative. */
ace_message as_link_request(const as_link *link, uint32_t method, const char *path, int64_t format,
                            ace_buffer room);

/* The reader is called once, within AS_PATIENCE_MS, and only from as_link_attend. A request with
 * the Observe option takes the place of the one before. */
void as_link_ask(as_link *link, ace_message request, as_reader reader);

/* Asks /introspect about a token. */
void as_link_introspect(as_link *link, ace_bytes token, as_reader reader);

/* What the core takes for the answer in a response from there. */
ace_bytes introspection_answer(ace_message response);

/* Sets who gets the fresh notifications of the observation. */
void as_link_listen(as_link *link, as_reader reader);

/* Reads what has come, and retransmits or gives up. */
void as_link_attend(as_link *link);

/* When that is next due, or INT64_MAX. */
int64_t as_link_deadline(const as_link *link);

#endif
