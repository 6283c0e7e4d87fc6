/* A whole client for one RS. It is given a request, datagrams and time, and gets the token, posts it,
 * and does all of CoAP's messaging. It has one request or one observation at a time.
 *
 * After any other call, and at ace_client_deadline, call ace_client_next until it gives ACE_IDLE:
 *
 *     for (ace_client_task task; (task = ace_client_next(&client, now)).kind != ACE_IDLE;) {
 *         if (task.kind == ACE_SEND)    radio_send(task.peer, task.bytes);
 *         if (task.kind == ACE_STORE)   ace_client_stored(&client, save(task.bytes, as.sequence));
 *         if (task.kind == ACE_DELIVER) use(task.delivery);
 *     }
 */
#ifndef ACECORE_ENDPOINT_CLIENT_H
#define ACECORE_ENDPOINT_CLIENT_H

#include "endpoint_task.h"
#include "msg_client.h"
#include "session.h"

/* The peers, whose addresses only the caller knows. In the DTLS profile, hints and tokens go to the
 * RS's unprotected endpoint, and all for ACE_CLIENT_RS goes in a DTLS session. With `as_dtls`, so
 * does all for ACE_CLIENT_AS. */
enum { ACE_CLIENT_RS, ACE_CLIENT_AS, ACE_CLIENT_PLAIN_RS, ACE_CLIENT_PEERS };

/* All that it points to must outlast the client. */
typedef struct {
    ace_client_config config;
    ace_oscore *as; /* the context with the AS, which clients may share; zeroed with `as_dtls` */
    uint32_t timeout_ms;     /* for a request, with all its exchanges */
    uint32_t ack_timeout_ms; /* usually ACE_ACK_TIMEOUT_MS */
    uint32_t block_size;     /* 0 sends blocks of 1,024 bytes, and lets the server choose its own */
    ace_buffer body;         /* bounds a response that comes in blocks */
    ace_buffer notification; /* bounds one notification; only an observer needs it */
} ace_client_setup;

/* How a request or an observation has come out. */
enum {
    ACE_CALL_ANSWERED,         /* with the RS's verified response, which may be an error */
    ACE_CALL_REFUSED,          /* `detail` is the ace_status, and `response` what the peer said */
    ACE_CALL_NO_MESSAGE,       /* it cannot be made; `detail` is the ace_status */
    ACE_CALL_NO_HANDSHAKE,     /* likewise */
    ACE_CALL_EXCHANGE_FAILED,  /* `detail` is the ACE_ASK_ failure, such as ACE_ASK_SILENCE */
    ACE_CALL_TRANSFER_FAILED,  /* likewise, between the blocks inside OSCORE or DTLS */
    ACE_CALL_CONTEXT_REPLACED, /* between those blocks, and they cannot start again */
    ACE_CALL_IN_DOUBT,         /* the request may have run, so it was not sent again */
    ACE_CALL_NOT_STORED,
    /* The causes for ace_client_disconnected. */
    ACE_CALL_UNREACHABLE,
    ACE_CALL_STALLED, /* the peer answered the handshake, and then fell silent */
    ACE_CALL_CLOSED,  /* the peer refused or ended the session */
    ACE_CALL_BROKEN,  /* this end did */
    /* The ends of an observation. */
    ACE_CALL_ENDED, /* `detail` is the ace_status, and `response.code` the RS's last word */
    ACE_CALL_SESSION_LOST,
    ACE_CALL_TURNED_AWAY /* the RS answers, but takes no observer */
};

typedef struct {
    uint32_t result, detail;
    ace_message response; /* whole, however many blocks it took */
    bool was_repeated;    /* a request that is not safe was sent anew, and may have run twice */
    bool may_be_known;    /* an observed value was fetched anew, and need not have changed */
    bool is_last;         /* no delivery follows */
} ace_delivery;

enum {
    ACE_CLIENT_BEGINS, /* a request is about to use the session, until `deadline_ms` at most */
    ACE_CLIENT_SENDS,  /* the exchange of `sent` begins */
    ACE_CLIENT_HEARS   /* the session has read `datagram`, an answer in `step`, as `outcome` */
};

typedef struct {
    uint32_t event;
    int64_t deadline_ms;
    ace_outgoing sent;
    uint32_t step;
    ace_bytes datagram;
    ace_outcome outcome;
} ace_client_report;

