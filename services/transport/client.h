/* A client's link to one peer, which waits for one response at a time.
 *
 * For each exchange: udp_client_send, then udp_client_await until a response is acceptable. */
#ifndef SERVICES_TRANSPORT_CLIENT_H
#define SERVICES_TRANSPORT_CLIENT_H

#include "requester.h"

enum { DEFAULT_ACK_TIMEOUT_MS = ACE_ACK_TIMEOUT_MS };

typedef struct {
    int64_t deadline_ms; /* on the monotonic clock */
    uint32_t ack_timeout_ms;
} udp_timing;

typedef enum {
    UDP_RESPONSE,
    UDP_RESET,
    UDP_SILENCE,
    UDP_UNUSABLE,
    UDP_CLOSED /* the peer refused or ended the DTLS session */
} udp_outcome;

/* Who gets the notifications with `token`, as they come. The datagram lasts for the call. */
typedef struct {
    uint32_t token;
    void *state;
    void (*take)(void *state, ace_bytes datagram); /* NULL for nobody */
} udp_observer;

typedef struct udp_client udp_client;

/* NULL on failure. */
udp_client *udp_client_open(const address_list *peer, udp_timing timing, problem *why);
void udp_client_close(udp_client *client);

/* Runs a DTLS handshake, once, before any exchange. UDP_RESPONSE means that the session is up;
 * after any other outcome, close the client. */
udp_outcome udp_client_secure(udp_client *client, const dtls_keys *keys, problem *why);

void udp_client_set_deadline(udp_client *client, int64_t deadline_ms);
udp_channel *udp_client_channel(udp_client *client);
void udp_client_observe(udp_client *client, udp_observer observer);

/* Sets the request, whose datagram must last until the exchange is over. It goes in blocks of `sizes`,
 * or of what fits in a DTLS record. If `sizes` is NULL, all Block options are the caller's own. */
void udp_client_send(udp_client *client, ace_bytes datagram, uint32_t token,
                     const ace_block_sizes *sizes);

/* `response` is whole, and stays valid until the next call. `why` explains any other outcome. */
udp_outcome udp_client_await(udp_client *client, ace_bytes *response, problem *why);

/* Whether some message of this exchange has left more than once. */
bool udp_client_has_retransmitted(const udp_client *client);

/* Between exchanges, waits up to `wait_ms` for one message. `stop` is as in channel_receive. */
channel_news udp_client_listen(udp_client *client, int wait_ms, int stop);

#endif
