/* Who sent a request, and which keys are still in use. */
#include "rs/server.h"

#include "oscore/object.h"
#include "rs/dtls.h"

void ace_rs_sweep(ace_rs_server *server, int64_t now)
{
    ace_rs_expire(&server->rs, now);
    /*@ loop invariant i <= server->rs.capacity;
        loop assigns i, CONTEXTS(server);
        loop variant server->rs.capacity - i;
    */
    for (uint32_t i = 0; i < server->rs.capacity; i++) {
        const ace_rs_slot *slot = server->rs.slots + i;
        if (server->contexts[i].alg != 0 &&
            (slot->state == ACE_SLOT_FREE || ace_slot_for_dtls(slot)))
            ace_oscore_discard(server->contexts + i);
    }
    if (ace_with(ACE_PART_DTLS) && server->keys)
        ace_rs_dtls_wipe(&server->rs, server->keys);
}

/*@ requires ValidServer(server);
    assigns server->rs.counters, SLOTS(server).state, CONTEXTS(server), KEYS(server);
    ensures ValidServer(server);
    ensures NoNewRights{Pre, Post}(&server->rs);
*/
static void sweep_if_due(ace_rs_server *server, int64_t now)
{
    if (now >= ace_rs_deadline(&server->rs))
        ace_rs_sweep(server, now);
}

/* The sender has proved that it holds the key of this slot, if it is one. */
/*@ requires ValidServer(server);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server);
    ensures ValidServer(server);
    ensures NoNewRights{Pre, Post}(&server->rs);
*/
static void confirm(ace_rs_server *server, int64_t now, uint32_t slot)
{
    if (ace_rs_confirm(&server->rs, now, slot))
        ace_rs_sweep(server, now);
}

/* Verifies a request under the context that it names. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work);
    assigns server->rs.counters, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), KEYS(server),
            *work;
    ensures ValidServer(server);
    ensures ReadableEvent(\result);
    ensures NoNewRights{Pre, Post}(&server->rs);
    ensures \result.secured != 0 ==> \result.slot < server->rs.capacity;
    ensures \result.status == ACE_OK ==> \result.secured != 0;
*/
static ace_event unprotect(ace_rs_server *server, int64_t now, ace_event event,
                           ace_rs_server_work *work)
{
    ace_oscore_option option = ace_oscore_option_read(event.request);
    event.secured = false;
    event.slot = ace_rs_find(&server->rs, now, option.kid);
    event.status = option.valid && option.has_kid ? ACE_NO_CONTEXT : ACE_BAD_OSCORE;
    if (event.status == ACE_BAD_OSCORE || event.slot == ACE_NO_SLOT)
        return event;

    event = ace_serve_verify(server->contexts + event.slot, event, work->message);
    event.serial = server->rs.slots[event.slot].serial;
    confirm(server, now, event.secured ? event.slot : ACE_NO_SLOT);
    return event;
}

ace_event ace_rs_read_request(ace_rs_server *server, int64_t now, ace_event event,
                              ace_rs_server_work *work)
{
    sweep_if_due(server, now);
    if (event.status == ACE_OK && ace_serve_has_oscore(event))
        event = unprotect(server, now, event, work);
    if (event.status == ACE_OK)
        event = ace_serve_route(event, event.secured && server->rs.config->blockwise, work->path);
    return event;
}

ace_event ace_rs_read_record(ace_rs_server *server, int64_t now, ace_channel channel,
                             ace_event event, ace_rs_server_work *work)
{
    sweep_if_due(server, now);
    event.dtls = true;
    event.secured = ace_rs_dtls_is_open(&server->rs, now, channel);
    event.slot = channel.slot;
    event.serial = channel.serial;
    confirm(server, now, event.secured ? event.slot : ACE_NO_SLOT);
    return ace_serve_route(event, server->rs.config->blockwise, work->path);
}