/* A DTLS session to set up, in the place of any other with that peer. */
typedef struct {
    ace_handshake keys; /* for the RS; those for the AS are the caller's own */
    int64_t deadline_ms;
    uint32_t stall_limit_ms; /* if not 0, the time that it gets once the peer has answered */
} ace_client_connection;

/* What it points to lasts until the next call of ace_client_next. */
typedef struct {
    uint32_t kind;
    uint32_t peer;
    /* With ACE_SEND, the datagram. With ACE_STORE, the session for ace_session_load, secrets
     * included: store the `sequence` of the context with the AS in the same step. */
    ace_bytes bytes;
    bool is_retransmission;
    const ace_delivery *delivery;            /* with ACE_DELIVER */
    const ace_client_connection *connection; /* with ACE_CONNECT */
    const ace_client_report *report;         /* with ACE_REPORT */
} ace_client_task;

/* The fields are private. */
typedef struct {
    ace_client_setup setup;
    ace_message request;
} ace_client_given;

/* The fields are private. */
typedef struct {
    uint32_t next_id;
    uint32_t max_message; /* of its DTLS session, or 0 while it has none */
    ace_receipt receipt;
} ace_client_peer;

/* The fields are private. */
typedef struct {
    ace_client_peer peers[ACE_CLIENT_PEERS];
    uint32_t due, due_peer; /* the task that is ready */
    ace_delivery delivery;
    ace_client_connection connection;
    ace_client_report report;
    uint32_t round_trip_ms; /* of the last exchange that was answered */
    /* The request. */
    uint32_t purpose, phase, pauses, stalls;
    int64_t resume_ms;
    bool begins_anew, confirms, is_observed;
    uint32_t max_age;
    /* Its block that is due. */
    ace_blockwise blocks;
    uint32_t payload_size;
    bool has_observe, is_last_block, has_new_context;
    /* The exchange. */
    uint32_t peer;
    ace_requester requester;
    int64_t sent_ms, limit_ms, rejected_until_ms;
    bool was_sent, was_resent, was_refused;
} ace_call_state;

/* The fields are private. */
typedef struct {
    bool is_on, renews, is_registered, has_delivered, is_ahead;
    uint32_t token, refusals, pause;
    int64_t renew_at, stale_at, retry_ms;
    ace_observation observation;
    /* What has come since it was last looked at. */
    uint32_t held; /* the size of the notification */
    bool is_doubted, has_lost_session, has_ended;
    uint32_t end_status, end_code;
} ace_watch_state;

#define ACE_CLIENT_OPTIONS (ACE_MAX_PATH + 320u + ACE_EDITS_GROWTH)
#define ACE_CLIENT_DATAGRAM (ACE_MAX_MESSAGE + ACE_CLIENT_OPTIONS + 64u)

/* The fields are private. */
typedef struct {
    ace_session_work work;
    uint8_t sealed[ACE_CLIENT_DATAGRAM]; /* the exchange's whole message */
    /* What leaves: a datagram or, between exchanges, the saved session. */
    uint8_t out[ACE_CLIENT_DATAGRAM > ACE_MAX_SAVED_SESSION ? ACE_CLIENT_DATAGRAM
                                                            : ACE_MAX_SAVED_SESSION];
    uint8_t scratch[ACE_CLIENT_DATAGRAM];
    uint8_t outer_body[ACE_MAX_UNFRAGMENTED];
    uint8_t outer_options[ACE_CLIENT_OPTIONS], inner_options[ACE_CLIENT_OPTIONS];
    uint8_t echo[ACE_MAX_ECHO], keys_digest[ACE_PRK_SIZE];
} ace_client_memory;

/* `session` may be loaded after ace_client_init, and again at ACE_CLIENT_BEGINS. */
typedef struct {
    ace_session session;
    /* Private. */
    ace_client_given given;
    bool must_store;
    ace_call_state call;
    ace_watch_state watch;
    ace_client_memory memory;
} ace_client;

#ifdef ACE_LOGIC
#include "endpoint_client.acsl"
#endif

/* Starts with no token and no request. `recipient_id` is as for ace_session_init. It is ACE_BAD_SETUP
 * if that is too long, a timeout is 0, or the block size is not one of RFC 7959's. */
/*@ requires \valid(client) && ValidClientSetup(client, setup) && Readable(recipient_id);
    assigns *client;
    ensures ValidClient(client);
*/
ace_status ace_client_init(ace_client *client, ace_client_setup setup, ace_bytes recipient_id)
    ACE_CHECK;

