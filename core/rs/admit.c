/* /authz-info at packet level (RFC 9203 section 4.2, RFC 9202 section 3). */
#include "rs/server.h"

#include "base/bytes.h"
#include "cbor/item.h"

typedef struct {
    ace_status status;
    uint32_t size; /* of the 2.01 payload */
    uint64_t mark; /* what must be written first, if that is why it was not stored */
} admission;

/* Judges a posted token and, if it passes, stores it with its context. */
/*@ requires ValidServer(server) && Readable(post) && \valid(work) && Writable(out);
    assigns server->rs.counters, SLOTS(server), CONTEXTS(server), *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static admission admit(ace_rs_server *server, int64_t now, ace_bytes post, ace_rs_work *work,
                       ace_buffer out)
{
    ace_verdict verdict = ace_rs_judge(&server->rs, now, post, work);
    //@ ghost Judged:;
    uint64_t mark = ace_rs_mark_needed(&server->rs, verdict);
    ace_offer offer = ace_rs_offer(&server->rs, now, verdict, work, out);
    if (offer.status == ACE_OK)
        offer.status = ace_oscore_derive(server->contexts + offer.slot, offer.keying);
    /*@ assert admission: offer.status == ACE_OK ==> verdict.status == ACE_OK &&
          SameRights(offer.rights, verdict.rights) &&
          Judged{Pre, Judged}(verdict, &server->rs, now, NEW_CONTEXT, post); */
    admission result = {ace_rs_store(&server->rs, now, offer), offer.size, mark};
    return result;
}

/*@ requires ValidServer(server) && Readable(post) && \valid(work);
    assigns server->rs.counters, SLOTS(server), *work;
    ensures ValidServer(server) && \result.size == 0;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static admission update(ace_rs_server *server, int64_t now, uint32_t slot, ace_bytes post,
                        ace_rs_work *work)
{
    ace_verdict verdict = ace_rs_judge_update(&server->rs, now, post, work);
    //@ assert admission: Judged{Pre, Here}(verdict, &server->rs, now, UPDATE, post);
    uint64_t mark = ace_rs_mark_needed(&server->rs, verdict);
    admission result = {ace_rs_update(&server->rs, now, slot, verdict), 0, mark};
    return result;
}

bool ace_rs_is_bare_post(const ace_rs_server *server, ace_event event)
{
    ace_bytes post = event.request.payload;
    bool is_map = post.size > 0 && post.data[0] / 32 + 1 == ACE_MAP;
    return server->keys && (event.dtls || (!event.secured && !is_map));
}

/*@ requires ValidServer(server) && server->keys != \null && Readable(token) && \valid(work);
    assigns server->rs.counters, SLOTS(server), KEYS(server), *work;
    ensures ValidServer(server) && \result.size == 0;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static admission admit_bare(ace_rs_server *server, int64_t now, ace_bytes token, ace_rs_work *work)
{
    ace_selection admitted = ace_rs_dtls_admit(&server->rs, server->keys, now, token, work);
    admission result = {admitted.status, 0, admitted.mark};
    return result;
}

/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work);
    assigns server->rs.counters, SLOTS(server), CONTEXTS(server), KEYS(server), *work;
    ensures ValidServer(server) && \result.size <= ACE_MAX_MESSAGE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static admission take_token(ace_rs_server *server, int64_t now, ace_event event,
                            ace_rs_server_work *work)
{
    ace_bytes post = event.request.payload;
    admission result = {ACE_NOT_A_TOKEN, 0, 0};
    if (ace_rs_is_bare_post(server, event))
        result = admit_bare(server, now, post, &work->rules);
    else if (event.secured && !event.dtls)
        result = update(server, now, event.slot, post, &work->rules);
    else if (!event.dtls)
        result = admit(server, now, post, &work->rules, ace_room(work->message, ACE_MAX_MESSAGE));
    ace_port_wipe(ace_room(work->rules.plain, ACE_MAX_TOKEN));
    if (result.status == ACE_OK)
        ace_rs_sweep(server, now);
    return result;
}

/*@ requires Readable(payload);
    assigns \nothing;
    ensures Readable(\result.payload);
*/
static ace_reply reply_to(ace_status status, bool is_update, ace_bytes payload)
{
    if (status == ACE_OK)
        return ace_serve_reply(ACE_CREATED, payload);
    payload.size = 0;
    bool failed_update = is_update && status != ACE_NOT_STORED;
    return ace_serve_reply(ace_status_code(failed_update ? ACE_BAD_UPDATE : status), payload);
}

ace_event ace_rs_serve_post(ace_rs_server *server, int64_t now, ace_event event,
                            ace_rs_server_work *work, ace_buffer out)
{
    admission result = take_token(server, now, event, work);
    event.status = result.status;
    event.size = 0;
    if (result.status == ACE_NOT_STORED && result.mark > 0) {
        event.action = ACE_PERSIST;
        event.mark = result.mark;
        return event;
    }
    ace_bytes payload = ace_view(work->message, result.size);
    return ace_rs_send(server, event,
                       reply_to(result.status, event.secured && !event.dtls, payload), out);
}

ace_event ace_rs_resume(ace_rs_server *server, int64_t now, ace_event event, bool written,
                        ace_rs_server_work *work, ace_buffer out)
{
    ace_bytes none = {0};
    bool waiting = event.action == ACE_PERSIST;
    event.action = ACE_IGNORE;
    event.status = ACE_NOT_STORED;
    event.size = 0;
    if (!waiting || (event.secured && (event.slot >= server->rs.capacity ||
                                       server->rs.slots[event.slot].serial != event.serial)))
        return event;
    if (!written)
        return ace_rs_send(server, event, reply_to(event.status, false, none), out);
    ace_rs_mark_written(&server->rs, event.mark);
    return ace_rs_serve_post(server, now, event, work, out);
}
