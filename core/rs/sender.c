/* Who sent a request, and which keys are still in use. */
#include "rs/server.h"

#include "base/speed.h"
#include "coap/options.h"
#include "oscore/object.h"
#include "rs/dtls.h"
#include "rs/index.h"
#include "rs/table.h"

#ifdef ACE_LOGIC
#include "lemmas/intact.acsl"
#endif

/*@ predicate HasTables(ace_rs_server *s) = \valid(s) && s->rs.capacity <= ACE_MAX_SLOTS &&
      \valid(s->rs.slots + (0 .. s->rs.capacity - 1)) && \valid(s->contexts + (0 .. s->rs.capacity - 1));

    predicate Swept{A,B}(ace_rs_slot *s, ace_oscore *c) = HasContext{A}(s) ? KeysKept{A,B}(c) : Discarded{A,B}(c);
*/

/*@ requires HasTables(server) && slot < server->rs.capacity;
    assigns server->contexts[slot].alg, server->contexts[slot].sender_key[0 .. ACE_MAX_KEY - 1],
            server->contexts[slot].recipient_key[0 .. ACE_MAX_KEY - 1];
    ensures Swept{Pre, Post}(server->rs.slots + slot, server->contexts + slot);
    ensures \forall integer j; j != slot ==> KeysKept{Pre, Post}(server->contexts + j) &&
      (Wiped{Pre}(server->contexts + j) ==> Wiped(server->contexts + j));
    ensures \forall integer j; RestKept{Pre, Post}(server->contexts + j);
*/
static ACE_HOT void wipe_context(ace_rs_server *server, uint32_t slot)
{
    const ace_rs_slot *own = server->rs.slots + slot;
    if ((own->state == ACE_SLOT_FREE ||
         (ace_with(ACE_PART_DTLS) && ace_slot_profile(own) == ACE_PROFILE_COAP_DTLS)) &&
        server->contexts[slot].alg != 0)
        ace_oscore_discard(server->contexts + slot);
}

void ace_rs_wipe_slot(ace_rs_server *server, uint32_t slot)
{
    if (!ace_with(ACE_PART_DTLS) || slot >= server->rs.capacity || !server->keys)
        return;
    wipe_context(server, slot);
    ace_rs_dtls_wipe_slot(server->rs.slots + slot, server->keys + slot);
}

/*@ requires \valid_read(block + (0 .. ACE_BLOCK - 1));
    assigns \nothing;
*/
static ACE_HOT bool all_confirmed(const ace_rs_slot *block)
{
    /*@ loop invariant k <= ACE_BLOCK;
        loop assigns k;
        loop variant ACE_BLOCK - k;
    */
    ACE_UNROLL
    for (uint32_t k = 0; k < ACE_BLOCK; k++) {
        if (block[k].state != ACE_SLOT_CONFIRMED)
            return false;
    }
    return true;
}

/* A confirmed slot has nothing to wipe, unless a handshake has just taken it from OSCORE. Only a
 * `thorough` pass looks for that. */
/*@ requires HasTables(server);
    assigns CONTEXTS(server);
    ensures ContextsKept{Pre, Post}(server->contexts, server->rs.capacity);
    ensures thorough != 0 ==> \forall integer j; 0 <= j < server->rs.capacity ==>
      Swept{Pre, Post}(server->rs.slots + j, server->contexts + j);
*/
static ACE_INLINE void wipe_contexts(ace_rs_server *server, bool thorough)
{
    /*@ loop invariant i <= server->rs.capacity;
        loop invariant \forall integer j; 0 <= j < server->rs.capacity ==> RestKept{Pre, Here}(server->contexts + j);
        loop invariant \forall integer j; i <= j < server->rs.capacity ==> KeysKept{Pre, Here}(server->contexts + j);
        loop invariant \forall integer j; 0 <= j < i && HasContext(server->rs.slots + j) ==> KeysKept{Pre, Here}(server->contexts + j);
        loop invariant \forall integer j; 0 <= j < i && server->contexts[j].alg != 0 ==> KeysKept{Pre, Here}(server->contexts + j);
        loop invariant \forall integer j; 0 <= j < i && thorough != 0 && !HasContext(server->rs.slots + j) ==>
          Discarded{Pre, Here}(server->contexts + j);
        loop assigns i, CONTEXTS(server);
        loop variant server->rs.capacity - i;
    */
    for (uint32_t i = 0; i < server->rs.capacity; i++) {
        if (!thorough && ace_starts_block(i, server->rs.capacity) &&
            all_confirmed(server->rs.slots + i))
            i += ACE_BLOCK - 1;
        else
            wipe_context(server, i);
    }
}

