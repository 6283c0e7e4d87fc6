/* A whole resource server, for a device that has only UDP: datagrams and time go in, and tasks come out.
 * It does all of CoAP's messaging, and the RS's side of uploads, introspection and revocation.
 *
 *     ace_endpoint_receive(&lock, now, from, datagram);    skipped when only a timer is due
 *     for (ace_task task; (task = ace_endpoint_next(&lock, now)).kind != ACE_IDLE;) {
 *         if (task.kind == ACE_SEND)  radio_send(task.peer, task.bytes);
 *         if (task.kind == ACE_STORE) ace_endpoint_stored(&lock, task, flash_write(task.bytes));
 *         if (task.kind == ACE_SERVE) ace_endpoint_answer(&lock, task, handle(task));
 *     }
 *     sleep_until(ace_endpoint_deadline(&lock));
 *
 * device.h declares one with all its memory. endpoint_memory.h has each size, for other needs. */
#ifndef ACECORE_ENDPOINT_H
#define ACECORE_ENDPOINT_H

#include "endpoint_memory.h"

/* What an ACE_REPORT is about. */
enum {
    ACE_NEWS_NONE,
    ACE_NEWS_REQUEST,     /* the endpoint has answered `event` itself */
    ACE_NEWS_BLOCK,       /* it has answered a block of the application's with `code` */
    ACE_NEWS_CROWDED,     /* it has refused a post, since too many wait for the AS */
    ACE_NEWS_OBSERVATION, /* one of `event.path` has ended with `event.status` */
    ACE_NEWS_RECHECK,     /* a token has been asked about again, with `event.status` */
    ACE_NEWS_LIST         /* the follower of the revocation list says `follow` */
};

/* What has become of a request to the AS, if a task is the result of one. */
enum { ACE_AS_UNASKED, ACE_AS_ANSWERED, ACE_AS_SILENT, ACE_AS_NOT_UNDERSTOOD };

/* What waits for an ACE_STORE. */
enum {
    ACE_FOR_TOKEN,     /* the post in `event` needs the mark */
    ACE_FOR_HANDSHAKE, /* a token in a DTLS handshake does */
    ACE_FOR_UPLOAD,    /* an upload needs `received` */
    ACE_FOR_QUESTION,  /* a request to the AS needs `sequence` */
    ACE_FOR_RESPONSE,  /* the response to an upload does */
    ACE_FOR_HASHES     /* nothing waits: more tokens have been revoked */
};

/* Its bytes last until the next ace_endpoint_next. */
typedef struct {
    uint32_t kind;
    ace_peer peer;   /* to send to, or whose request it is about */
    ace_bytes bytes; /* to send or to store */
    /* With ACE_SERVE, `event.request` is the whole request and `event.path` its path. */
    ace_event event;
    ace_block wanted; /* the part of the response's body that will be sent */
    /* With ACE_WRITE, the payload is only this part of the body. Parts come in order, and offset 0 begins
     * anew. Act on the body once there is no `more`. `upload` is below the count of `bodies.uploads`, and
     * tells bodies apart that are under way together. */
    ace_block part;
    uint32_t upload;
    bool is_notification; /* the request is an observer's, made again */
    bool is_upload;       /* it is the AS's */
    bool is_repeat;       /* with ACE_SEND: the AS has not answered these bytes yet */
    uint32_t reason;      /* with ACE_STORE, an ACE_FOR_ value; with ACE_REPORT, an ACE_NEWS_ one */
    uint32_t code;
    ace_record record;
    uint32_t hearing;   /* an ACE_AS_ value */
    ace_message answer; /* the AS's; without one, its code is 0 */
    ace_follow_task follow;
    /* Private. */
    uint32_t observer;
} ace_task;

/*@ predicate ReadableTask(ace_task t) =
      Readable(t.bytes) && ReadableEvent(t.event) && ReadableMessage(t.answer);

    predicate Authorised(ace_task t, ace_rs *rs, integer now) = t.kind \in {ACE_SERVE, ACE_WRITE} ==>
      Access(ACE_OK, rs, now, t.event.slot, t.event.request.code, t.event.path.data, t.event.path.size);
*/

/* Shares out the responder's pool among all of the parts, and sets its `places_needed` and
 * `bytes_needed`. Call it once, before all else. */
/*@ requires \valid(e);
    assigns *e;
*/
void ace_endpoint_lay_out(ace_endpoint *e);

/* Starts from the bytes of the last ACE_STORE, which are empty only at the very first start. After a
 * failure the endpoint serves nobody:
 * - ACE_BAD_STATE: the bytes are damaged or newer, or the room for revoked tokens has shrunk or has an index
 *   and has grown. Never start from empty bytes then, unless the device gets new keys: nonces would repeat.
 * - ACE_NO_ROOM: the pool is too small.
 * - ACE_BAD_SETUP: the parts do not suit the configuration, or ace_rs_check finds a mistake in that. */
