/* Admitting a token at packet level (RFC 9203 section 4.2, RFC 9202 section 3). */
#include "rs/server.h"

#include "base/bytes.h"
#include "cbor/item.h"
#include "rs/judge.h"
#include "rs/kept.h"
#include "rs/table.h"

static const uint8_t updated_query[] = ACE_UPDATED_RIGHTS;

/*@ predicate Passed{A,B}(ace_verdict v, ace_rs *rs, integer now, integer use, ace_event e) =
      With(ACE_PART_REVOCATION) && e.answered != 0 ? Vouched{B}(v.opening, v.timing, rs, now, use, e.answer) :
                        Judged{A,B}(v, rs, now, use, e.request.payload);
*/

/*@ requires ValidRs(rs) && \valid_read(exchange) && ReadableEvent(*exchange) && \valid(work);
    requires \valid(ruling) && Blank(*ruling) && use <= ACE_FOR_UPDATE;
    assigns *ruling, work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(*ruling) && (ruling->status == ACE_OK ==> Readable(ruling->opening.claims));
    ensures ruling->status == ACE_OK ==> Passed{Pre, Post}(*ruling, rs, now, use, *exchange);
*/
static void judge_post(const ace_rs *rs, int64_t now, uint32_t use, const ace_event *exchange,
                       ace_rs_work *work, ace_verdict *ruling)
{
    if (ace_with(ACE_PART_REVOCATION) && exchange->answered)
        ace_rs_rule_on_answer(rs, now, use, exchange->request.payload, exchange->answer, ruling);
    else
        ace_rs_rule_on(rs, now, use, exchange->request.payload, work, ruling);
}

/* Its copy of the verdict leaves the stack before the keys are derived. */
/*@ requires ValidRs(rs) && \valid_read(ruling) && ReadableVerdict(*ruling) && \valid(work);
    assigns *work;
    ensures \result.size <= ACE_MAX_MESSAGE && ReadableKeying(\result.keying);
    ensures \result.status == ACE_OK ==> ruling->status == ACE_OK && \result.slot < rs->capacity &&
      SameRights(\result.rights, ruling->rights);
*/
static ACE_APART ace_offer make_offer(const ace_rs *rs, int64_t now, const ace_verdict *ruling,
                                      ace_rs_server_work *work)
{
    return ace_rs_offer(rs, now, *ruling, &work->rules, ace_room(work->message, ACE_MAX_MESSAGE));
}

/* Stores a token that passed, with its context. */
/*@ requires ValidServer(server) && \valid_read(ruling) && ReadableVerdict(*ruling) && \valid(work);
    assigns server->rs.counters, STORED(server), *work;
    ensures ValidServer(server) && \result.size <= ACE_MAX_MESSAGE;
    ensures refusal:   \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures admission: \result.status == ACE_OK ==> ruling->status == ACE_OK;
*/
static ACE_APART ace_result admit(ace_rs_server *server, int64_t now, const ace_verdict *ruling,
                                  ace_rs_server_work *work)
{
    ace_offer offer = make_offer(&server->rs, now, ruling, work);
    if (offer.status == ACE_OK)
        offer.status = ace_oscore_derive(server->contexts + offer.slot, offer.keying);
    //@ assert admission: offer.status == ACE_OK ==> SameRights(offer.rights, ruling->rights);
    ace_result result = {ace_rs_store(&server->rs, now, offer), offer.size};
    if (result.status != ACE_OK)
        return result;
    ace_kept_commit(&server->rs, offer.slot);
    ace_rs_wipe_slot(server, offer.slot);
    return result;
}

/*@ requires ValidServer(server) && \valid_read(exchange) && \valid_read(ruling);
    assigns server->rs.counters, STORED(server);
    ensures ValidServer(server);
    ensures refusal:   \result != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures admission: \result == ACE_OK ==> ruling->status == ACE_OK;
*/
static ACE_APART ace_status update(ace_rs_server *server, int64_t now, const ace_event *exchange,
                                   const ace_verdict *ruling)
{
    uint32_t slot = ace_with(ACE_PART_WORKFLOW) && exchange->uploaded
                        ? ace_rs_find_key(&server->rs, now, ruling->rights.holder)
                        : exchange->slot;
    ace_status status = ace_rs_update(&server->rs, now, slot, *ruling);
    if (status != ACE_OK)
        return status;
    ace_kept_commit(&server->rs, slot);
    ace_rs_sweep(server, now);
    return status;
}