/*@ requires ValidServer(server);
    assigns CONTEXTS(server), KEYS(server);
    ensures ValidServer(server);
    ensures Tidy{Pre}(server) ==> ContextsKept{Pre, Post}(server->contexts, server->rs.capacity);
    ensures Tidy{Pre}(server) && thorough != 0 ==> \forall integer j; 0 <= j < server->rs.capacity ==>
      Swept{Pre, Post}(server->rs.slots + j, server->contexts + j);
*/
static void wipe_unused(ace_rs_server *server, bool thorough)
{
    wipe_contexts(server, thorough);
    if (ace_with(ACE_PART_DTLS) && server->keys)
        ace_rs_dtls_wipe(&server->rs, server->keys);
}

void ace_rs_sweep(ace_rs_server *server, int64_t now)
{
    ace_rs_expire(&server->rs, now);
    if (server->contexts)
        wipe_unused(server, true);
}

void ace_rs_sweep_if_due(ace_rs_server *server, int64_t now)
{
    if (now >= ace_rs_deadline(&server->rs))
        ace_rs_sweep(server, now);
}

/*@ requires ValidServer(server);
    assigns CONTEXTS(server), KEYS(server);
    ensures ValidServer(server);
    ensures Tidy{Pre}(server) ==> WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
*/
static void wipe_both(ace_rs_server *server, uint32_t slot)
{
    if (slot < server->rs.capacity)
        wipe_context(server, slot);
    ace_rs_wipe_slot(server, slot);
}

/* With an index, the slots that have given way to this one are known: its holder's, and the one evicted. */
/*@ requires ValidServer(server) && slot < server->rs.capacity;
    assigns CONTEXTS(server), KEYS(server);
    ensures ValidServer(server);
    ensures Tidy{Pre}(server) ==> WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
*/
static void wipe_displaced(ace_rs_server *server, uint32_t slot)
{
    const ace_rs *rs = &server->rs;
    int64_t high = rs->slots[slot].holder.high;
    wipe_both(server, rs->order.evicted);
    /*@ loop invariant i <= rs->capacity && ValidServer(server);
        loop invariant Tidy{Pre}(server) ==> WindowsKept{Pre, Here}(server->contexts, server->rs.capacity);
        loop assigns i, CONTEXTS(server), KEYS(server);
        loop variant rs->capacity - i;
    */
    for (uint32_t i = ace_rs_skip_others(rs, 0, high); i < rs->capacity;
         i = ace_rs_skip_others(rs, i + 1, high))
        wipe_both(server, i);
}

/* The sender has proved that it holds the key of this slot, if it is one. */
/*@ requires ValidServer(server);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            ORDER(&server->rs);
    ensures ValidServer(server);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures Tidy{Pre}(server) ==> WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
*/
static void confirm(ace_rs_server *server, int64_t now, uint32_t slot, ace_profile_id profile)
{
    if (!ace_rs_confirm(&server->rs, now, slot))
        return;
    if (ace_rs_has_index(&server->rs) && profile == ACE_PROFILE_COAP_OSCORE &&
        slot < server->rs.capacity)
        wipe_displaced(server, slot);
    else
        wipe_unused(server, profile == ACE_PROFILE_COAP_DTLS);
}

