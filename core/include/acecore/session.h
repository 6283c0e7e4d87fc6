/* The client at packet level: one session with one RS, which gets and posts tokens as needed.
 *
 * For each request: ace_session_begin, then ace_session_send and ace_session_receive in turn
 * until the outcome is ACE_FINISHED. Retransmission, matching a response to its request by
 * address and token, and repeating a datagram for an unprotected Echo challenge (RFC 9175) are
 * the caller's.
 *
 * A datagram marked `dtls` is plaintext for a DTLS session with its peer, and its answer must come
 * from that session. For the RS, ace_session_handshake gives the keys; set up a new DTLS session
 * whenever they change.
 *
 * To get hints, the request's method and path go out unprotected, without query or payload. A
 * request is sent again if the RS says that it lost the context, which nothing authenticates:
 * one that must not run twice needs a guard, such as ace_repetition in msg_client.h. A response
 * with an unknown critical option gives ACE_BAD_OPTION. */
#ifndef ACECORE_SESSION_H
#define ACECORE_SESSION_H

#include "client.h"
#include "oscore.h"

/* The exchanges of the flow. ACE_STEP_TOKEN is with the AS, the others with the RS. */
enum { ACE_STEP_HINTS, ACE_STEP_TOKEN, ACE_STEP_POST, ACE_STEP_REQUEST, ACE_STEP_UPDATE };

#define ACE_MAX_HINTS (ACE_MAX_SCOPE + 512u)
#define ACE_MAX_IDENTITY (ACE_MAX_KID + 10u)
#define ACE_MAX_ANSWER (ACE_MAX_NONCE + 24u)
#define ACE_MAX_SAVED_SESSION (ACE_MAX_MESSAGE + ACE_MAX_SCOPE + ACE_MAX_ANSWER + 128u)

/* The fields are private. */
typedef struct {
    ace_oscore context;
    ace_binding binding;
    uint64_t recipient_id;
    int64_t asked_at;
    int64_t expires;
    int64_t renew_at;
    uint64_t update_lifetime;
    uint64_t order; /* of the last response */
    int64_t heard_at;
    uint16_t step;
    uint16_t exchanges;
    bool waiting;
    bool token_is_new;
    bool asked_again;
    bool posted_again;
    bool posted; /* the RS has the DTLS token */
    bool observing;
    bool renewing;
    bool wants_update;
    bool update_failed;
    bool token_refused;
    bool stalled;
    bool updated; /* so the first token may not be posted again */
    bool scope_is_aif;
    bool scope_is_held; /* false while the update that has it is not accepted */
    uint16_t update_size;
    uint16_t grant_size;
    uint16_t hints_size;
    uint16_t scope_size;
    uint16_t answer_size;
    uint16_t echo_size;
    uint8_t nonce1[ACE_NONCE_SIZE];
    uint8_t relayed[ACE_NONCE_SIZE]; /* the N1 in the last token request */
    uint8_t grant[ACE_MAX_MESSAGE];
    uint8_t update[ACE_MAX_TOKEN];
    uint8_t hints[ACE_MAX_HINTS];
    uint8_t scope[ACE_MAX_SCOPE];
    uint8_t answer[ACE_MAX_ANSWER];
    uint8_t echo[ACE_MAX_ECHO];
} ace_session;

/* The fields are private. */
typedef struct {
    uint8_t message[ACE_MAX_MESSAGE];
    uint8_t options[ACE_MAX_PATH + 320u];
    uint8_t scope[ACE_MAX_SCOPE];
    uint8_t salt[ACE_MAX_MASTER_SALT];
    uint8_t identity[ACE_MAX_IDENTITY];
} ace_session_work;

/* A datagram of `size` bytes to send. If sessions or the AS's context outlive a restart, store
 * them first. */
typedef struct {
    ace_status status;
    uint32_t step;
    uint32_t size;
    bool dtls;
    ace_message plain; /* the message before protection, for tracing */
} ace_outgoing;

enum {
    ACE_KEEP_WAITING, /* this datagram is not the answer */
    ACE_SEND_NEXT,
    ACE_FINISHED,
    ACE_NOTIFIED /* a fresh notification; more may follow */
};

/* Finished with ACE_OK, `response` is the RS's verified response, which may be an error.
 * Otherwise it is what the peer said, for tracing and diagnosis only. After ACE_TOO_MANY, wait for
 * its Max-Age and begin again. */
typedef struct {
    uint32_t progress;
    ace_status status;
    ace_message response;
} ace_outcome;

