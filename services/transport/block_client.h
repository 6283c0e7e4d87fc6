/* A client's side of block-wise transfer (RFC 7959): one request and its response, as a series of
 * smaller ones. The same code serves outside and inside OSCORE, and does no I/O.
 *
 * Call block_client_start, then block_client_next and block_client_take in turn for as long as
 * the result is BLOCK_GO_ON. */
#ifndef SERVICES_TRANSPORT_BLOCK_CLIENT_H
#define SERVICES_TRANSPORT_BLOCK_CLIENT_H

#include "adapters/host/problem.h"
#include "block.h"

enum { BLOCK_MAX_RESTARTS = 3, REQUEST_TAG_SIZE = 4 };

typedef struct {
    uint32_t send;  /* a longer payload is cut to this size; 0 for never */
    uint32_t fetch; /* the size to ask for from the start; 0 leaves it to the server */
} block_sizes;

typedef enum { BLOCK_GO_ON, BLOCK_DONE, BLOCK_FAILED } block_progress;

typedef struct {
    unsigned restarts;
    /* Private. */
    ace_message request;
    block_sizes sizes;
    ace_buffer body;
    uint32_t sent, received; /* the bytes before the current block */
    bool tagged;
    uint8_t tag[REQUEST_TAG_SIZE];
    ace_message first; /* the response's first block, without its payload */
    uint8_t first_options[ACE_MAX_MESSAGE];
    uint8_t options[ACE_MAX_MESSAGE];
} block_client;

/* The request's bytes must last. A response in blocks is gathered in `body`, which bounds it. */
void block_client_start(block_client *client, ace_message request, block_sizes sizes,
                        ace_buffer body);

/* The request to send now. It stays valid until the next call. */
bool block_client_next(block_client *client, ace_message *request, problem *why);

/* With BLOCK_DONE, `response` has become the whole response, which may be an error. Should that
 * prove forged, another response to the same request may be taken in its place. */
block_progress block_client_take(block_client *client, ace_message *response, problem *why);

/* Whether earlier blocks have been sent or received. */
bool block_client_is_midway(const block_client *client);

/* Goes back to the first block, unless that happened too often or would repeat an action. `cause`
 * then becomes the problem. */
block_progress block_client_restart(block_client *client, const char *cause, problem *why);

#endif
