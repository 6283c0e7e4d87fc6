/* The resource server at packet level: datagram in, datagram out. It answers /authz-info,
 * /.well-known/core and every refusal itself. Retransmission and duplicate detection
 * (RFC 7252 section 4) are the caller's. */
#ifndef ACECORE_RS_SERVER_H
#define ACECORE_RS_SERVER_H

#include "event.h"
#include "rs_claims.h"
#include "rs_revocation.h"

/* Set up `rs` with ace_rs_init, and point `contexts` at one zeroed context for each slot. For
 * the DTLS profile, point `keys` at one zeroed key for each; otherwise make it null. */
typedef struct {
    ace_rs rs;
    ace_oscore *contexts;
    ace_dtls_key *keys;
} ace_rs_server;

/* The fields are private. */
typedef struct {
    ace_rs_work rules;
    uint8_t message[ACE_MAX_MESSAGE];
    uint8_t path[ACE_MAX_PATH];
} ace_rs_server_work;

#ifdef ACE_LOGIC
#include "packet.acsl"
#endif

/*@ predicate ValidServer(ace_rs_server *s) =
      \valid(s) && ValidRs(&s->rs) && \valid(s->contexts + (0 .. s->rs.capacity - 1)) &&
      \separated(s->contexts + (0 .. s->rs.capacity - 1), s) &&
      \separated(s->contexts + (0 .. s->rs.capacity - 1), s->rs.slots + (0 .. s->rs.capacity - 1)) &&
      (s->keys != \null ==> ValidHeldKeys(&s->rs, s->keys));
*/

/* Names the field for which a server answers nobody: one of ace_rs_check's, "capacity" or "contexts".
 * Call it after ace_rs_init, also if that has failed. */
/*@ requires \valid_read(server) && ValidConfig(server->rs.config);
    assigns \nothing;
*/
ace_setup_fault ace_rs_check_server(const ace_rs_server *server) ACE_CHECK;

/* Takes one datagram, and says what to do next. A response that the core makes itself is in `out`.
 * `fresh_id` is the Message ID to use if the request is non-confirmable. Without `contexts`, the event has
 * ACE_BAD_SETUP and nothing to send. */
/*@ requires ValidServer(server) && Readable(datagram) && \valid(work) && Writable(out);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures access: \result.action == ACE_DO_SERVE ==> \result.secured != 0 &&
      Access(ACE_OK, &server->rs, now, \result.slot, \result.request.code,
             \result.path.data, \result.path.size);
    ensures refusal: \result.status != ACE_OK ==> NoNewRights{Pre, Post}(&server->rs);
    ensures authentic: \result.action == ACE_DO_SERVE && Disjoint{Pre}(server, work, datagram) ==>
      \let context = server->contexts + \result.slot; IsMessage(Octets{Pre}(datagram)) && Routed(\result) &&
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER_IN(datagram), CONTENTS(\result.request)) &&
      FirstSeen{Pre, Post}(context, SequenceIn(OptionsIn(BodyOf(Octets{Pre}(datagram)))));
    ensures remembers: (\result.action == ACE_DO_SERVE || \result.path.size == 0) && Disjoint{Pre}(server, work, datagram) ==>
      AllRemember{Pre, Post}(server->contexts, server->rs.capacity);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_receive(ace_rs_server *server, int64_t now, uint16_t fresh_id, ace_bytes datagram,
                         ace_rs_server_work *work, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Takes the plaintext of a DTLS record as ace_rs_receive takes a datagram, in a session that rs_dtls.h set up. Whatever is written
 * for this event, also by the functions below, is plaintext to send in that session. */
/*@ requires ValidServer(server) && Readable(datagram) && \valid(work) && Writable(out);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures access: \result.action == ACE_DO_SERVE ==> \result.secured != 0 &&
      Access(ACE_OK, &server->rs, now, \result.slot, \result.request.code,
             \result.path.data, \result.path.size);
    ensures session: \result.action == ACE_DO_SERVE ==> \result.slot == channel.slot &&
      \result.serial == channel.serial && Open(&server->rs, now, channel);
    ensures authentic: \result.action == ACE_DO_SERVE && Disjoint{Pre}(server, work, datagram) ==> Routed(\result) &&
      \result.request.code == CodeOf(Octets{Pre}(datagram)) && HasBody(\result.request, BodyOf(Octets{Pre}(datagram)));
    ensures refusal: \result.status != ACE_OK ==> NoNewRights{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_receive_dtls(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                              ace_dtls_session channel, ace_bytes datagram,
                              ace_rs_server_work *work, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Takes a request from the AS, which uploads a token. Pass it as plaintext, once a channel
 * that authenticates the AS has verified it. Whatever is written for this event is plaintext to send
 * back in that channel. An uploaded DTLS token waits for its holder until it expires. */
