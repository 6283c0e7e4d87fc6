#include "endpoint/rs_rechecks.h"

enum { RECHECK_FREE, RECHECK_WAITING, RECHECK_ASKED };

/* The entries from this one on have never been used. */
/*@ requires ValidParts(e);
    assigns \nothing;
    ensures \result <= e->as.tokens.count;
*/
static uint32_t recheck_extent(const ace_endpoint *e)
{
    uint64_t extent = e->state->recheck_extent;
    return extent < e->as.tokens.count ? (uint32_t)extent : e->as.tokens.count;
}

/*@ requires ValidParts(e);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes rechecked_token(const ace_endpoint *e, uint32_t number)
{
    return ace_string_get(&e->responder.pool, &e->as.tokens, number);
}

/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
static bool is_still_held(const ace_endpoint *e, uint32_t number)
{
    return ace_rs_holds(&e->server->rs, ace_now_seconds(e), rechecked_token(e, number));
}

/*@ requires ValidEndpoint(e) && Readable(token) && Readable(answer);
    assigns e->state->review_due, TOKENS(e);
    ensures ValidEndpoint(e);
*/
static ace_status judge_again(const ace_endpoint *e, ace_bytes token, ace_bytes answer)
{
    ace_status status = ace_rs_recheck(&e->server->rs, token, answer);
    if (status != ACE_OK)
        ace_endpoint_sweep(e);
    return status;
}

/*@ requires ValidParts(e) && number < e->as.tokens.count;
    assigns *e->state, RECHECKS(e);
*/
static void schedule_recheck(const ace_endpoint *e, uint32_t number)
{
    ace_recheck *entry = e->as.token_entries + number;
    entry->phase = RECHECK_WAITING;
    entry->due = ace_after(e->state->now_ms, (uint64_t)e->as.recheck_interval * 1000);
    e->state->rechecks_due = ace_sooner(e->state->rechecks_due, entry->due);
}

/* The entry of this token, or else a free one, or ACE_NOWHERE. */
/*@ requires ValidParts(e) && Readable(token);
    assigns \nothing;
*/
static uint32_t recheck_entry_for(const ace_endpoint *e, ace_bytes token)
{
    uint32_t extent = recheck_extent(e);
    uint32_t vacant = extent < e->as.tokens.count ? extent : ACE_NOWHERE;
    /*@ loop invariant i <= extent;
        loop assigns i, vacant;
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++) {
        if (e->as.token_entries[i].phase == RECHECK_FREE)
            vacant = vacant < i ? vacant : i;
        else if (ace_same(rechecked_token(e, i), token))
            return i;
    }
    return vacant;
}

/*@ requires ValidEndpoint(e);
    assigns RECHECKS(e);
*/
static void forget_ended_tokens(const ace_endpoint *e)
{
    /*@ loop invariant i <= e->as.tokens.count;
        loop assigns i, RECHECKS(e);
        loop variant e->as.tokens.count - i;
    */
    for (uint32_t i = 0; i < e->as.tokens.count; i++)
        if (e->as.token_entries[i].phase == RECHECK_WAITING && !is_still_held(e, i))
            e->as.token_entries[i].phase = RECHECK_FREE;
}

/*@ requires ValidParts(e) && Readable(token);
    assigns *e->state, OWN_BYTES(e), RECHECKS(e);
*/
static bool enter_recheck(const ace_endpoint *e, ace_bytes token)
{
    uint32_t number = recheck_entry_for(e, token);
    if (number >= e->as.tokens.count)
        return false;
    if (e->as.token_entries[number].phase == RECHECK_ASKED)
        return true;
    if (!ace_string_put(&e->responder.pool, &e->as.tokens, number, token))
        return false;
    if (number >= e->state->recheck_extent)
        e->state->recheck_extent = number + 1;
    schedule_recheck(e, number);
    return true;
}

void ace_recheck_later(const ace_endpoint *e, ace_bytes token)
{
    if (enter_recheck(e, token))
        return;
    forget_ended_tokens(e);
    if (!enter_recheck(e, token))
        judge_again(e, token, ace_view(0, 0));
}

/*@ assigns \nothing;
    ensures Chore(\result);
*/
static ace_task recheck_report(ace_status status)
{
    return (ace_task){.kind = ACE_REPORT, .event.status = status, .reason = ACE_NEWS_RECHECK};
}

/* An entry whose token has gone is freed in its next turn. */
ace_task ace_settle_recheck(const ace_endpoint *e, uint32_t number, ace_bytes answer)
{
    if (number >= e->as.tokens.count)
        return ace_plain_task(ACE_REPORT);
    schedule_recheck(e, number);
    e->state->rechecks_due = ACE_AT_ONCE;
    return recheck_report(judge_again(e, rechecked_token(e, number), answer));
}

/*@ requires ValidParts(e);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < e->as.tokens.count;
*/
static uint32_t soonest_recheck(const ace_endpoint *e)
{
    uint32_t extent = recheck_extent(e), soonest = ACE_NOWHERE;
    ace_moment due = ACE_NO_MOMENT;
    /*@ loop invariant i <= extent && (soonest == ACE_NOWHERE || soonest < i);
        loop assigns i, soonest, due;
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++) {
        const ace_recheck *entry = e->as.token_entries + i;
        if (entry->phase == RECHECK_WAITING && entry->due < due) {
            due = entry->due;
            soonest = i;
        }
    }
    return soonest;
}

/* One of the requests after those of the posts, or ACE_NOWHERE. */
/*@ requires ValidParts(e);
    assigns \nothing;
*/
static uint32_t free_recheck_request(const ace_endpoint *e)
{
    uint64_t first = (uint64_t)ace_first_post_request(e) + e->as.posts.count;
    /*@ loop assigns i;
        loop variant e->as.requests.count - i;
    */
    for (uint32_t i = ace_stored_number(first); i < e->as.requests.count; i++)
        if (ace_link_is_free(e, i))
            return i;
    return ACE_NOWHERE;
}

/* One that has waited too long for its turn counts as unanswered, so that no number of tokens prolongs
 * any of them. */
/*@ requires ValidEndpoint(e) && number < e->as.tokens.count;
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task start_recheck(const ace_endpoint *e, uint32_t number, uint32_t request)
{
    ace_recheck *entry = e->as.token_entries + number;
    bool is_held = is_still_held(e, number);
    if (is_held && e->state->now_ms >= ace_after(entry->due, ACE_AS_PATIENCE_MS))
        return ace_settle_recheck(e, number, ace_view(0, 0));
    entry->phase = is_held ? RECHECK_ASKED : RECHECK_FREE;
    if (is_held)
        ace_link_introspect(e, request, number, rechecked_token(e, number));
    return ace_plain_task(ACE_REPORT);
}

ace_task ace_recheck_next(const ace_endpoint *e)
{
    uint32_t number = soonest_recheck(e), request = free_recheck_request(e);
    ace_moment turn = number == ACE_NOWHERE
                          ? ACE_NO_MOMENT
                          : ace_after(e->as.token_entries[number].due,
                                      request == ACE_NOWHERE ? ACE_AS_PATIENCE_MS : 0);
    e->state->rechecks_due = turn;
    return number != ACE_NOWHERE && e->state->now_ms >= turn ? start_recheck(e, number, request)
                                                             : ace_plain_task(ACE_REPORT);
}
