/* The resource server at packet level: datagram in, datagram out. It answers /authz-info,
 * /.well-known/core and every refusal itself. Retransmission and duplicate detection
 * (RFC 7252 section 4) are the caller's. */
#ifndef ACECORE_RS_SERVER_H
#define ACECORE_RS_SERVER_H

#include "event.h"
#include "rs.h"

/* Set up `rs` with ace_rs_init, and point `contexts` at one zeroed context for each slot. */
typedef struct {
    ace_rs rs;
    ace_oscore *contexts;
} ace_rs_server;

typedef struct {
    ace_rs_work rules;
    uint8_t message[ACE_MAX_MESSAGE];
    uint8_t path[ACE_MAX_PATH];
} ace_rs_server_work;

/*@ predicate ValidServer(ace_rs_server *s) =
      \valid(s) && ValidRs(&s->rs) && \valid(s->contexts + (0 .. s->rs.capacity - 1)) &&
      \separated(s->contexts + (0 .. s->rs.capacity - 1), s) &&
      \separated(s->contexts + (0 .. s->rs.capacity - 1), s->rs.slots + (0 .. s->rs.capacity - 1));
*/

/* `fresh_id` is the Message ID to use if the request is non-confirmable. */
/*@ requires ValidServer(server) && Readable(datagram) && \valid(work) && Writable(out);
    assigns server->rs.stamp, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1], *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures access: \result.action == ACE_SERVE ==> \result.secured != 0 &&
      Access(ACE_OK, &server->rs, now, \result.slot, \result.request.code,
             \result.path.data, \result.path.size);
    ensures refusal: \result.status != ACE_OK ==> NoNewRights{Pre, Post}(&server->rs);
*/
ace_event ace_rs_receive(ace_rs_server *server, int64_t now, uint16_t fresh_id, ace_bytes datagram,
                         ace_rs_server_work *work, ace_buffer out);

/* Writes the protected response to an ACE_SERVE event, from the code, options and payload of
 * `response`. It fails if the token has gone meanwhile. */
/*@ requires ValidServer(server) && ReadableEvent(event) && ReadableMessage(response);
    requires Writable(out);
    assigns server->contexts[0 .. server->rs.capacity - 1], out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures live: \result.status == ACE_OK ==> \old(Live(&server->rs, now, event.slot));
*/
ace_result ace_rs_respond(ace_rs_server *server, int64_t now, ace_event event, ace_message response,
                          ace_buffer out);

/* Drops expired tokens and wipes their keys. Call it now and then; access ends on time without. */
/*@ requires ValidServer(server);
    assigns server->rs.slots[0 .. server->rs.capacity - 1].state,
            server->contexts[0 .. server->rs.capacity - 1];
    ensures ValidServer(server);
    ensures no_gain: NoNewRights{Pre, Post}(&server->rs);
*/
void ace_rs_sweep(ace_rs_server *server, int64_t now);

#endif