/*@ requires ValidEndpoint(e) && Readable(stored);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_status ace_endpoint_start(const ace_endpoint *e, ace_time now, ace_bytes stored);

/* The same, for a caller that stores each task's `record` in a format of its own. With it, each
 * ACE_STORE must store the room for revoked tokens too, unless the link `leaves_hashes`. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_status ace_endpoint_resume(const ace_endpoint *e, ace_time now, ace_record stored);

/* Takes one datagram, which is not kept and must lie outside the endpoint's memory. Call it only when
 * the last task was ACE_IDLE: what was still to do may be lost otherwise. */
/*@ requires ValidEndpoint(e) && Readable(datagram);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_receive(const ace_endpoint *e, ace_time now, ace_peer from, ace_bytes datagram);

/* The same, with more said of where it came from. Unless `from.peer.session` is 0, it is the plaintext
 * of a record in the DTLS session that rs_dtls.h has set up as `channel`. No two sessions may ever
 * have the same number. An ACE_SEND to such a peer is plaintext too: send it in its session, or not at all. */
/*@ requires ValidEndpoint(e) && Readable(datagram);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_receive_from(const ace_endpoint *e, ace_time now, ace_origin from,
                               ace_dtls_session channel, ace_bytes datagram);

/* Gives the next task. Answer each ACE_SERVE, ACE_WRITE and ACE_STORE before you call it again. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result);
    ensures access: Authorised(\result, &e->server->rs, now.seconds);
*/
ace_task ace_endpoint_next(const ace_endpoint *e, ace_time now);

/* The application's response. Only `code` is needed. */
typedef struct {
    uint32_t code;
    ace_bytes options; /* as encoded, without Block options and Observe */
    ace_bytes payload;
    uint64_t etag; /* for a GET in blocks: it differs whenever the body does, or is 0 */
    /* If not 0, the body of a 2.05 is this long, and `payload` has only its part `task.wanted`. */
    uint32_t total;
} ace_answer;

/* What was made of a request: the code that is sent, and why that is not the one given, if it is not. */
typedef struct {
    ace_status status;
    uint32_t code;
} ace_answered;

/* Answers an ACE_SERVE task. The endpoint cuts the response into blocks, registers an observer of a
 * 2.05, and protects it. One that is too long becomes a 5.00. The answer's bytes are not kept.
 * Answer an ACE_WRITE task in the same way: with `more`, any 2.xx asks for the next part. */
/*@ requires ValidEndpoint(e) && ReadableTask(task);
    requires Readable(answer.options) && Readable(answer.payload);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_answered ace_endpoint_answer(const ace_endpoint *e, ace_task task, ace_answer answer);

/* Answers an ACE_STORE task. The write must be atomic: after a power cut, storage holds the old bytes or
 * the new. Unless they were `written`, what waited for them is refused. Gives a report for the log. */
/*@ requires ValidEndpoint(e) && ReadableTask(task);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_task ace_endpoint_stored(const ace_endpoint *e, ace_task task, bool written);

/* Gives the task for the mark that ace_rs_dtls_select_psk has asked for. Unless its kind is ACE_STORE,
 * write nothing, and refuse the handshake. Call it only when the last task was ACE_IDLE. */
/*@ requires ValidEndpoint(e);
    assigns *e->state, BYTES(&e->responder.pool);
    ensures ValidEndpoint(e) && ReadableTask(\result);
*/
ace_task ace_endpoint_store_mark(const ace_endpoint *e, uint64_t mark);

/* Says that the resource at `path` has changed. Each of its observers then gets an ACE_SERVE task. One
 * that is only registering is not among them until its request is answered. */
/*@ requires ValidEndpoint(e) && Readable(path);
    assigns *e->responder.state, OBSERVERS(&e->responder);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_changed(const ace_endpoint *e, ace_bytes path);

/* The same for that resource and all below it. */
/*@ requires ValidEndpoint(e) && Readable(path);
    assigns *e->responder.state, OBSERVERS(&e->responder);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_subtree_changed(const ace_endpoint *e, ace_bytes path);

/* Call this when tokens may have ended outside the endpoint, as in a DTLS handshake. It wipes their
 * keys, and has their observers told. */
/*@ requires ValidEndpoint(e);
    assigns e->state->review_due, TOKENS(e);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_sweep(const ace_endpoint *e);

/* Once this is false, end the DTLS session, and call ace_responder_close. It outlasts its token until
 * its observers are told, and is served nothing meanwhile. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
bool ace_endpoint_is_open(const ace_endpoint *e, ace_dtls_session channel);

/* When to call ace_endpoint_next even if no datagram has come, on the clock of `ms`. It may be
 * ACE_NEVER. An introspected token is dropped if the call for its recheck comes 5 seconds late. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
int64_t ace_endpoint_deadline(const ace_endpoint *e);

#endif