/* Begins a request, in the place of any other or of an observation. Only its code, options and payload
 * are used, and they must last until its one ACE_DELIVER. Leave out the Block and Observe options. */
/*@ requires ValidClient(client) && ReadableMessage(request);
    assigns client->given, client->call, client->watch;
    ensures ValidClient(client);
*/
void ace_client_request(ace_client *client, ace_time now, ace_message request);

/* Begins an observation (RFC 7641): the value and each newer one are delivered, until `is_last`.
 * With `renews` it registers again before the token expires, after a long silence, and when its DTLS
 * session is lost. The request must last until the next one, or until it is cancelled. */
/*@ requires ValidClient(client) && ReadableMessage(request);
    assigns client->given, client->call, client->watch;
    ensures ValidClient(client);
*/
void ace_client_observe(ace_client *client, ace_time now, ace_message request, bool renews);

/* Gives up the request or observation. If the RS may still list this observer, the result is true and
 * a brief request tells it, which ends in one ACE_DELIVER with no payload. */
/*@ requires ValidClient(client);
    assigns client->given, client->call, client->watch;
    ensures ValidClient(client);
*/
bool ace_client_cancel(ace_client *client, ace_time now);

/* Takes a datagram from `peer`, or the plaintext of a DTLS record if that peer is reached over DTLS. It must
 * last until ACE_IDLE. Only a notification that is verified and newer replaces one that waits. */
/*@ requires ValidClient(client) && Readable(datagram);
    assigns *client, ROOM(client->given.setup.body), ROOM(client->given.setup.notification);
    ensures ValidClient(client);
    ensures still_unstored: \old(client->must_store) != 0 ==> client->must_store != 0;
    ensures newer: client->watch.held != \old(client->watch.held) ==>
      client->watch.observation.order > \old(client->watch.observation.order) &&
      now.seconds < \old(client->session.expires);
*/
void ace_client_receive(ace_client *client, ace_time now, uint32_t peer, ace_bytes datagram);

/* Gives the next thing to do. Once it has taken a sequence number, nothing but an empty ACK or Reset is
 * sent until an ACE_STORE has succeeded (RFC 8613 Appendix B.1.1). */
/*@ requires ValidClient(client);
    assigns *client, client->given.setup.as->sequence, ROOM(client->given.setup.body);
    ensures ValidClient(client) && Readable(\result.bytes) && \result.peer < ACE_CLIENT_PEERS;
    ensures numbers_noted: Noted{Pre, Post}(client) && \let as = \old(client->given.setup.as);
      as->sequence != \old(as->sequence) ==> client->must_store != 0;
    ensures stored_first: \result.kind == ACE_SEND && client->must_store != 0 ==> \result.bytes.size == 4;
*/
ace_client_task ace_client_next(ace_client *client, ace_time now);

/* When to call ace_client_next even if no datagram has come, on the clock of `now.ms`. It may be
 * ACE_NEVER. Ask again if the clock of `now.seconds` is set. */
/*@ requires \valid_read(client);
    assigns \nothing;
*/
int64_t ace_client_deadline(const ace_client *client, ace_time now);

/* Answers ACE_STORE. A failure ends the request with ACE_CALL_NOT_STORED. A device whose keys do not
 * outlast a restart may store nothing, and say that it succeeded. */
/*@ requires ValidClient(client);
    assigns client->must_store, client->call, client->memory;
    ensures ValidClient(client);
    ensures only_success: client->must_store != 0 <==> \old(client->must_store) != 0 && succeeded == 0;
*/
void ace_client_stored(ace_client *client, bool succeeded);

/* Answers ACE_CONNECT once the session is up. `max_message` is the longest plaintext that one of its
 * records may have, and sizes the blocks. */
/*@ requires ValidClient(client);
    assigns client->call;
    ensures ValidClient(client);
*/
void ace_client_connected(ace_client *client, uint32_t max_message);

/* Says that a handshake has failed, a DTLS session has ended, or `peer` cannot be sent to. `cause` is
 * one of ACE_CALL_UNREACHABLE to ACE_CALL_BROKEN. If the request cannot go on, that is its result. */
/*@ requires ValidClient(client);
    assigns client->call, client->watch;
    ensures ValidClient(client);
*/
void ace_client_disconnected(ace_client *client, uint32_t peer, uint32_t cause);

#endif
