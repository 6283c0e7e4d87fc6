/* The resource server at packet level. */
#include <acecore/rs_server.h>

#include "base/bytes.h"
#include "oscore/object.h"
#include "oscore/serve.h"

static const uint8_t authz_info_path[] = "/authz-info";
static const uint8_t default_links[] = "</authz-info>;rt=\"ace.ai\"";

#define SLOTS(server) (server)->rs.slots[0..(server)->rs.capacity - 1]
#define CONTEXTS(server) (server)->contexts[0..(server)->rs.capacity - 1]

void ace_rs_sweep(ace_rs_server *server, int64_t now)
{
    /*@ loop invariant i <= server->rs.capacity && ValidTable(&server->rs);
        loop invariant \forall integer j; 0 <= j < server->rs.capacity ==>
          server->rs.slots[j].state \in {ACE_SLOT_FREE, \at(server->rs.slots[j].state, Pre)};
        loop assigns i, SLOTS(server).state, CONTEXTS(server);
        loop variant server->rs.capacity - i;
    */
    for (uint32_t i = 0; i < server->rs.capacity; i++) {
        if (ace_rs_is_live(&server->rs, now, i))
            continue;
        server->rs.slots[i].state = ACE_SLOT_FREE;
        if (server->contexts[i].alg != 0)
            ace_oscore_discard(server->contexts + i);
    }
}

/* Judges a posted token and, if it passes, stores it with its context. */
/*@ requires ValidServer(server) && Readable(post) && \valid(work) && Writable(out);
    assigns server->rs.stamp, SLOTS(server), CONTEXTS(server), *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_result admit(ace_rs_server *server, int64_t now, ace_bytes post, ace_rs_work *work,
                        ace_buffer out)
{
    ace_verdict verdict = ace_rs_judge(server->rs.config, now, post, work);
    //@ ghost Judged:;
    ace_offer offer = ace_rs_offer(&server->rs, now, verdict, work, out);
    if (offer.status == ACE_OK)
        offer.status = ace_oscore_derive(server->contexts + offer.slot, offer.keying);
    /*@ assert admission: offer.status == ACE_OK ==> verdict.status == ACE_OK &&
          SameRights(offer.rights, verdict.rights) &&
          Judged{Pre, Judged}(verdict, server->rs.config, now, post); */
    ace_result result = {ace_rs_store(&server->rs, offer), offer.size};
    ace_port_wipe(ace_room(work->plain, ACE_MAX_TOKEN));
    return result;
}

/* Verifies a request under the context that it names. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work);
    assigns server->rs.stamp, SLOTS(server).state, SLOTS(server).used, CONTEXTS(server), *work;
    ensures ValidServer(server) && ReadableEvent(\result);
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
    if (event.secured && ace_rs_confirm(&server->rs, now, event.slot))
        ace_rs_sweep(server, now);
    return event;
}

/* The refusal that the event holds, with hints where a token would help (RFC 9200 section 5.2). */
/*@ requires ValidRs(rs) && ReadableEvent(event) && \valid(work);
    assigns *work;
    ensures Readable(\result.payload);
*/
static ace_reply refusal(const ace_rs *rs, int64_t now, ace_event event, ace_rs_server_work *work)
{
    uint32_t size = 0;
    if (event.status == ACE_NO_TOKEN || event.status == ACE_NO_CONTEXT)
        size = ace_rs_hints(rs, now, event.request.code, event.path, &work->rules,
                            ace_room(work->message, ACE_MAX_MESSAGE))
                   .size;
    return ace_serve_reply(ace_status_code(event.status), ace_view(work->message, size));
}

/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures Readable(\result.payload);
*/
static ace_reply links(const ace_rs_config *config)
{
    ace_reply reply = {ACE_CONTENT, ACE_FORMAT_LINKS, ACE_UNSET, config->links};
    if (reply.payload.size == 0)
        reply.payload = ace_view(default_links, sizeof default_links - 1);
    return reply;
}

