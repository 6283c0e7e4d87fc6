#include "endpoint/follower_plan.h"

void ace_follow_start_by(ace_follower *state, ace_follow_query query, ace_moment by_ms)
{
    ace_follow_transfer *transfer = &state->transfers[query];
    if (transfer->fault == ACE_FOLLOW_NO_FAULT ||
        transfer->due_ms == ACE_NO_MOMENT) /* a retry keeps its pause */
        transfer->due_ms = ace_sooner(transfer->due_ms, by_ms);
}

/*@ requires \valid_read(transfer);
    assigns \nothing;
*/
static bool query_is_under_way(const ace_follow_transfer *transfer)
{
    return transfer->is_asking || transfer->resume_ms != ACE_NO_MOMENT;
}

/* Only a response to a request shows how recent it is: a notification may have been held back. */
/*@ requires \valid(state) && \valid_read(transfer);
    assigns *state;
*/
static void note_current(ace_follower *state, const ace_follow_transfer *transfer)
{
    state->was_current = true;
    if (transfer->asked_ms > state->current_ms)
        state->current_ms = transfer->asked_ms;
}

/* Some update may have been missed, so only a full list that is asked for from now on will do. */
/*@ requires \valid(state);
    assigns *state;
*/
static void lose_track(ace_follower *state)
{
    state->has_all = state->list_suffices = false;
    state->cursor.kind = ACE_LIST_NO_CURSOR;
    state->transfers[ACE_QUERY_CHANGES].due_ms = ACE_NO_MOMENT;
    state->transfers[ACE_QUERY_CHANGES].fault = ACE_FOLLOW_NO_FAULT;
}

void ace_follow_start_over(ace_follower *state, ace_moment now_ms)
{
    lose_track(state);
    state->has_digest = false;
    /* An AS whose cursors never fit is not asked without pause. */
    ace_moment start_ms = now_ms < state->may_start_over_ms ? state->may_start_over_ms : now_ms;
    state->may_start_over_ms = ace_after(start_ms, ACE_FOLLOW_RETRY_MS);
    ace_follow_start_by(state, ACE_QUERY_WATCH, start_ms);
}

void ace_follow_fail(ace_follower *state, ace_moment now_ms, ace_follow_query query, uint8_t fault)
{
    ace_follow_transfer *transfer = &state->transfers[query];
    transfer->fault = fault;
    /* The ETag will show whether a transfer that was only interrupted can go on. */
    if (fault == ACE_FOLLOW_UNANSWERED && transfer->received > 0 && transfer->etag.size > 0 &&
        query != ACE_QUERY_WATCH)
        transfer->resume_ms = ace_after(now_ms, ACE_FOLLOW_RETRY_MS);
    else
        transfer->due_ms = ace_after(now_ms, ACE_FOLLOW_RETRY_MS);
    if (query == ACE_QUERY_WATCH && fault != ACE_FOLLOW_UNANSWERED)
        state->has_digest = false;
    state->tells_store = true;
}

/*@ assigns \nothing; */
static bool same_cursor(ace_list_cursor a, ace_list_cursor b)
{
    return a.kind == b.kind && a.index == b.index;
}

/* Whether a diff's updates reach back to the one after `cursor`, and not beyond its end. */
/*@ assigns \nothing; */
static bool diff_continues(ace_list_summary diff, ace_list_cursor cursor)
{
    if (!diff.is_complete || !diff.has_diff_set || diff.cursor.kind != ACE_LIST_INDEX)
        return false;
    if (cursor.kind == ACE_LIST_NULL_CURSOR)
        return diff.cursor.index < diff.update_count;
    return cursor.kind == ACE_LIST_INDEX && diff.cursor.index >= cursor.index &&
           diff.cursor.index - cursor.index <= diff.update_count;
}

void ace_follow_settle_watch(ace_follower *state)
{
    const ace_follow_transfer *changes = &state->transfers[ACE_QUERY_CHANGES];
    if (state->source != ACE_QUERY_WATCH)
        return;
    state->transfers[ACE_QUERY_WATCH].fault = ACE_FOLLOW_NO_FAULT;
    if (state->has_all && changes->due_ms == ACE_NO_MOMENT && !query_is_under_way(changes))
        note_current(state, &state->transfers[ACE_QUERY_WATCH]);
}

