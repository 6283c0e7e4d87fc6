/* A CoAP client's message layer for one peer: retransmission and matching (RFC 7252 sections 4
 * and 5.3), and the answer to an unprotected Echo challenge (RFC 9175 section 2.3).
 *
 * For each exchange: udp_client_stamp, udp_client_send, then udp_client_await until a response
 * is acceptable. */
#ifndef SERVICES_TRANSPORT_CLIENT_H
#define SERVICES_TRANSPORT_CLIENT_H

#include "channel.h"

enum { UDP_TOKEN_SIZE = 4, UDP_MAX_REQUEST = 4096, DEFAULT_ACK_TIMEOUT_MS = 2000 };

typedef struct {
    int64_t deadline_ms; /* on the monotonic clock */
    uint32_t ack_timeout_ms;
} udp_timing;

/* What the requests of one process are told apart by, whichever peer they go to. */
typedef struct {
    uint16_t next_id;
    uint8_t token[UDP_TOKEN_SIZE];
} udp_stamps;

typedef enum {
    UDP_RESPONSE,
    UDP_RESET,
    UDP_SILENCE,
    UDP_UNUSABLE,
    UDP_CLOSED /* the peer refused or ended the DTLS session */
} udp_outcome;

typedef struct udp_client udp_client;

udp_stamps udp_stamps_new(void);

/* Makes `request` confirmable, with a new Message ID and a random token. */
void udp_client_stamp(udp_stamps *stamps, ace_message *request);

/* `stamps` must outlive the client. NULL on failure. */
udp_client *udp_client_open(const udp_address *peer, udp_timing timing, udp_stamps *stamps,
                            problem *why);
void udp_client_close(udp_client *client);

/* Runs a DTLS handshake, once, before any exchange. UDP_RESPONSE means that the session is up;
 * after any other outcome, close the client. */
udp_outcome udp_client_secure(udp_client *client, const dtls_keys *keys, problem *why);

void udp_client_set_deadline(udp_client *client, int64_t deadline_ms);
udp_channel *udp_client_channel(udp_client *client);

/* While a request is under way, a notification with this token would be rejected, which ends its
 * observation. This has the latest one acknowledged and held instead; an empty token stops that.
 * The token's bytes must last. */
void udp_client_hold(udp_client *client, ace_bytes token);

/* Moves the held notification into `room`. It is empty if there is none. */
ace_bytes udp_client_take_held(udp_client *client, ace_buffer room);

/* `datagram` is a stamped request of at most UDP_MAX_REQUEST bytes. */
void udp_client_send(udp_client *client, ace_bytes datagram);

/* `response` stays valid until the next call. `why` explains any other outcome. */
udp_outcome udp_client_await(udp_client *client, ace_bytes *response, problem *why);

#endif