/*@ requires ValidServer(server) && Readable(datagram) && \valid(work) && Writable(out);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures \result.action != ACE_DO_SERVE;
    ensures refusal: \result.status != ACE_OK ==> NoNewRights{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_receive_upload(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                                ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
    ACE_CHECK_IF_STRICT;

/* Takes a datagram as ace_rs_receive does, for a stack with blocks. The core takes its own two resources whole, so a protected
 * request for one that has inner Block options ends with ACE_DO_GATHER, and not with 4.02. Answer each
 * block with ace_rs_protect, and pass the whole request to ace_rs_receive_whole. */
/*@ requires ValidServer(server) && Readable(datagram) && \valid(work) && Writable(out);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures access: \result.action == ACE_DO_SERVE ==> \result.secured != 0 &&
      Access(ACE_OK, &server->rs, now, \result.slot, \result.request.code,
             \result.path.data, \result.path.size);
    ensures refusal: \result.status != ACE_OK ==> NoNewRights{Pre, Post}(&server->rs);
    ensures authentic: \result.action == ACE_DO_SERVE && Disjoint{Pre}(server, work, datagram) ==>
      \let context = server->contexts + \result.slot; IsMessage(Octets{Pre}(datagram)) && Routed(\result) &&
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER_IN(datagram), CONTENTS(\result.request)) &&
      FirstSeen{Pre, Post}(context, SequenceIn(OptionsIn(BodyOf(Octets{Pre}(datagram)))));
    ensures remembers: (\result.action == ACE_DO_SERVE || \result.path.size == 0) && Disjoint{Pre}(server, work, datagram) ==>
      AllRemember{Pre, Post}(server->contexts, server->rs.capacity);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_receive_blocks(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                                ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
    ACE_CHECK;

/* Takes that request as plaintext, with the event of its last block. Whatever is written for the new
 * event is plaintext too: cut it, and pass it to ace_rs_protect. */
/*@ requires ValidServer(server) && Readable(datagram) && \valid(work) && Writable(out);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures \result.action != ACE_DO_SERVE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_receive_whole(ace_rs_server *server, int64_t now, ace_event block,
                               ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
    ACE_CHECK;

/* Protects a response to the request of an ACE_DO_GATHER event. Its type, ID and token are the caller's to set.
 * It fails if the token has gone meanwhile. */
/*@ requires ValidServer(server) && ReadableMessage(response) && Writable(out);
    assigns server->contexts[0 .. server->rs.capacity - 1], out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures live: \result.status == ACE_OK ==> \old(Live(&server->rs, now, event.slot));
*/
ace_result ace_rs_protect(ace_rs_server *server, int64_t now, ace_event event, ace_message response,
                          ace_buffer out) ACE_CHECK;

/* Goes on after an ACE_DO_PERSIST event, with the same datagram and work memory. Unless the mark was
 * `written`, the token is refused with 5.03. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures \result.action != ACE_DO_SERVE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_resume(ace_rs_server *server, int64_t now, ace_event event, bool written,
                        ace_rs_server_work *work, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Goes on after an ACE_DO_INTROSPECT event, with the same datagram and work memory; meanwhile send an
 * empty ACK, and serve others with other memory. `answer` is as for ace_rs_judge_answer, and must
 * last until the event has ended. The response is a non-confirmable one with `fresh_id`. It is
 * ACE_DO_NOTHING if the key that protected the post has gone: answer an unprotected 4.01 then. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    requires Readable(answer);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1],
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], CLAIMS(&server->rs), *work,
            out.data[0 .. out.size - 1], INDEX(&server->rs);
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures \result.action != ACE_DO_SERVE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
ace_event ace_rs_introspected(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                              ace_event event, ace_bytes answer, ace_rs_server_work *work,
                              ace_buffer out) ACE_CHECK_IF_STRICT;

/* Whether an ACE_DO_SERVE event has only one block of its request's body. Only `blockwise` lets such a request
 * through: do not act on it before you have gathered them all. The endpoint level does that for you. */