/*@ requires ValidServer(server) && ReadableEvent(event) && Readable(reply.payload) && Writable(out);
    requires event.secured != 0 ==> event.slot < server->rs.capacity;
    assigns CONTEXTS(server), out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size && \result.action != ACE_SERVE;
    ensures \result.status == event.status;
    ensures ValidServer(server) && TableKept{Pre, Post}(&server->rs);
*/
static ace_event send(ace_rs_server *server, ace_event event, ace_reply reply, ace_buffer out)
{
    if (event.secured)
        return ace_serve_protected(server->contexts + event.slot, event, reply, out);
    return ace_serve_plain(event, reply, out);
}

/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    requires event.secured != 0 ==> event.slot < server->rs.capacity;
    assigns server->rs.stamp, SLOTS(server), CONTEXTS(server), *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures \result.action != ACE_SERVE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_event serve_authz_info(ace_rs_server *server, int64_t now, ace_event event,
                                  ace_rs_server_work *work, ace_buffer out)
{
    ace_result result = {ace_serve_check_post(event), 0};
    if (result.status == ACE_OK && event.secured)
        result.status = ACE_BAD_UPDATE;
    if (result.status == ACE_OK)
        result = admit(server, now, event.request.payload, &work->rules,
                       ace_room(work->message, ACE_MAX_MESSAGE));
    event.status = result.status;
    ace_reply reply = ace_serve_reply(ACE_CREATED, ace_view(work->message, result.size));
    if (result.status != ACE_OK)
        reply = ace_serve_reply(ace_status_code(result.status), ace_view(work->message, 0));
    return send(server, event, reply, out);
}

/* Serves a request that has a path, or is refused already. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    requires event.secured != 0 ==> event.slot < server->rs.capacity;
    assigns server->rs.stamp, SLOTS(server), CONTEXTS(server), *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures access: \result.action == ACE_SERVE ==> \result.secured != 0 &&
      Access(ACE_OK, &server->rs, now, \result.slot, \result.request.code,
             \result.path.data, \result.path.size);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_event dispatch(ace_rs_server *server, int64_t now, ace_event event,
                          ace_rs_server_work *work, ace_buffer out)
{
    event.size = 0;
    if (event.status == ACE_OK) {
        if (ace_same(event.path, ace_view(authz_info_path, sizeof authz_info_path - 1)))
            return serve_authz_info(server, now, event, work, out);
        if (ace_serve_is_discovery(event)) {
            event.status = ace_serve_check_discovery(event);
            if (event.status == ACE_OK)
                return send(server, event, links(server->rs.config), out);
        } else {
            uint32_t slot = event.secured ? event.slot : ACE_NO_SLOT;
            event.status = ace_rs_authorize(&server->rs, now, slot, event.request.code, event.path);
            if (event.status == ACE_OK)
                return event;
        }
    }
    return send(server, event, refusal(&server->rs, now, event, work), out);
}

ace_event ace_rs_receive(ace_rs_server *server, int64_t now, uint16_t fresh_id, ace_bytes datagram,
                         ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = ace_serve_screen(fresh_id, datagram, out);
    if (event.action != ACE_SERVE)
        return event;
    if (event.status == ACE_OK && ace_serve_has_oscore(event))
        event = unprotect(server, now, event, work);
    if (event.status == ACE_OK)
        event = ace_serve_route(event, work->path);
    return dispatch(server, now, event, work, out);
}

ace_result ace_rs_respond(ace_rs_server *server, int64_t now, ace_event event, ace_message response,
                          ace_buffer out)
{
    ace_result result = {ACE_NO_TOKEN, 0};
    if (event.action != ACE_SERVE || !ace_rs_is_live(&server->rs, now, event.slot) ||
        server->rs.slots[event.slot].serial != event.serial)
        return result;
    ace_protected sent = ace_oscore_protect_response(server->contexts + event.slot, event.binding,
                                                     ace_serve_address(event, response), out);
    if (sent.status == ACE_EXHAUSTED) /* RFC 9203 section 6 */
        ace_oscore_discard(server->contexts + event.slot);
    result.status = sent.status;
    result.size = sent.size;
    return result;
}
