/* A client's socket to one peer, with or without DTLS. */
#ifndef SERVICES_TRANSPORT_CHANNEL_H
#define SERVICES_TRANSPORT_CHANNEL_H

#include <acecore/msg_client.h>

#include "adapters/gnutls/link.h"
#include "adapters/udp/connection.h"

typedef struct {
    udp_connection udp;
    int64_t stall_limit_ms; /* if not 0, the time for a handshake once the peer has answered */
    dtls_link *dtls;        /* NULL without DTLS */
    uint16_t next_id;       /* the Message ID for this peer */
    ace_receipt receipt;
    bool has_greeted; /* the first flight of a handshake has left */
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
bool channel_open(udp_channel *channel, const address_list *peer);
void channel_close(udp_channel *channel);

/* Runs the handshake. From then on nothing is sent or taken in the clear, even if it fails. */
channel_news channel_secure(udp_channel *channel, const dtls_keys *keys, uint32_t retransmit_ms,
                            int64_t deadline_ms);

void channel_send(udp_channel *channel, ace_bytes message);

/* The longest message that can be sent, which a DTLS handshake may have lowered. */
uint32_t channel_max_message(const udp_channel *channel);

/* Acknowledges or rejects a message that has come, if it calls for that. */
void channel_answer(udp_channel *channel, ace_message message, bool accepted);

/* Waits up to `wait_ms`, or until `stop`, a descriptor or -1, can be read. The message lies in
 * `room`. The end of a session is reported once. */
channel_news channel_receive(udp_channel *channel, int wait_ms, int stop, ace_buffer room,
                             ace_bytes *message);

#endif