/*@ requires \valid(state);
    assigns *state;
*/
static void end_watch(ace_follower *state, ace_moment now_ms, ace_list_summary news)
{
    bool is_usable = news.has_diff_set && !state->transfers[ACE_QUERY_WATCH].has_foreign_hash;
    if (state->cursor.kind == ACE_LIST_NO_CURSOR || !is_usable) {
        lose_track(state);
        if (is_usable)
            state->cursor = news.cursor;
        ace_follow_start_by(state, ACE_QUERY_LIST, now_ms);
    } else if (diff_continues(news, state->cursor) && !news.more) {
        state->cursor = news.cursor;
    } else {
        ace_follow_start_by(state, ACE_QUERY_CHANGES, now_ms);
    }
    if (state->is_suspect)
        ace_follow_start_by(state, ACE_QUERY_LIST, now_ms);
    ace_follow_settle_watch(state);
}

/* Section 9.2.3. With a cursor, the AS itself vouches that nothing is left out, also across a
 * wrap-around. */
/*@ requires \valid(state);
    assigns *state;
*/
static void end_changes(ace_follower *state, ace_moment now_ms, ace_list_summary changes)
{
    ace_list_cursor asked = state->asked_cursor;
    bool is_empty = changes.update_count == 0;
    bool is_unchanged = is_empty && !changes.more && same_cursor(changes.cursor, asked);
    bool follows = !is_empty && changes.cursor.kind == ACE_LIST_INDEX &&
                   !same_cursor(changes.cursor, asked) &&
                   (asked.kind == ACE_LIST_INDEX || diff_continues(changes, asked));
    if (!changes.has_diff_set || state->transfers[ACE_QUERY_CHANGES].has_foreign_hash ||
        (!is_unchanged && !follows)) {
        ace_follow_start_over(state, now_ms);
        return;
    }
    if (state->cursor.kind == ACE_LIST_NO_CURSOR) /* track was lost meanwhile */
        return;
    if (same_cursor(state->cursor, asked)) /* or else the watch has moved it */
        state->cursor = changes.cursor;
    if (changes.more)
        ace_follow_start_by(state, ACE_QUERY_CHANGES, now_ms);
    else if (state->has_all)
        note_current(state, &state->transfers[ACE_QUERY_CHANGES]);
}

/*@ requires \valid(state);
    assigns *state;
*/
static void end_list(ace_follower *state, ace_moment now_ms, ace_list_summary list)
{
    state->tells_end = true;
    state->has_all = state->list_suffices;
    note_current(state, &state->transfers[ACE_QUERY_LIST]);
    ace_follow_start_by(state, ACE_QUERY_LIST, ace_after(now_ms, ACE_FOLLOW_LIST_EVERY_MS));
    if (!state->list_suffices || list.cursor.kind == ACE_LIST_NO_CURSOR)
        return;
    if (state->cursor.kind == ACE_LIST_NO_CURSOR)
        state->cursor = list.cursor;
    /* This also shows the AS how far the RS has come. */
    if (!same_cursor(state->cursor, list.cursor))
        ace_follow_start_by(state, ACE_QUERY_CHANGES, now_ms);
}

/* A foreign hash in a diff calls for the list, which is a fault for as long as it has one. */
/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
static void end_list_transfer(ace_follower *state, ace_moment now_ms, ace_follow_query query)
{
    ace_follow_transfer *transfer = &state->transfers[query];
    state->tells_store = true;
    transfer->fault = ACE_FOLLOW_NO_FAULT;
    transfer->restarts = 0;
    if (query == ACE_QUERY_CHANGES) {
        end_changes(state, now_ms, transfer->reader.summary);
    } else if (transfer->has_foreign_hash) {
        lose_track(state);
        ace_follow_fail(state, now_ms, query, ACE_FOLLOW_OTHER_HASH);
    } else {
        end_list(state, now_ms, transfer->reader.summary);
    }
}

ace_follow_query ace_follow_transfer_for(uint32_t source)
{
    return source < ACE_QUERY_NOTIFICATION ? (ace_follow_query)source : ACE_QUERY_WATCH;
}

void ace_follow_end_block(ace_follower *state, ace_moment now_ms)
{
    ace_follow_query query = ace_follow_transfer_for(state->source);
    ace_follow_transfer *transfer = &state->transfers[query];
    ace_list_summary summary = transfer->reader.summary;
    state->is_reading = false;
    if (summary.is_malformed || (!state->has_more_blocks && !summary.is_complete) ||
        (query == ACE_QUERY_LIST && summary.has_diff_set)) {
        ace_follow_fail(state, now_ms, query, ACE_FOLLOW_MALFORMED);
        return;
    }
    if (query == ACE_QUERY_WATCH) {
        state->tells_store = true;
        end_watch(state, now_ms, summary);
    } else if (state->has_more_blocks) {
        transfer->resume_ms = now_ms;
    } else {
        end_list_transfer(state, now_ms, query);
    }
}

void ace_follow_rewind(ace_follow_transfer *transfer)
{
    ace_list_rewind(&transfer->reader);
    transfer->received = transfer->hash_count = 0;
    transfer->has_foreign_hash = false;
}
