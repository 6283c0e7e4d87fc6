/* The follower's tasks, in the order of their urgency. */
#include "endpoint/follower_plan.h"

#include "endpoint/pool.h"

/*@ assigns \nothing;
    ensures \result.kind == kind;
*/
static ace_follow_task follow_task_of(ace_follow_task_kind kind)
{
    ace_follow_task task = {kind, ACE_QUERY_WATCH, {0, 0}, 0, ACE_FOLLOW_NO_FAULT};
    return task;
}

/* The next hash that is SHA-256's, or has left the list. */
/*@ requires \valid(transfer) && Readable(payload);
    assigns *transfer;
    ensures \result.finding == ACE_FOUND_LISTED ==> transfer->reader.hash[0] == ACE_HASH_SHA_256;
*/
static ace_list_step next_usable(ace_follow_transfer *transfer, ace_bytes payload, uint32_t from)
{
    /*@ loop assigns at, *transfer;
        loop variant payload.size - at;
    */
    for (uint32_t at = from;;) {
        ace_list_step step = ace_list_read(&transfer->reader, payload, at);
        if (step.finding != ACE_FOUND_FOREIGN)
            return step;
        transfer->has_foreign_hash = true;
        at = step.end;
    }
}

/*@ requires \valid(state) && Readable(payload);
    assigns *state;
    ensures \result.kind != ACE_FOLLOW_ASK;
    ensures \result.kind == ACE_FOLLOW_REVOKE ==> IsTokenHash(\result.hash);
*/
static ace_follow_task next_hash(ace_follower *state, ace_moment now_ms, ace_bytes payload)
{
    ace_follow_transfer *transfer = &state->transfers[ace_follow_transfer_for(state->source)];
    ace_list_step step = next_usable(transfer, payload, ace_stored_number(state->at));
    state->at = step.end;
    if (step.finding == ACE_FOUND_UNLISTED)
        return follow_task_of(ACE_FOLLOW_EXPIRED);
    if (step.finding != ACE_FOUND_LISTED) {
        ace_follow_end_block(state, now_ms);
        return follow_task_of(ACE_FOLLOW_IDLE);
    }
    if (transfer->hash_count < UINT32_MAX)
        transfer->hash_count++;
    ace_follow_task task = follow_task_of(ACE_FOLLOW_REVOKE);
    task.hash = ace_view(transfer->reader.hash, ACE_TOKEN_HASH_SIZE);
    return task;
}

/*@ requires \valid(flag);
    assigns *flag;
*/
static bool take_flag(bool *flag)
{
    bool was_set = *flag;
    *flag = false;
    return was_set;
}

/*@ requires \valid(state);
    assigns *state;
    ensures \result.kind != ACE_FOLLOW_REVOKE && \result.kind != ACE_FOLLOW_ASK;
*/
static ace_follow_task next_milestone(ace_follower *state)
{
    if (take_flag(&state->tells_begin))
        return follow_task_of(ACE_FOLLOW_LIST_BEGINS);
    if (!take_flag(&state->tells_end))
        return follow_task_of(take_flag(&state->tells_store) ? ACE_FOLLOW_STORE : ACE_FOLLOW_IDLE);
    ace_follow_task task = follow_task_of(ACE_FOLLOW_LIST_ENDS);
    task.count = ace_stored_number(state->transfers[ACE_QUERY_LIST].hash_count);
    return task;
}

/*@ requires \valid_read(state);
    assigns \nothing;
*/
static ace_moment grace_ends_ms(const ace_follower *state)
{
    return state->grace_ms > 0 ? ace_after(state->current_ms, state->grace_ms) : ACE_NO_MOMENT;
}

/*@ requires \valid_read(state);
    assigns \nothing;
*/
static ace_follow_fault any_fault(const ace_follower *state)
{
    /*@ loop invariant i <= ACE_QUERY_NOTIFICATION;
        loop assigns i;
        loop variant i;
    */
    for (uint32_t i = ACE_QUERY_NOTIFICATION; i > 0; i--) {
        if (state->transfers[i - 1].fault != ACE_FOLLOW_NO_FAULT)
            return (ace_follow_fault)state->transfers[i - 1].fault;
    }
    return ACE_FOLLOW_NO_FAULT;
}

/*@ requires \valid(state);
    assigns *state;
    ensures \result.kind != ACE_FOLLOW_REVOKE && \result.kind != ACE_FOLLOW_ASK;
*/
static ace_follow_task next_standing(ace_follower *state, ace_moment now_ms)
{
    ace_follow_task task = follow_task_of(ACE_FOLLOW_FAILING);
    task.fault = any_fault(state);
    bool is_failing = task.fault != ACE_FOLLOW_NO_FAULT;
    if (is_failing ? !state->is_failing : state->was_current && !state->is_following) {
        state->is_failing = is_failing;
        state->is_following = !is_failing;
        state->was_current = !is_failing;
        return is_failing ? task : follow_task_of(ACE_FOLLOW_CURRENT);
    }
    if (state->is_cut_off == (now_ms >= grace_ends_ms(state)))
        return follow_task_of(ACE_FOLLOW_IDLE);
    state->is_cut_off = !state->is_cut_off;
    return follow_task_of(state->is_cut_off ? ACE_FOLLOW_CUT_OFF : ACE_FOLLOW_REJOINED);
}