/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
bool ace_rs_is_fragment(ace_event event) ACE_CHECK;

/* Writes the protected response to an ACE_DO_SERVE event, from the code, options and payload of
 * `response`. It fails if the token has gone meanwhile. After ACE_NO_ROOM, call it again with a
 * short 5.00. */
/*@ requires ValidServer(server) && ReadableEvent(event) && ReadableMessage(response);
    requires Writable(out);
    assigns server->contexts[0 .. server->rs.capacity - 1], out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures live: \result.status == ACE_OK ==> \old(Live(&server->rs, now, event.slot));
*/
ace_result ace_rs_respond(ace_rs_server *server, int64_t now, ace_event event, ace_message response,
                          ace_buffer out) ACE_CHECK_IF_STRICT;

/* Drops expired tokens and wipes their keys. Call it at ace_rs_deadline; ace_rs_receive does so
 * too. */
/*@ requires ValidServer(server);
    assigns server->rs.counters, server->rs.slots[0 .. server->rs.capacity - 1].state,
            server->contexts[0 .. server->rs.capacity - 1],
            server->keys[0 .. server->rs.capacity - 1], ORDER(&server->rs);
    ensures ValidServer(server);
    ensures no_gain: NoNewRights{Pre, Post}(&server->rs);
    ensures spares: Tidy{Pre}(server) ==> ContextsKept{Pre, Post}(server->contexts, server->rs.capacity);
    ensures wiping: Tidy{Pre}(server) && server->contexts != \null ==> \forall integer i; 0 <= i < server->rs.capacity ==>
      (HasContext(server->rs.slots + i) ? KeysKept{Pre, Post}(server->contexts + i) : Discarded{Pre, Post}(server->contexts + i));
*/
void ace_rs_sweep(ace_rs_server *server, int64_t now);

/* A registration to observe (RFC 7641). All but `path` is private. */
typedef struct {
    ace_bytes path;
    uint32_t method;
    uint32_t slot;
    bool has_query;
    bool dtls;
    uint64_t serial;
    ace_binding binding;
} ace_observer;

/* Makes the registration for an ACE_DO_SERVE event that is answered, with ace_rs_respond, as one. Its path is
 * the configuration's own. With subtrees, or with ace_rs_reconfigure, use ace_rs_observer_in: a path that no
 * rule spells out is empty here, and its observer has no right. */
/*@ requires ReadableEvent(event) && (event.config != \null ==> ValidConfig(event.config));
    assigns \nothing;
    ensures Readable(\result.path);
*/
ace_observer ace_rs_observer(ace_event event);

/* Makes that registration with a copy of the path in `room`, which must last as long. If the path does not
 * fit, it is empty, and the observer has no right. */
/*@ requires ReadableEvent(event) && Writable(room) && room.size < ACE_FULL;
    assigns room.data[0 .. room.size - 1];
    ensures Readable(\result.path);
*/
ace_observer ace_rs_observer_in(ace_event event, ace_buffer room) ACE_CHECK;

/* Whether the observer still has its right. Ask after each sweep and each datagram; once it has
 * not, call ace_rs_notify at once. */
/*@ requires ValidServer(server) && Readable(observer.path);
    assigns \nothing;
    ensures access: \result == ACE_OK ==> Access(ACE_OK, &server->rs, now, observer.slot,
      observer.method, observer.path.data, observer.path.size);
*/
ace_status ace_rs_may_notify(const ace_rs_server *server, int64_t now, ace_observer observer)
    ACE_CHECK;

/* Writes a notification, whose type, ID, token and Observe option are the caller's to set. If the
 * observer has lost its right, it writes a 4.01 in its place (RFC 9200 section 5.10.3) and
 * returns the refusal beside that message's size: send it, and forget the observer. */
/*@ requires ValidServer(server) && Readable(observer.path) && ReadableMessage(notification);
    requires Writable(out);
    assigns server->contexts[0 .. server->rs.capacity - 1], out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures access: \result.status == ACE_OK ==> \old(Access(ACE_OK, &server->rs, now,
      observer.slot, observer.method, observer.path.data, observer.path.size));
*/
ace_result ace_rs_notify(ace_rs_server *server, int64_t now, ace_observer observer,
                         ace_message notification, ace_buffer out) ACE_CHECK_IF_STRICT;

#endif