/* The OSCORE profile's post. */
/*@ requires ValidServer(server) && \valid_read(exchange) && ReadableEvent(*exchange) && \valid(work);
    assigns server->rs.counters, STORED(server), *work;
    ensures ValidServer(server) && \result.size <= ACE_MAX_MESSAGE;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ACE_APART ace_admission take_map(ace_rs_server *server, int64_t now,
                                        const ace_event *exchange, ace_rs_server_work *work)
{
    uint32_t use = ace_rs_posts_update(exchange) ? ACE_FOR_UPDATE : ACE_FOR_NEW_CONTEXT;
    ace_verdict verdict = {0};
    judge_post(&server->rs, now, use, exchange, &work->rules, &verdict);
    /*@ assert admission: verdict.status == ACE_OK ==>
          Passed{Pre, Here}(verdict, &server->rs, now, use, *exchange); */
    uint64_t mark =
        ace_rs_note(&server->rs, verdict.status, verdict.rights.number, verdict.timing.far_off);
    if (verdict.status == ACE_OK)
        ace_kept_stage(&server->rs, verdict.opening.claims, verdict.opening.outer,
                       verdict.opening.trust);
    ace_result stored = {ACE_OK, 0};
    if (use == ACE_FOR_UPDATE)
        stored.status = update(server, now, exchange, &verdict);
    else
        stored = admit(server, now, &verdict, work);
    //@ assert admission: stored.status == ACE_OK ==> verdict.status == ACE_OK;
    ace_admission result = {stored.status, stored.size, mark};
    return result;
}

bool ace_rs_posts_update(const ace_event *exchange)
{
    if (ace_with(ACE_PART_WORKFLOW) && exchange->uploaded)
        return ace_rs_is_update(exchange->request.payload);
    return exchange->secured && !exchange->dtls;
}

bool ace_rs_is_bare_post(const ace_rs_server *server, const ace_event *exchange)
{
    ace_bytes post = exchange->request.payload;
    bool is_map = post.size > 0 && post.data[0] / 32 + 1 == ACE_MAP;
    return ace_with(ACE_PART_DTLS) && server->keys &&
           (exchange->dtls || (!exchange->secured && !is_map));
}

/*@ requires Readable(options);
    assigns \nothing;
*/
static bool says_updated(ace_bytes options)
{
    return ace_same(ace_option_find(options, ACE_OPTION_URI_QUERY).value,
                    ace_view(updated_query, sizeof updated_query - 1));
}

/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && \valid_read(exchange) && ReadableEvent(*exchange);
    requires \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], CLAIMS(rs), *work,
            INDEX(rs);
    ensures ValidTable(rs);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(rs);
*/
static ace_dtls_result select_bare(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                   const ace_event *exchange, ace_rs_work *work)
{
    ace_bytes token = exchange->request.payload;
    bool answered = ace_with(ACE_PART_REVOCATION) && exchange->answered;
    ace_bytes answer = ace_view(exchange->answer.data, answered ? exchange->answer.size : 0);
    if (ace_with(ACE_PART_WORKFLOW) && exchange->uploaded && (!answered || answer.size > 0))
        return ace_rs_dtls_admit_upload(rs, keys, now, says_updated(exchange->request.options),
                                        token, answer, work);
    if (answered)
        return ace_rs_dtls_admit_answer(rs, keys, now, token, answer, work);
    return ace_rs_dtls_admit(rs, keys, now, token, work);
}

/* The DTLS profile's post. */
/*@ requires ValidServer(server) && server->keys != \null && \valid(work);
    requires \valid_read(exchange) && ReadableEvent(*exchange);
    assigns server->rs.counters, STORED(server), *work;
    ensures ValidServer(server) && \result.size == 0;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ACE_APART ace_admission take_bare(ace_rs_server *server, int64_t now,
                                         const ace_event *exchange, ace_rs_server_work *work)
{
    ace_dtls_result admitted = select_bare(&server->rs, server->keys, now, exchange, &work->rules);
    if (admitted.status == ACE_OK && exchange->uploaded)
        ace_rs_sweep(server, now);
    else if (admitted.status == ACE_OK)
        ace_rs_wipe_slot(server, admitted.channel.slot);
    ace_admission result = {admitted.status, 0, admitted.mark};
    return result;
}

ace_admission ace_rs_take_token(ace_rs_server *server, int64_t now, const ace_event *exchange,
                                ace_rs_server_work *work)
{
    ace_admission result = {ACE_NOT_A_TOKEN, 0, 0};
    if (ace_rs_is_bare_post(server, exchange))
        result = take_bare(server, now, exchange, work);
    else if (!exchange->dtls)
        result = take_map(server, now, exchange, work);
    if (result.status == ACE_OK)
        ace_rs_sweep_if_due(server, now);
    ace_port_wipe(ace_room(work->rules.plain, ACE_MAX_TOKEN));
    return result;
}
