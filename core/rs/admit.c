/* Admitting a token at packet level (RFC 9203 section 4.2, RFC 9202 section 3). */
#include "rs/server.h"

#include "base/bytes.h"
#include "cbor/item.h"

/*@ predicate Passed{A,B}(ace_verdict v, ace_rs *rs, integer now, integer use, ace_event e) =
      e.answered != 0 ? Vouched{B}(v.opening, v.timing, rs, now, use, e.answer) :
                        Judged{A,B}(v, rs, now, use, e.request.payload);
*/

/*@ requires ValidRs(rs) && ReadableEvent(event) && \valid(work);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(\result);
    ensures \result.status == ACE_OK ==> Passed{Pre, Post}(\result, rs, now, update != 0 ? UPDATE : NEW_CONTEXT, event);
*/
static ace_verdict judge_post(const ace_rs *rs, int64_t now, bool update, ace_event event,
                              ace_rs_work *work)
{
    if (ace_with(ACE_PART_REVOCATION) && event.answered)
        return ace_rs_judge_answer(rs, now, update, event.request.payload, event.answer);
    if (update)
        return ace_rs_judge_update(rs, now, event.request.payload, work);
    return ace_rs_judge(rs, now, event.request.payload, work);
}

/* Judges a posted token and, if it passes, stores it with its context. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    assigns server->rs.counters, SLOTS(server), CONTEXTS(server), *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && \result.size <= out.size;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_admission admit(ace_rs_server *server, int64_t now, ace_event event, ace_rs_work *work,
                           ace_buffer out)
{
    ace_verdict verdict = judge_post(&server->rs, now, false, event, work);
    //@ ghost Judged:;
    uint64_t mark = ace_rs_mark_needed(&server->rs, verdict);
    ace_offer offer = ace_rs_offer(&server->rs, now, verdict, work, out);
    if (offer.status == ACE_OK)
        offer.status = ace_oscore_derive(server->contexts + offer.slot, offer.keying);
    /*@ assert admission: offer.status == ACE_OK ==> verdict.status == ACE_OK &&
          SameRights(offer.rights, verdict.rights) &&
          Passed{Pre, Judged}(verdict, &server->rs, now, NEW_CONTEXT, event); */
    ace_admission result = {ace_rs_store(&server->rs, now, offer), offer.size, mark};
    return result;
}

/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work);
    assigns server->rs.counters, SLOTS(server), *work;
    ensures ValidServer(server) && \result.size == 0;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_admission update(ace_rs_server *server, int64_t now, ace_event event, ace_rs_work *work)
{
    ace_verdict verdict = judge_post(&server->rs, now, true, event, work);
    /*@ assert admission: verdict.status == ACE_OK ==>
          Passed{Pre, Here}(verdict, &server->rs, now, UPDATE, event); */
    uint64_t mark = ace_rs_mark_needed(&server->rs, verdict);
    uint32_t slot = ace_with(ACE_PART_WORKFLOW) && event.uploaded
                        ? ace_rs_find_key(&server->rs, now, verdict.rights.holder)
                        : event.slot;
    ace_admission result = {ace_rs_update(&server->rs, now, slot, verdict), 0, mark};
    return result;
}

bool ace_rs_posts_update(ace_event event)
{
    return ace_with(ACE_PART_WORKFLOW) && event.uploaded ? ace_rs_is_update(event.request.payload)
                                                         : event.secured && !event.dtls;
}

bool ace_rs_is_bare_post(const ace_rs_server *server, ace_event event)
{
    ace_bytes post = event.request.payload;
    bool is_map = post.size > 0 && post.data[0] / 32 + 1 == ACE_MAP;
    return ace_with(ACE_PART_DTLS) && server->keys && (event.dtls || (!event.secured && !is_map));
}

/*@ requires ValidServer(server) && server->keys != \null && ReadableEvent(event) && \valid(work);
    assigns server->rs.counters, SLOTS(server), KEYS(server), *work;
    ensures ValidServer(server) && \result.size == 0;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_admission admit_bare(ace_rs_server *server, int64_t now, ace_event event,
                                ace_rs_work *work)
{
    ace_bytes token = event.request.payload;
    ace_selection admitted =
        ace_with(ACE_PART_REVOCATION) && event.answered
            ? ace_rs_dtls_admit_answer(&server->rs, server->keys, now, token, event.answer, work)
            : ace_rs_dtls_admit(&server->rs, server->keys, now, token, work);
    if (admitted.status == ACE_OK && event.uploaded)
        (void)ace_rs_dtls_confirm(&server->rs, now, admitted.channel);
    ace_admission result = {admitted.status, 0, admitted.mark};
    return result;
}

ace_admission ace_rs_take_token(ace_rs_server *server, int64_t now, ace_event event,
                                ace_rs_server_work *work)
{
    ace_admission result = {ACE_NOT_A_TOKEN, 0, 0};
    if (ace_rs_is_bare_post(server, event))
        result = admit_bare(server, now, event, &work->rules);
    else if (ace_rs_posts_update(event))
        result = update(server, now, event, &work->rules);
    else if (!event.dtls)
        result = admit(server, now, event, &work->rules, ace_room(work->message, ACE_MAX_MESSAGE));
    ace_port_wipe(ace_room(work->rules.plain, ACE_MAX_TOKEN));
    if (result.status == ACE_OK)
        ace_rs_sweep(server, now);
    return result;
}
