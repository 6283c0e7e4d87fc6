/* A client's socket to one peer, with or without DTLS. */
#ifndef SERVICES_TRANSPORT_CHANNEL_H
#define SERVICES_TRANSPORT_CHANNEL_H

#include "adapters/gnutls/link.h"
#include "adapters/udp/address.h"

/* The bytes of UDP payload, and the datagrams both ways. */
typedef struct {
    uint64_t sent, received, datagrams;
} udp_traffic;

typedef struct {
    int socket; /* connected, so only the peer's datagrams arrive */
    int last_error;
    bool was_answered;
    int64_t stall_limit_ms; /* if not 0, the time for a handshake once the peer has answered */
    dtls_link *dtls;        /* NULL without DTLS */
    udp_traffic *traffic;   /* optional; it must outlast the channel */
    uint8_t in[UDP_MAX_RECEIVE];
} udp_channel;

typedef enum {
    CHANNEL_QUIET,
    CHANNEL_READY,  /* a message has come, or the handshake has finished */
    CHANNEL_CLOSED, /* the peer refused or ended the session */
    CHANNEL_FAILED, /* this end did */
    CHANNEL_STOPPED
} channel_news;

/* Close the channel whatever the result. errno explains a failure. */
bool channel_open(udp_channel *channel, const udp_address *peer);
void channel_close(udp_channel *channel);

/* A connected socket keeps the source address that it first had. This connects it anew, which changes
 * its port too, if the host would now reach `peer` from another address. */
void socket_follow_route(int connected, const udp_address *peer);

/* Runs the handshake. From then on nothing is sent or taken in the clear, even if it fails. */
channel_news channel_secure(udp_channel *channel, const dtls_keys *keys, uint32_t retransmit_ms,
                            int64_t deadline_ms);

void channel_send(udp_channel *channel, ace_bytes message);

/* Waits up to `wait_ms`, or until `stop`, a descriptor or -1, can be read. The message lies in
 * `room`. The end of a session is reported once. */
channel_news channel_receive(udp_channel *channel, int wait_ms, int stop, ace_buffer room,
                             ace_bytes *message);

#endif