/*@ requires \valid_read(transfer);
    assigns \nothing;
*/
static ace_moment turn_ms(const ace_follow_transfer *transfer)
{
    return transfer->is_asking                    ? ACE_NO_MOMENT
           : transfer->resume_ms != ACE_NO_MOMENT ? transfer->resume_ms
                                                  : transfer->due_ms;
}

/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
static void begin_query(ace_follower *state, ace_moment now_ms, ace_follow_query query)
{
    ace_follow_transfer *transfer = &state->transfers[query];
    ace_follow_rewind(transfer);
    transfer->due_ms = ACE_NO_MOMENT;
    transfer->asked_ms = now_ms;
    if (query == ACE_QUERY_WATCH)
        state->renew_ms = ace_after(now_ms, state->renewal_ms);
    else if (query == ACE_QUERY_CHANGES)
        state->asked_cursor = state->cursor;
    else
        state->tells_begin = state->list_suffices = true;
}

/* The first whose turn has come by this time, or ACE_QUERY_NOTIFICATION. */
/*@ requires \valid_read(state);
    assigns \nothing;
*/
static ace_follow_query query_due(const ace_follower *state, ace_moment now_ms)
{
    if (now_ms >= turn_ms(&state->transfers[ACE_QUERY_WATCH]))
        return ACE_QUERY_WATCH;
    if (now_ms >= turn_ms(&state->transfers[ACE_QUERY_CHANGES]))
        return ACE_QUERY_CHANGES;
    return now_ms >= turn_ms(&state->transfers[ACE_QUERY_LIST]) ? ACE_QUERY_LIST
                                                                : ACE_QUERY_NOTIFICATION;
}

/*@ requires \valid(state);
    assigns *state;
    ensures \result.kind != ACE_FOLLOW_REVOKE;
    ensures \result.kind == ACE_FOLLOW_ASK ==> \result.query < ACE_QUERY_NOTIFICATION;
*/
static ace_follow_task next_query(ace_follower *state, ace_moment now_ms)
{
    ace_follow_query query = query_due(state, now_ms);
    if (query >= ACE_QUERY_NOTIFICATION)
        return follow_task_of(ACE_FOLLOW_IDLE);
    ace_follow_transfer *transfer = &state->transfers[query];
    if (transfer->resume_ms == ACE_NO_MOMENT)
        begin_query(state, now_ms, query);
    transfer->resume_ms = ACE_NO_MOMENT;
    transfer->is_asking = true;
    ace_follow_task task = follow_task_of(ACE_FOLLOW_ASK);
    task.query = query;
    return task;
}

/* What is left to do when no hash is. */
/*@ requires \valid(state);
    assigns *state;
    ensures \result.kind != ACE_FOLLOW_REVOKE;
    ensures \result.kind == ACE_FOLLOW_ASK ==> \result.query < ACE_QUERY_NOTIFICATION;
*/
static ace_follow_task next_chore(ace_follower *state, ace_moment now_ms)
{
    ace_follow_task task = next_milestone(state);
    if (task.kind == ACE_FOLLOW_IDLE)
        task = next_standing(state, now_ms);
    return task.kind == ACE_FOLLOW_IDLE ? next_query(state, now_ms) : task;
}

ace_follow_task ace_follower_next(ace_follower *follower, int64_t now_ms, ace_bytes payload)
{
    if (follower->is_reading) {
        ace_follow_task found = next_hash(follower, ace_moment_of(now_ms), payload);
        if (found.kind != ACE_FOLLOW_IDLE)
            return found;
    }
    return next_chore(follower, ace_moment_of(now_ms));
}

int64_t ace_follower_deadline(const ace_follower *follower)
{
    ace_moment deadline = follower->is_cut_off ? ACE_NO_MOMENT : grace_ends_ms(follower);
    /*@ loop invariant i <= ACE_QUERY_NOTIFICATION;
        loop assigns i, deadline;
        loop variant ACE_QUERY_NOTIFICATION - i;
    */
    for (uint32_t i = 0; i < ACE_QUERY_NOTIFICATION; i++)
        deadline = ace_sooner(deadline, turn_ms(&follower->transfers[i]));
    return ace_time_of(deadline);
}

void ace_follower_want_list(ace_follower *follower, int64_t by_ms)
{
    ace_follow_start_by(follower, ACE_QUERY_LIST, ace_moment_of(by_ms));
}

void ace_follower_start(ace_follower *follower, int64_t now_ms, uint32_t grace)
{
    ace_moment now = ace_moment_of(now_ms);
    *follower = (ace_follower){0};
    follower->grace_ms = (uint64_t)grace * 1000;
    /* Under a grace, two registrations in a row may fail. */
    follower->renewal_ms = grace > 0 && grace < 3 * ACE_FOLLOW_RENEWAL_MS / 1000
                               ? grace * 1000 / 3
                               : ACE_FOLLOW_RENEWAL_MS;
    follower->current_ms = now;
    /*@ loop invariant i <= ACE_QUERY_NOTIFICATION;
        loop assigns i, *follower;
        loop variant ACE_QUERY_NOTIFICATION - i;
    */
    for (uint32_t i = 0; i < ACE_QUERY_NOTIFICATION; i++) {
        follower->transfers[i].due_ms = i == ACE_QUERY_WATCH ? now : ACE_NO_MOMENT;
        follower->transfers[i].resume_ms = ACE_NO_MOMENT;
    }
}
