/* What the files of the packet level share. */
#ifndef ACE_RS_SERVER_H
#define ACE_RS_SERVER_H

#include <acecore/rs_server.h>

#include "oscore/serve.h"

#define SLOTS(server) (server)->rs.slots[0..(server)->rs.capacity - 1]
#define CONTEXTS(server) (server)->contexts[0..(server)->rs.capacity - 1]
#define KEYS(server) (server)->keys[0..(server)->rs.capacity - 1]

/* Takes a request up to its path. */
/*@ requires ValidServer(server) && ReadableEvent(event) && event.secured == 0 && \valid(work);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            *work;
    ensures ValidServer(server) && ReadableEvent(\result);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures \result.secured != 0 ==> \result.slot < server->rs.capacity;
*/
ace_event ace_rs_read_request(ace_rs_server *server, int64_t now, ace_event event,
                              ace_rs_server_work *work);

/* The same for a request in a DTLS session. One whose token has gone counts as unprotected. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            *work;
    ensures ValidServer(server) && ReadableEvent(\result);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures \result.secured != 0 ==> \result.slot < server->rs.capacity;
    ensures \result.slot == channel.slot && \result.serial == channel.serial;
*/
ace_event ace_rs_read_record(ace_rs_server *server, int64_t now, ace_channel channel,
                             ace_event event, ace_rs_server_work *work);

/* As ace_rs_authorize. In AIF a query is part of the resource's name (RFC 9237 section 2.1), and
 * no permission has one. */
/*@ requires ValidRs(rs) && Readable(path);
    assigns \nothing;
    ensures \result == ACE_OK ==> Access(ACE_OK, rs, now, slot, method, path.data, path.size);
*/
ace_status ace_rs_check_access(const ace_rs *rs, int64_t now, uint32_t slot, uint32_t method,
                               ace_bytes path, bool has_query);

/* Whether a POST to /authz-info is the DTLS profile's: a bare token, where OSCORE's is a map. */
/*@ requires \valid_read(server) && ReadableEvent(event);
    assigns \nothing;
    ensures \result != 0 ==> server->keys != \null;
*/
bool ace_rs_is_bare_post(const ace_rs_server *server, ace_event event);

/* Whether it is the OSCORE profile's update of access rights. */
/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
bool ace_rs_posts_update(ace_event event);

/* Writes the reply, protected if the request was, and ends the event. */
/*@ requires ValidServer(server) && ReadableEvent(event) && Readable(reply.payload) && Writable(out);
    requires event.secured != 0 ==> event.slot < server->rs.capacity;
    assigns CONTEXTS(server), out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size && \result.action != ACE_SERVE;
    ensures \result.status == event.status;
    ensures ValidServer(server) && TableKept{Pre, Post}(&server->rs);
*/
ace_event ace_rs_send(ace_rs_server *server, ace_event event, ace_reply reply, ace_buffer out);

typedef struct {
    ace_status status;
    uint32_t size; /* of the 2.01 payload */
    uint64_t mark; /* what must be written first, if that is why it was not stored */
} ace_admission;

/* Judges a posted token and, if it passes, stores it. The 2.01 payload is in work->message. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work);
    assigns server->rs.counters, SLOTS(server), CONTEXTS(server), KEYS(server), *work;
    ensures ValidServer(server) && \result.size <= ACE_MAX_MESSAGE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
ace_admission ace_rs_take_token(ace_rs_server *server, int64_t now, ace_event event,
                                ace_rs_server_work *work);

/* Serves a POST to /authz-info. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    requires event.secured != 0 ==> event.slot < server->rs.capacity;
    assigns server->rs.counters, SLOTS(server), CONTEXTS(server), KEYS(server), *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures \result.action != ACE_SERVE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
ace_event ace_rs_serve_post(ace_rs_server *server, int64_t now, ace_event event,
                            ace_rs_server_work *work, ace_buffer out);

#endif