#ifdef ACE_LOGIC
#include "wire/state.acsl"
#endif

/*@ predicate ValidSession(ace_session *s) =
      \valid(s) && s->grant_size <= ACE_MAX_MESSAGE && s->hints_size <= ACE_MAX_HINTS &&
      s->scope_size <= ACE_MAX_SCOPE && s->answer_size <= ACE_MAX_ANSWER &&
      s->update_size <= ACE_MAX_TOKEN && s->echo_size <= ACE_MAX_ECHO;
*/

/* Starts with no token. `recipient_id` is ID1: it differs from this device's other Recipient
 * IDs, that with the AS included (RFC 9203 section 4.1). */
/*@ requires \valid(session) && Readable(recipient_id);
    assigns *session;
    ensures ValidSession(session);
    ensures session->grant_size == 0 && (\result == ACE_OK <==> recipient_id.size <= ACE_MAX_ID);
*/
ace_status ace_session_init(ace_session *session, ace_bytes recipient_id) ACE_CHECK_IF_STRICT;

/* Takes over the token of a session with another RS of the same audience, if it is a group's and
 * serves `config.server` too. Otherwise nothing changes. */
/*@ requires ValidSession(session) && ValidSession(other) && \separated(session, other);
    requires ReadableClientConfig(config);
    assigns *session;
    ensures ValidSession(session);
*/
bool ace_session_share(ace_session *session, const ace_session *other, ace_client_config config);

/* Call this before each request. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session);
    ensures session->grant_size == \old(session->grant_size);
*/
void ace_session_begin(ace_session *session);

/* Writes the next datagram. `request` is the same each time, but with a new ID and token, which
 * go on whichever message is due. `as` is this device's context with its AS. */
/*@ requires ValidSession(session) && \valid(as) && \separated(session, as);
    requires ReadableClientConfig(config) && ReadableMessage(request);
    requires \valid(work) && Writable(out);
    assigns *session, as->sequence, *work, out.data[0 .. out.size - 1];
    ensures ValidSession(session) && \result.size <= out.size;
    ensures lifetime: \result.status == ACE_OK && \result.step >= ACE_STEP_POST ==>
      now < \old(session->expires);
*/
ace_outgoing ace_session_send(ace_session *session, ace_oscore *as, ace_client_config config,
                              int64_t now, ace_message request, ace_session_work *work,
                              ace_buffer out);

/* Reads the answer to the last datagram sent, and says what to do next. */
/*@ requires ValidSession(session) && \valid_read(as) && ReadableClientConfig(config);
    requires Readable(datagram) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.response);
    ensures lifetime: \result.progress == ACE_FINISHED && \result.status == ACE_OK ==>
      now < \old(session->expires);
    ensures authentic: \result.progress == ACE_FINISHED && \result.status == ACE_OK && config.dtls == 0 &&
      \separated(session, work) && \separated(work, datagram.data + (0 .. datagram.size - 1)) ==> IsMessage(Octets{Pre}(datagram)) &&
      ResponseHolds(RECIPIENT_AT(Pre, &session->context), \old(session->binding), OUTER_IN(datagram), CONTENTS(\result.response));
*/
ace_outcome ace_session_receive(ace_session *session, const ace_oscore *as,
                                ace_client_config config, int64_t now, ace_bytes datagram,
                                ace_session_work *work);

/* Call this when a datagram got no answer. If it was only for an early renewal, the result is true
 * and the request goes on under the token held. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session);
*/
bool ace_session_unanswered(ace_session *session);

/* With an identity, `key` is the PSK. Otherwise it is the only public key that the RS may show or,
 * if there is none, the RS must have a certificate from `anchors`, as in ace_grant. */
typedef struct {
    ace_status status;
    ace_bytes identity;
    ace_pop_key key;
    ace_bytes anchors;
} ace_handshake;

/* The keys for a DTLS session with the RS, or ACE_NO_TOKEN if there are none yet. */
/*@ requires ValidSession(session) && ReadableClientConfig(config) && \valid(work);
    assigns work->identity[0 .. ACE_MAX_IDENTITY - 1];
    ensures Readable(\result.identity) && ReadablePopKey(\result.key) && Readable(\result.anchors);
*/
ace_handshake ace_session_handshake(const ace_session *session, ace_client_config config,
                                    ace_session_work *work);

/* Call this when the RS refused the handshake, or ended the session. If the result is true, go on
 * with ace_session_send: the token is posted again, or a new one asked for. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session);
*/
bool ace_session_disconnected(ace_session *session);

