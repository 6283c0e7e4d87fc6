/* A whole resource server, for a device that has only UDP: datagrams and time go in, and tasks come out. It does
 * all of CoAP's messaging, and the RS's side of uploads, introspection and revocation. This header has all the
 * functions that such a device calls. `acecore export` writes its configuration.
 *
 *     ACE_DEVICE(lock, 4, 2, 16, 256);
 *     ...
 *     if (lock_start(DEVICE_CONFIG, &as, now, stored) != ACE_OK) halt();
 *     ...
 *     ace_endpoint_receive(&lock, now, from, datagram);    skipped when only a timer is due
 *     for (ace_task task; (task = ace_endpoint_next(&lock, now)).kind != ACE_IDLE;) {
 *         if (task.kind == ACE_SEND)  radio_send(task.peer, task.bytes);
 *         if (task.kind == ACE_STORE) ace_endpoint_stored(&lock, task, flash_write(task.bytes));
 *         if (task.kind == ACE_SERVE) ace_endpoint_answer(&lock, task, handle(task));
 *     }
 *     sleep_until(ace_endpoint_deadline(&lock));
 */
#ifndef ACECORE_DEVICE_H
#define ACECORE_DEVICE_H

#include "device_memory.h"
#include "endpoint_reasons.h"

/* How a device reaches its AS, for revocation and uploads. */
typedef struct {
    ace_keying keying; /* of its OSCORE context with the AS */
    ace_peer peer;
    uint32_t grace; /* if not 0, all access ends after this many seconds without a current list */
} ace_device_as;

/* Declares `static ace_endpoint name`, all of its memory, and this function:
 *
 *     static ace_status name_start(ace_rs_config config, const ace_device_as *as, ace_time now,
 *                                  ace_bytes stored);
 *
 * Call that once, in place of ace_rs_init, ace_endpoint_lay_out and ace_endpoint_start. It sets
 * `max_clients`, `blockwise` and the room for revoked tokens in a copy of `config`. `as` may be null if
 * `revoked` is 0. `stored` has at most ACE_RECORD_SIZE(revoked) bytes.
 *
 * The device serves `clients` at once in the OSCORE profile, and `observers` of them can observe. With
 * `revoked` above 0, it follows the revocation list, and has room for that many tokens. `longest` bounds a
 * datagram, a request's body, and a response that is not to a GET; give at least 256. */
#define ACE_DEVICE(name, clients, observers, revoked, longest)                                     \
    ACE_DEVICE_MEMORY_(name##_memory, clients, observers, revoked, longest);                       \
    static ace_endpoint name =                                                                     \
        ACE_DEVICE_PARTS_(name##_memory, clients, observers, revoked, longest);                    \
    ACE_DEVICE_START_(name, name##_memory, clients, revoked)                                       \
    typedef char name##_needs_a_client_and_256_bytes[(clients) > 0 && (longest) >= 256 ? 1 : -1]

/* The `claims_count` that such a device needs, if it keeps its tokens' claims. */
#define ACE_DEVICE_CLAIMS(clients) ((clients) + ACE_DEVICE_SPARE_SLOTS + 1)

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

/* Takes one datagram, which is not kept and must lie outside the endpoint's memory. Call it only when
 * the last task was ACE_IDLE: what was still to do may be lost otherwise. */
/*@ requires ValidEndpoint(e) && Readable(datagram);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_receive(const ace_endpoint *e, ace_time now, ace_peer from, ace_bytes datagram);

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

/* When to call ace_endpoint_next even if no datagram has come, on the clock of `ms`. It may be
 * ACE_NEVER. An introspected token is dropped if the call for its recheck comes 5 seconds late. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
int64_t ace_endpoint_deadline(const ace_endpoint *e);

/* Says that the resource at `path` has changed. Each of its observers then gets an ACE_SERVE task. One
 * that is only registering is not among them until its request is answered. */
/*@ requires ValidEndpoint(e) && Readable(path);
    assigns *e->responder.state, OBSERVERS(&e->responder);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_changed(const ace_endpoint *e, ace_bytes path);

/* Says that the resource at `path`, and all below it, have changed. */
/*@ requires ValidEndpoint(e) && Readable(path);
    assigns *e->responder.state, OBSERVERS(&e->responder);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_subtree_changed(const ace_endpoint *e, ace_bytes path);

/* Says who sent the request of an ACE_SERVE or ACE_WRITE task: the token's sub, cti, scopes and end. The first
 * two need room for `claims` in the configuration: give it ACE_DEVICE_CLAIMS(clients) entries. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
    ensures Readable(\result.sub) && Readable(\result.cti) && Readable(\result.scope);
*/
ace_caller ace_endpoint_caller(const ace_endpoint *e, ace_task task) ACE_CHECK;

/* The configuration in use, to copy for ace_endpoint_reconfigure. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
    ensures \result == e->server->rs.config;
*/
const ace_rs_config *ace_endpoint_config(const ace_endpoint *e);

/* Replaces keys and rules while the device runs. `config` is a changed copy of the one in use, and must last.
 * Clients whose tokens still pass keep their contexts, and observers who lose their right are told. It needs
 * room for `claims`, and changes nothing if it fails; ace_rs_reconfigure has the details. Call it only when the
 * last task was ACE_IDLE. */
/*@ requires ValidEndpoint(e) && ValidConfig(config);
    assigns e->server->rs.config, e->state->review_due, TOKENS(e), RS_SLOTS(e).state, RS_SLOTS(e).scopes;
    ensures taken:  \result == ACE_OK <==> \old(MayFollow(&e->server->rs, config));
*/
ace_status ace_endpoint_reconfigure(const ace_endpoint *e, const ace_rs_config *config) ACE_CHECK;

#endif
