/* One endpoint that a client talks to, and its DTLS session if it has one. */
#ifndef SERVICES_CLIENT_PEER_H
#define SERVICES_CLIENT_PEER_H

#include "services/transport/client.h"
#include "trace.h"

/* Set `uri` and `traffic`, and zero the rest. */
typedef struct {
    const coap_uri *uri;
    address_list addresses;
    address_text name;                 /* of the first; empty until it is resolved */
    udp_client *link;                  /* NULL until the first exchange */
    udp_traffic *traffic;              /* optional */
    uint8_t keys_digest[ACE_PRK_SIZE]; /* tells the session's keys from others */
} peer;

bool peer_parse_uri(const char *text, coap_uri *uri, problem *why);

/* The coap:// endpoint beside a coaps:// one: `chosen` or, if that is NULL, the default. */
bool peer_plain_uri(const coap_uri *secure, const char *chosen, coap_uri *plain, problem *why);

bool peer_resolve(peer *to, problem *why);

/* Opens the link unless it is open. */
bool peer_connect(peer *to, udp_timing timing, problem *why);

void peer_disconnect(peer *to);

/* Whether a session with these keys is up. */
bool peer_has_session(const peer *to, const dtls_keys *keys);

/* Whether the peer answered a handshake that then did not finish. */
bool peer_has_stalled(const peer *to);

/* As udp_client_secure, on a link that is newly opened. */
udp_outcome peer_secure(peer *to, const dtls_keys *keys, tracer trace, problem *why);

#endif
