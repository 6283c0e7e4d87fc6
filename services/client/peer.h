/* One endpoint that a client talks to: its socket, and its DTLS session if it has one. */
#ifndef SERVICES_CLIENT_PEER_H
#define SERVICES_CLIENT_PEER_H

#include <acecore/endpoint_client.h>

#include "services/transport/channel.h"
#include "trace.h"

/* Set `uri` and `traffic`, and zero the rest. */
typedef struct {
    const coap_uri *uri;
    address_list addresses;
    address_text name; /* of the first; empty until it is resolved */
    bool is_open;
    udp_channel channel;
    udp_traffic *traffic; /* optional */
} peer;

bool peer_parse_uri(const char *text, coap_uri *uri, problem *why);

/* The coap:// endpoint beside a coaps:// one: `chosen` or, if that is NULL, the default. */
bool peer_plain_uri(const coap_uri *secure, const char *chosen, coap_uri *plain, problem *why);

bool peer_resolve(peer *to, problem *why);

/* Opens the channel unless it is open. */
bool peer_connect(peer *to, problem *why);

void peer_disconnect(peer *to);

/* Runs a DTLS handshake on a channel that is newly opened. Gives ACE_CALL_ANSWERED once the session is
 * up, or else the cause for ace_client_disconnected. */
uint32_t peer_secure(peer *to, const dtls_keys *keys, const ace_client_connection *limits,
                     uint32_t ack_timeout_ms, problem *why);

/* Explains the end of `what`, a handshake or a session, and gives such a cause. */
uint32_t peer_explain_end(const peer *to, const char *what, channel_news news, problem *why);

void peer_explain_silence(const peer *to, problem *why);

#endif