/* Call this in its place when the RS fell silent in a handshake whose identity was the token, as some
 * do at a token that they have seen. The next handshake names the kid, and the third has a new token. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session);
*/
bool ace_session_stalled(ace_session *session);

/* From this time on, a request first renews the token. An observer that is to outlast its token
 * registers again then. */
/*@ requires ValidSession(session);
    assigns \nothing;
*/
int64_t ace_session_renewal(const ace_session *session);

/* The token_hash that came in place of the session's first token, or nothing. */
/*@ requires ValidSession(session) && ReadableClientConfig(config);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_session_token_hash(const ace_session *session, ace_client_config config);

/* The fields are private. */
typedef struct {
    ace_binding binding;
    uint64_t order;
    int64_t heard_at;
} ace_observation;

/* For a request with Observe that has just finished with a success that has Observe too. */
/*@ requires ValidSession(session);
    assigns \nothing;
*/
ace_observation ace_session_observation(const ace_session *session);

/* Reads a datagram with the registration's token (RFC 8613 section 7.4.1). ACE_FINISHED ends the
 * observation: with ACE_OK and the RS's verified last word, with ACE_NO_TOKEN for its unprotected
 * 4.01, with ACE_BAD_OPTION, or with ACE_EXPIRED. Anyone can forge that 4.01, and it changes nothing
 * here: register again to see if it is true. An empty datagram asks only whether the token has expired. */
/*@ requires ValidSession(session) && \valid(observation) && Readable(datagram) && \valid(work);
    assigns observation->order, observation->heard_at, *work;
    ensures ReadableMessage(\result.response);
    ensures fresh: \result.progress == ACE_NOTIFIED ==>
      observation->order > \old(observation->order) && now < \old(session->expires);
    ensures authentic: \result.status == ACE_OK && session->posted == 0 &&
      RoomApart(&session->context, datagram, &work->message[0], ACE_MAX_MESSAGE) ==> IsMessage(Octets{Pre}(datagram)) &&
      ResponseHolds(RECIPIENT_AT(Pre, &session->context), \old(observation->binding), OUTER_IN(datagram), CONTENTS(\result.response)) &&
      Length(PartialIv(ValueOf(OptionsIn(BodyOf(Octets{Pre}(datagram))), ACE_OPTION_OSCORE))) > 0 &&
      observation->order == SequenceIn(OptionsIn(BodyOf(Octets{Pre}(datagram)))) + 1 > \old(observation->order);
    ensures refusal: \result.status != ACE_OK ==> observation->order == \old(observation->order);
*/
ace_outcome ace_session_notification(const ace_session *session, ace_observation *observation,
                                     int64_t now, ace_bytes datagram, ace_session_work *work);

/* Writes the token and context, secrets included, in at most ACE_MAX_SAVED_SESSION bytes. The
 * format has a version number. */
/*@ requires ValidSession(session) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_session_save(const ace_session *session, ace_buffer out) ACE_CHECK_IF_STRICT;

/* The next OSCORE sequence number for the RS. It is 0 in a context that has just been made. */
/*@ requires ValidSession(session);
    assigns \nothing;
    ensures \result == session->context.sequence;
*/
uint64_t ace_session_sequence(const ace_session *session);

/* Leaves out the sequence numbers below `least`, for when they may have been used since the save
 * that was loaded (RFC 8613 Appendix B.1.1). It never goes back. */
/*@ requires ValidSession(session);
    assigns session->context.sequence;
    ensures forward: session->context.sequence == \max(least, \old(session->context.sequence));
*/
void ace_session_skip_to(ace_session *session, uint64_t least);

/* Use in place of ace_session_init. A save that is not the latest reuses nonces, unless
 * ace_session_skip_to follows. After a failure the session has no token. */
/*@ requires \valid(session) && ReadableClientConfig(config) && Readable(saved) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session);
    ensures restored: \result == ACE_OK ==> IsSavedSession{Pre}(saved.data, saved.size) &&
      session->context.sequence == NumberOf{Pre}(saved.data, saved.size, ACE_SAVED_SESSION_SEQUENCE) &&
      session->expires == NumberOf{Pre}(saved.data, saved.size, ACE_SAVED_SESSION_EXPIRES) &&
      session->grant_size == SizeOf{Pre}(saved.data, saved.size, ACE_SAVED_SESSION_GRANT);
    ensures refusal: \result != ACE_OK ==> session->grant_size == 0;
*/
ace_status ace_session_load(ace_session *session, ace_client_config config, ace_bytes saved,
                            ace_session_work *work) ACE_CHECK_IF_STRICT;

#endif
