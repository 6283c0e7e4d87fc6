/* One verified request at the AS, and the endpoints that answer it. */
#ifndef SERVICES_AS_AS_EXCHANGE_H
#define SERVICES_AS_AS_EXCHANGE_H

#include <acecore/as_server.h>

#include "as_tokens.h"

/* It holds secrets, and is wiped after the request. */
typedef struct {
    as_store *store;
    problem *why;
    as_device device;
    ace_oscore context;  /* without DTLS */
    ace_binding binding; /* of a request in inner blocks */
    bool key_is_proved;  /* the handshake was with the device's public key */
    uint8_t key_id[KEY_ID_SIZE];
    ace_as_server_work packet;
    ace_as_work rules;
    as_policy policy;
    as_token asked;
    uint8_t payload[ACE_MAX_MESSAGE];
    ace_issued issued;
    problem detail; /* for the log */
} as_exchange;

/* The device's context, with its stored sequence number and window. */
bool as_derive_context(const as_device *device, ace_oscore *context, problem *why);

/* Decides on the device's token request within a transaction, and records any token. It sets
 * `policy`, `issued` and `detail`. False if the store failed. */
bool as_issue_token(as_exchange *x, ace_bytes request);

/* These turn the event into ACE_DO_SEND, within a transaction. False if no response may be sent. */
bool as_answer_token(as_exchange *x, ace_event *event, ace_buffer out);
bool as_serve_introspection(as_exchange *x, ace_event *event, ace_buffer out);
bool as_reply(as_exchange *x, ace_event *event, ace_message response, ace_buffer out);

#endif