/* Verifies a request under the context that it names. */
/*@ requires ValidServer(server) && \valid(exchange) && ReadableEvent(*exchange) && \valid(work);
    requires exchange->secured == 0;
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            exchange->status, exchange->secured, exchange->request, exchange->binding, exchange->slot,
            exchange->serial, work->message[0 .. ACE_MAX_MESSAGE - 1], ORDER(&server->rs);
    ensures ValidServer(server) && Underway(*exchange, server);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures authentic: exchange->secured != 0 && \old(RequestApart(server, work, exchange->request)) ==>
      \let context = server->contexts + exchange->slot;
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER(\old(exchange->request)), CONTENTS(exchange->request));
    ensures fresh: exchange->secured != 0 && Tidy{Pre}(server) && WorkBeside{Pre}(server, work) ==>
      FirstSeen{Pre, Post}(server->contexts + exchange->slot, SequenceIn(\old(Octets(exchange->request.options))));
    ensures remembers: Tidy{Pre}(server) ==> AllRemember{Pre, Post}(server->contexts, server->rs.capacity);
    ensures exchange->secured != 0 ==> BodyIn(exchange->request, &work->message[0], ACE_MAX_MESSAGE);
*/
static ACE_APART void unprotect(ace_rs_server *server, int64_t now, ace_event *exchange,
                                ace_rs_server_work *work)
{
    exchange->status = ace_options_check(exchange->request.options, ACE_AROUND);
    if (exchange->status != ACE_OK)
        return;
    ace_oscore_option option =
        ace_oscore_option_read(exchange->request.options, exchange->request.payload.size);
    uint32_t slot = ace_rs_find(&server->rs, now, option.kid);
    exchange->slot = slot;
    exchange->status = option.valid && option.has_kid ? ACE_NO_CONTEXT : ACE_BAD_OSCORE;
    if (exchange->status == ACE_BAD_OSCORE || slot == ACE_NO_SLOT)
        return;

    exchange->serial = server->rs.slots[slot].serial;
    ace_serve_verify(server->contexts + slot, exchange, work->message);
    //@ ghost Verified:;
    //@ assert AllRemember{Pre, Here}(server->contexts, server->rs.capacity);
    confirm(server, now, exchange->status == ACE_OK ? slot : ACE_NO_SLOT, ACE_PROFILE_COAP_OSCORE);
    //@ assert exchange->secured != 0 && WorkBeside{Pre}(server, work) ==> BodyIntact{Verified, Here}(exchange->request);
}

void ace_rs_read_request(ace_rs_server *server, int64_t now, ace_event *exchange,
                         ace_rs_server_work *work)
{
    ace_rs_sweep_if_due(server, now);
    //@ assert RequestApart{Pre}(server, work, exchange->request) ==> BodyIntact{Pre, Here}(exchange->request);
    if (exchange->status == ACE_OK && ace_serve_has(exchange->request.options, ACE_OPTION_OSCORE))
        unprotect(server, now, exchange, work);
    //@ ghost Opened:;
    if (exchange->status == ACE_OK)
        ace_serve_route(exchange, exchange->secured && server->rs.config->blockwise, work->path);
    //@ assert exchange->secured != 0 ==> BodyIntact{Opened, Here}(exchange->request);
}

void ace_rs_read_record(ace_rs_server *server, int64_t now, ace_dtls_session channel,
                        ace_event *exchange, ace_rs_server_work *work)
{
    ace_rs_sweep_if_due(server, now);
    bool open = ace_rs_dtls_is_open(&server->rs, now, channel);
    exchange->dtls = true;
    exchange->secured = open;
    exchange->slot = channel.slot;
    exchange->serial = channel.serial;
    confirm(server, now, open ? channel.slot : ACE_NO_SLOT, ACE_PROFILE_COAP_DTLS);
    ace_serve_route(exchange, server->rs.config->blockwise, work->path);
    //@ assert RequestApart{Pre}(server, work, exchange->request) ==> BodyIntact{Pre, Here}(exchange->request);
}
