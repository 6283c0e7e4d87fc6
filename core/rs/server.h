/* What the files of the packet level share. `exchange` is as in oscore/serve.h. */
#ifndef ACE_RS_SERVER_H
#define ACE_RS_SERVER_H

#include <acecore/rs_server.h>

#include "oscore/serve.h"

#define SLOTS(server) (server)->rs.slots[0..(server)->rs.capacity - 1]
#define CONTEXTS(server) (server)->contexts[0..(server)->rs.capacity - 1]
#define KEYS(server) (server)->keys[0..(server)->rs.capacity - 1]
#define READING(work) (work)->message[0..(ACE_MAX_MESSAGE - 1)], (work)->path[0..(ACE_MAX_PATH - 1)]
#define STORED(server)                                                                             \
    SLOTS(server), INDEX(&(server)->rs), CONTEXTS(server), KEYS(server), CLAIMS(&(server)->rs)

/*@ predicate Underway(ace_event e, ace_rs_server *server) =
      ReadableEvent(e) && (e.secured != 0 ==> e.slot < server->rs.capacity);

    predicate BodyIntact{A,B}(ace_message m) = Intact{A,B}(m.options) && Intact{A,B}(m.payload);
    predicate BodyKept{A,B}(ace_message m) = Octets{B}(m.options) == Octets{A}(m.options) && Octets{B}(m.payload) == Octets{A}(m.payload);

    predicate RequestApart(ace_rs_server *server, ace_rs_server_work *work, ace_message m) =
      Disjoint(server, work, m.options) && Disjoint(server, work, m.payload);
*/

/* The key that protected a request is still in its slot. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 ==> Live(rs, now, slot);
*/
bool ace_rs_still_there(const ace_rs *rs, int64_t now, uint32_t slot, uint64_t serial);

/*@ requires ValidServer(server);
    assigns server->rs.counters, SLOTS(server).state, CONTEXTS(server), KEYS(server), ORDER(&server->rs);
    ensures ValidServer(server);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures spares: Tidy{Pre}(server) ==> ContextsKept{Pre, Post}(server->contexts, server->rs.capacity);
*/
void ace_rs_sweep_if_due(ace_rs_server *server, int64_t now);

/* Takes a request up to its path. */
/*@ requires ValidServer(server) && \valid(exchange) && ReadableEvent(*exchange);
    requires exchange->secured == 0 && \valid(work);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            exchange->status, exchange->secured, exchange->request, exchange->binding, exchange->slot,
            exchange->serial, exchange->path, READING(work), ORDER(&server->rs);
    ensures ValidServer(server) && Underway(*exchange, server);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures authentic: exchange->secured != 0 && \old(RequestApart(server, work, exchange->request)) ==>
      \let context = server->contexts + exchange->slot;
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER(\old(exchange->request)), CONTENTS(exchange->request));
    ensures fresh: exchange->secured != 0 && \old(RequestApart(server, work, exchange->request)) ==>
      FirstSeen{Pre, Post}(server->contexts + exchange->slot, SequenceIn(\old(Octets(exchange->request.options))));
    ensures remembers: Tidy{Pre}(server) ==> AllRemember{Pre, Post}(server->contexts, server->rs.capacity);
    ensures path: exchange->secured != 0 && exchange->status == ACE_OK ==> Routed(*exchange);
*/
void ace_rs_read_request(ace_rs_server *server, int64_t now, ace_event *exchange,
                         ace_rs_server_work *work);

/* The same for a request in a DTLS session. One whose token has gone counts as unprotected. */
/*@ requires ValidServer(server) && \valid(exchange) && ReadableEvent(*exchange) && \valid(work);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            exchange->status, exchange->secured, exchange->dtls, exchange->slot, exchange->serial,
            exchange->path, READING(work), ORDER(&server->rs);
    ensures ValidServer(server) && Underway(*exchange, server);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures exchange->slot == channel.slot && exchange->serial == channel.serial;
    ensures session: exchange->secured != 0 ==> ForDtls(server->rs.slots + channel.slot) &&
      server->rs.slots[channel.slot].serial == channel.serial;
    ensures path: \old(RequestApart(server, work, exchange->request)) ==> Routed(*exchange) && BodyKept{Pre, Post}(exchange->request);
*/
void ace_rs_read_record(ace_rs_server *server, int64_t now, ace_dtls_session channel,
                        ace_event *exchange, ace_rs_server_work *work);

/* Wipes the keys in a slot that has no token of their profile. */
/*@ requires ValidServer(server);
    assigns CONTEXTS(server), KEYS(server);
    ensures ValidServer(server);
    ensures Tidy{Pre}(server) ==> WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
*/
void ace_rs_wipe_slot(ace_rs_server *server, uint32_t slot);

/* Whether a POST to /authz-info is the DTLS profile's: a bare token, where OSCORE's is a map. */
/*@ requires \valid_read(server) && \valid_read(exchange) && ReadableEvent(*exchange);
    assigns \nothing;
    ensures \result != 0 ==> server->keys != \null;
*/
ACE_INLINE bool ace_rs_is_bare_post(const ace_rs_server *server, const ace_event *exchange);

/* Whether it is the OSCORE profile's update of access rights. */
/*@ requires \valid_read(exchange) && ReadableEvent(*exchange);
    assigns \nothing;
*/
bool ace_rs_posts_update(const ace_event *exchange);

/* Writes the reply, protected if the request was, and ends the event. */
/*@ requires ValidServer(server) && \valid(exchange) && Underway(*exchange, server);
    requires Readable(reply.payload) && Writable(out);
    assigns CONTEXTS(server), exchange->action, exchange->size, out.data[0 .. out.size - 1];
    ensures exchange->size <= out.size && exchange->action != ACE_DO_SERVE;
    ensures ValidServer(server) && TableKept{Pre, Post}(&server->rs);
    ensures WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
*/
void ace_rs_send(ace_rs_server *server, ace_event *exchange, ace_reply reply, ace_buffer out);

typedef struct {
    ace_status status;
    uint32_t size; /* of the 2.01 payload */
    uint64_t mark; /* what must be written first, if that is why it was not stored */
} ace_admission;

/* Judges a posted token and, if it passes, stores it. The 2.01 payload is in work->message. */
/*@ requires ValidServer(server) && \valid_read(exchange) && ReadableEvent(*exchange) && \valid(work);
    assigns server->rs.counters, STORED(server), *work;
    ensures ValidServer(server) && \result.size <= ACE_MAX_MESSAGE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures wiping: Zeroed(&work->rules.plain[0], ACE_MAX_TOKEN);
*/
ace_admission ace_rs_take_token(ace_rs_server *server, int64_t now, const ace_event *exchange,
                                ace_rs_server_work *work);

/* Serves a POST to /authz-info. */
/*@ requires ValidServer(server) && \valid(exchange) && Underway(*exchange, server);
    requires \valid(work) && Writable(out);
    assigns server->rs.counters, STORED(server), exchange->action,
            exchange->status, exchange->size, exchange->mark, exchange->token, *work,
            out.data[0 .. out.size - 1];
    ensures ValidServer(server) && exchange->size <= out.size && exchange->action != ACE_DO_SERVE;
    ensures refusal: exchange->status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
void ace_rs_serve_post(ace_rs_server *server, int64_t now, ace_event *exchange,
                       ace_rs_server_work *work, ace_buffer out);

#endif
