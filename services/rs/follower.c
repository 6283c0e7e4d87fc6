#include "follower.h"

#include <acecore/port.h>

#define NEVER INT64_MAX

/* The watch asks for a few updates, since one notification may stand for several. It also asks to be
 * notified within TRL_SILENCE_MS, news or not, which costs the AS less than a registration. */
static const ace_bytes latest_updates = ACE_LITERAL("diff=4");
static const ace_bytes regularly = ACE_LITERAL("c.pmax=7");
static const ace_bytes all_updates = ACE_LITERAL("diff=0");
static const uint8_t cursor_prefix[] = "cursor=";

enum { PREFIX_SIZE = sizeof cursor_prefix - 1, MOST_DIGITS = 20 };
enum { SMALLEST_BLOCK = 16, LARGEST_EXPONENT = 6, BLOCK_NUMBERS = 1 << 20 }; /* RFC 7959 */
enum { OBSERVE_NUMBERS = 1 << 24 };

static int64_t sooner(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static void start_by(trl_follower *follower, trl_query query, int64_t by_ms)
{
    trl_transfer *transfer = &follower->transfers[query];
    if (transfer->fault == TRL_NO_FAULT || transfer->due_ms == NEVER) /* a retry keeps its pause */
        transfer->due_ms = sooner(transfer->due_ms, by_ms);
}

void trl_follower_want_list(trl_follower *follower, int64_t by_ms)
{
    start_by(follower, TRL_LIST, by_ms);
}

void trl_follower_start(trl_follower *follower, int64_t now_ms, uint32_t grace)
{
    *follower = (trl_follower){.grace_ms = (int64_t)grace * 1000, .current_ms = now_ms};
    for (uint32_t i = 0; i < TRL_NOTIFICATION; i++)
        follower->transfers[i].due_ms = follower->transfers[i].resume_ms = NEVER;
    follower->transfers[TRL_WATCH].due_ms = now_ms;
}

static bool is_under_way(const trl_transfer *transfer)
{
    return transfer->is_asking || transfer->resume_ms != NEVER;
}

/* Only a response to a request shows how recent it is: a notification may have been held back. */
static void note_current(trl_follower *follower, const trl_transfer *transfer)
{
    follower->was_current = true;
    if (transfer->asked_ms > follower->current_ms)
        follower->current_ms = transfer->asked_ms;
}

/* Some update may have been missed, so only a full list that is asked for from now on will do. */
static void lose_track(trl_follower *follower)
{
    follower->has_all = follower->list_suffices = false;
    follower->cursor.kind = TRL_NO_CURSOR;
    follower->transfers[TRL_CHANGES].due_ms = NEVER;
    follower->transfers[TRL_CHANGES].fault = TRL_NO_FAULT;
}

/* The watch goes first and calls for the list, so that its cursor covers what happens meanwhile. */
static void start_over(trl_follower *follower, int64_t now_ms)
{
    lose_track(follower);
    follower->has_digest = false;
    /* An AS whose cursors never fit is not asked without pause. */
    int64_t start_ms = now_ms < follower->may_start_over_ms ? follower->may_start_over_ms : now_ms;
    follower->may_start_over_ms = start_ms + TRL_RETRY_MS;
    start_by(follower, TRL_WATCH, start_ms);
}

static void fail(trl_follower *follower, int64_t now_ms, trl_query query, trl_fault fault)
{
    trl_transfer *transfer = &follower->transfers[query];
    transfer->fault = fault;
    /* The ETag will show whether a transfer that was only interrupted can go on. */
    if (fault == TRL_UNANSWERED && transfer->received > 0 && transfer->etag.size > 0 &&
        query != TRL_WATCH)
        transfer->resume_ms = now_ms + TRL_RETRY_MS;
    else
        transfer->due_ms = now_ms + TRL_RETRY_MS;
    if (query == TRL_WATCH && fault != TRL_UNANSWERED)
        follower->has_digest = false;
    follower->tells_store = true;
}

static bool same_cursor(trl_cursor a, trl_cursor b)
{
    return a.kind == b.kind && a.index == b.index;
}

/* Whether a diff's updates reach back to the one after `cursor`, and not beyond its end. */
static bool continues(trl_summary diff, trl_cursor cursor)
{
    if (!diff.is_complete || !diff.has_diff_set || diff.cursor.kind != TRL_INDEX)
        return false;
    if (cursor.kind == TRL_NULL_CURSOR)
        return diff.cursor.index < diff.update_count;
    return cursor.kind == TRL_INDEX && diff.cursor.index >= cursor.index &&
           diff.cursor.index - cursor.index <= diff.update_count;
}

static void settle_watch(trl_follower *follower)
{
    const trl_transfer *changes = &follower->transfers[TRL_CHANGES];
    if (follower->source != TRL_WATCH)
        return;
    follower->transfers[TRL_WATCH].fault = TRL_NO_FAULT;
    if (follower->has_all && changes->due_ms == NEVER && !is_under_way(changes))
        note_current(follower, &follower->transfers[TRL_WATCH]);
}

static void end_watch(trl_follower *follower, int64_t now_ms, trl_summary news)
{
    bool is_usable = news.has_diff_set && !follower->transfers[TRL_WATCH].has_foreign_hash;
    if (follower->cursor.kind == TRL_NO_CURSOR || !is_usable) {
        lose_track(follower);
        if (is_usable)
            follower->cursor = news.cursor;
        start_by(follower, TRL_LIST, now_ms);
    } else if (continues(news, follower->cursor) && !news.more) {
        follower->cursor = news.cursor;
    } else {
        start_by(follower, TRL_CHANGES, now_ms);
    }
    if (follower->is_suspect)
        start_by(follower, TRL_LIST, now_ms);
    settle_watch(follower);
}

/* Section 9.2.3. With a cursor, the AS itself vouches that nothing is left out, also across a
 * wrap-around. */
static void end_changes(trl_follower *follower, int64_t now_ms, trl_summary changes)
{
    trl_cursor asked = follower->asked_cursor;
    bool is_empty = changes.update_count == 0;
    bool is_unchanged = is_empty && !changes.more && same_cursor(changes.cursor, asked);
    bool follows = !is_empty && changes.cursor.kind == TRL_INDEX &&
                   !same_cursor(changes.cursor, asked) &&
                   (asked.kind == TRL_INDEX || continues(changes, asked));
    if (!changes.has_diff_set || follower->transfers[TRL_CHANGES].has_foreign_hash ||
        (!is_unchanged && !follows)) {
        start_over(follower, now_ms);
        return;
    }
    if (follower->cursor.kind == TRL_NO_CURSOR) /* track was lost meanwhile */
        return;
    if (same_cursor(follower->cursor, asked)) /* or else the watch has moved it */
        follower->cursor = changes.cursor;
    if (changes.more)
        start_by(follower, TRL_CHANGES, now_ms);
    else if (follower->has_all)
        note_current(follower, &follower->transfers[TRL_CHANGES]);
}

static void end_list(trl_follower *follower, int64_t now_ms, trl_summary list)
{
    follower->tells_end = true;
    follower->has_all = follower->list_suffices;
    note_current(follower, &follower->transfers[TRL_LIST]);
    start_by(follower, TRL_LIST, now_ms + TRL_LIST_EVERY_MS);
    if (!follower->list_suffices || list.cursor.kind == TRL_NO_CURSOR)
        return;
    if (follower->cursor.kind == TRL_NO_CURSOR)
        follower->cursor = list.cursor;
    /* This also shows the AS how far the RS has come. */
    if (!same_cursor(follower->cursor, list.cursor))
        start_by(follower, TRL_CHANGES, now_ms);
}

/* A foreign hash in a diff calls for the list, which is a fault for as long as it has one. */
static void end_transfer(trl_follower *follower, int64_t now_ms, trl_query query)
{
    trl_transfer *transfer = &follower->transfers[query];
    follower->tells_store = true;
    transfer->fault = TRL_NO_FAULT;
    transfer->restarts = 0;
    if (query == TRL_CHANGES) {
        end_changes(follower, now_ms, transfer->reader.summary);
    } else if (transfer->has_foreign_hash) {
        lose_track(follower);
        fail(follower, now_ms, query, TRL_OTHER_HASH);
    } else {
        end_list(follower, now_ms, transfer->reader.summary);
    }
}

static trl_query transfer_for(trl_query source)
{
    return source == TRL_NOTIFICATION ? TRL_WATCH : source;
}

/* All hashes of the block have been passed on. */
static void end_block(trl_follower *follower, int64_t now_ms)
{
    trl_query query = transfer_for(follower->source);
    trl_transfer *transfer = &follower->transfers[query];
    trl_summary summary = transfer->reader.summary;
    follower->is_reading = false;
    if (summary.is_malformed || (!follower->has_more_blocks && !summary.is_complete) ||
        (query == TRL_LIST && summary.has_diff_set)) {
        fail(follower, now_ms, query, TRL_MALFORMED);
        return;
    }
    if (query == TRL_WATCH) {
        follower->tells_store = true;
        end_watch(follower, now_ms, summary);
    } else if (follower->has_more_blocks) {
        transfer->resume_ms = now_ms;
    } else {
        end_transfer(follower, now_ms, query);
    }
}

/* True if it differs from the one that was there. */
static bool replace_bytes(uint8_t *kept, const uint8_t *given, uint32_t size)
{
    bool differs = false;
    for (uint32_t i = 0; i < size; i++) {
        differs = differs || kept[i] != given[i];
        kept[i] = given[i];
    }
    return differs;
}

static bool replace_etag(trl_etag *kept, ace_bytes options)
{
    ace_bytes etag = ace_option_find(options, ACE_OPTION_ETAG).value;
    uint8_t size = etag.size <= sizeof kept->bytes ? (uint8_t)etag.size : 0;
    bool differs = replace_bytes(kept->bytes, etag.data, size) || kept->size != size;
    kept->size = size;
    return differs;
}

static void rewind_reader(trl_transfer *transfer)
{
    transfer->reader = (trl_reader){0};
    transfer->received = transfer->hash_count = 0;
    transfer->has_foreign_hash = false;
}

typedef struct {
    bool is_valid, more;
    uint8_t exponent;
    uint32_t offset;
} block_place;

/* RFC 7959 section 2.2. A response without Block2 is its own only block. */
static block_place place_of(ace_message response)
{
    block_place place = {!ace_option_find(response.options, ACE_OPTION_BLOCK2).found, false, 0, 0};
    int64_t value = ace_option_uint(response.options, ACE_OPTION_BLOCK2);
    if (value < 0 || value / 16 >= BLOCK_NUMBERS || value % 8 > LARGEST_EXPONENT)
        return place;
    place.exponent = (uint8_t)(value % 8);
    place.more = value / 8 % 2 == 1;
    uint32_t size = (uint32_t)SMALLEST_BLOCK << place.exponent;
    place.offset = (uint32_t)(value / 16) * size;
    place.is_valid =
        !place.more || (response.payload.size == size && value / 16 + 1 < BLOCK_NUMBERS);
    return place;
}

static void begin_block(trl_follower *follower, ace_message response, block_place place)
{
    trl_transfer *transfer = &follower->transfers[transfer_for(follower->source)];
    transfer->block_exponent = place.exponent;
    transfer->received = place.offset + (place.more ? response.payload.size : 0);
    follower->is_reading = true;
    follower->has_more_blocks = place.more;
    follower->payload = response.payload;
    follower->at = 0;
}

/* Of a response in blocks, the rest may have changed unless its ETag says otherwise. */
static bool is_news(trl_follower *follower, ace_message response, bool has_more_blocks)
{
    trl_etag *etag = &follower->transfers[TRL_WATCH].etag;
    uint8_t digest[sizeof follower->digest] = {0};
    bool was_known = follower->has_digest;
    follower->has_digest = ace_port_sha256(response.payload, digest);
    bool has_new_start = replace_bytes(follower->digest, digest, sizeof digest);
    bool has_new_rest = replace_etag(etag, response.options) || etag->size == 0;
    return !was_known || !follower->has_digest || has_new_start ||
           (has_more_blocks && has_new_rest);
}

/* An AS that was restored from a backup gives out its cursors a second time, for other updates. It
 * has then also lost the observation, so news is suspect unless it continues that. */
static void take_watch(trl_follower *follower, int64_t now_ms, ace_message response,
                       block_place place)
{
    trl_transfer *watch = &follower->transfers[TRL_WATCH];
    int64_t observe = ace_option_uint(response.options, ACE_OPTION_OBSERVE);
    follower->is_suspect =
        follower->source == TRL_WATCH &&
        (follower->observe < 0 || observe != (follower->observe + 1) % OBSERVE_NUMBERS);
    follower->observe = observe;
    if (follower->source == TRL_WATCH || watch->fault == TRL_NO_FAULT)
        watch->due_ms = sooner(now_ms + TRL_SILENCE_MS, follower->renew_ms);
    if (is_news(follower, response, place.more)) {
        rewind_reader(watch);
        begin_block(follower, response, place);
    } else {
        follower->tells_store = true;
        settle_watch(follower);
    }
}

static void restart(trl_follower *follower, int64_t now_ms, trl_query query)
{
    trl_transfer *transfer = &follower->transfers[query];
    if (transfer->restarts == TRL_MAX_RESTARTS) {
        fail(follower, now_ms, query, TRL_UNSTEADY);
        return;
    }
    transfer->restarts++;
    transfer->due_ms = now_ms;
}

/* How an AS says that a block is past the end, or that a cursor is (RFC 9770 section 6.3). */
static bool is_out_of_bounds(uint32_t code)
{
    return code == ACE_CODE(4, 0) || code == ACE_CODE(4, 2) || code == ACE_CODE(4, 8);
}

static void take_refusal(trl_follower *follower, int64_t now_ms, uint32_t code)
{
    trl_query query = transfer_for(follower->source);
    if (follower->source == TRL_NOTIFICATION) /* the observation has ended */
        start_by(follower, TRL_WATCH, now_ms + TRL_RETRY_MS);
    else if (query != TRL_WATCH && follower->transfers[query].received > 0 &&
             is_out_of_bounds(code))
        restart(follower, now_ms, query);
    else if (query == TRL_CHANGES && is_out_of_bounds(code))
        start_over(follower, now_ms);
    else
        fail(follower, now_ms, query, code == 0 ? TRL_UNANSWERED : TRL_REFUSED);
}

static void take_block(trl_follower *follower, int64_t now_ms, ace_message response,
                       block_place place)
{
    trl_query query = follower->source;
    trl_transfer *transfer = &follower->transfers[query];
    bool has_changed = replace_etag(&transfer->etag, response.options);
    if (place.offset != transfer->received || (place.offset > 0 && has_changed))
        restart(follower, now_ms, query);
    else
        begin_block(follower, response, place);
}

void trl_follower_receive(trl_follower *follower, int64_t now_ms, trl_query query,
                          ace_message response)
{
    trl_transfer *transfer = &follower->transfers[transfer_for(query)];
    if (query != TRL_NOTIFICATION) {
        if (!transfer->is_asking)
            return;
        transfer->is_asking = false;
    }
    follower->source = query;
    block_place place = place_of(response);
    bool is_watch = transfer_for(query) == TRL_WATCH;
    if (response.code != ACE_CONTENT)
        take_refusal(follower, now_ms, response.code);
    else if (!place.is_valid || (is_watch && place.offset > 0))
        fail(follower, now_ms, transfer_for(query), TRL_MALFORMED);
    else if (is_watch)
        take_watch(follower, now_ms, response, place);
    else
        take_block(follower, now_ms, response, place);
}

static trl_task task_of(trl_task_kind kind)
{
    trl_task task = {kind, TRL_WATCH, {0, 0}, 0, TRL_NO_FAULT};
    return task;
}

static trl_task next_hash(trl_follower *follower, int64_t now_ms)
{
    trl_transfer *transfer = &follower->transfers[transfer_for(follower->source)];
    trl_step step;
    do {
        step = trl_read(&transfer->reader, follower->payload, follower->at);
        follower->at = step.end;
        transfer->has_foreign_hash |= step.finding == TRL_FOREIGN_HASH;
    } while (step.finding == TRL_FOREIGN_HASH);
    if (step.finding == TRL_NO_HASH) {
        end_block(follower, now_ms);
        return task_of(TRL_IDLE);
    }
    if (step.finding == TRL_UNLISTED)
        return task_of(TRL_EXPIRED);
    transfer->hash_count++;
    trl_task task = task_of(TRL_REVOKE);
    task.hash = (ace_bytes){transfer->reader.hash, ACE_TOKEN_HASH_SIZE};
    return task;
}

static bool take_flag(bool *flag)
{
    bool was_set = *flag;
    *flag = false;
    return was_set;
}

static trl_task next_milestone(trl_follower *follower)
{
    if (take_flag(&follower->tells_begin))
        return task_of(TRL_LIST_BEGINS);
    if (!take_flag(&follower->tells_end))
        return task_of(take_flag(&follower->tells_store) ? TRL_STORE : TRL_IDLE);
    trl_task task = task_of(TRL_LIST_ENDS);
    task.count = follower->transfers[TRL_LIST].hash_count;
    return task;
}

static int64_t grace_ends_ms(const trl_follower *follower)
{
    return follower->grace_ms > 0 ? follower->current_ms + follower->grace_ms : NEVER;
}

static trl_task next_standing(trl_follower *follower, int64_t now_ms)
{
    trl_task task = task_of(TRL_FAILING);
    for (uint32_t i = 0; i < TRL_NOTIFICATION; i++)
        if (follower->transfers[i].fault != TRL_NO_FAULT)
            task.fault = follower->transfers[i].fault;
    bool is_failing = task.fault != TRL_NO_FAULT;
    if (is_failing ? !follower->is_failing : follower->was_current && !follower->is_following) {
        follower->is_failing = is_failing;
        follower->is_following = !is_failing;
        follower->was_current = !is_failing;
        return is_failing ? task : task_of(TRL_FOLLOWING);
    }
    if (follower->is_cut_off == (now_ms >= grace_ends_ms(follower)))
        return task_of(TRL_IDLE);
    follower->is_cut_off = !follower->is_cut_off;
    return task_of(follower->is_cut_off ? TRL_CUT_OFF : TRL_REJOINED);
}

static int64_t turn_ms(const trl_transfer *transfer)
{
    return transfer->is_asking            ? NEVER
           : transfer->resume_ms != NEVER ? transfer->resume_ms
                                          : transfer->due_ms;
}

static void begin_query(trl_follower *follower, int64_t now_ms, trl_query query)
{
    trl_transfer *transfer = &follower->transfers[query];
    rewind_reader(transfer);
    transfer->due_ms = NEVER;
    transfer->asked_ms = now_ms;
    if (query == TRL_WATCH) /* under a grace, two in a row may fail */
        follower->renew_ms =
            now_ms + (follower->grace_ms > 0 ? sooner(follower->grace_ms / 3, TRL_RENEWAL_MS)
                                             : TRL_RENEWAL_MS);
    else if (query == TRL_CHANGES)
        follower->asked_cursor = follower->cursor;
    else
        follower->tells_begin = follower->list_suffices = true;
}

static trl_task next_query(trl_follower *follower, int64_t now_ms)
{
    trl_task task = task_of(TRL_ASK);
    for (uint32_t i = 0; i < TRL_NOTIFICATION; i++) {
        trl_transfer *transfer = &follower->transfers[i];
        if (now_ms < turn_ms(transfer))
            continue;
        task.query = (trl_query)i;
        if (transfer->resume_ms == NEVER)
            begin_query(follower, now_ms, task.query);
        transfer->resume_ms = NEVER;
        transfer->is_asking = true;
        return task;
    }
    return task_of(TRL_IDLE);
}

trl_task trl_follower_next(trl_follower *follower, int64_t now_ms)
{
    trl_task task = follower->is_reading ? next_hash(follower, now_ms) : task_of(TRL_IDLE);
    if (task.kind == TRL_IDLE)
        task = next_milestone(follower);
    if (task.kind == TRL_IDLE)
        task = next_standing(follower, now_ms);
    return task.kind == TRL_IDLE ? next_query(follower, now_ms) : task;
}

int64_t trl_follower_deadline(const trl_follower *follower)
{
    int64_t deadline = follower->is_cut_off ? NEVER : grace_ends_ms(follower);
    for (uint32_t i = 0; i < TRL_NOTIFICATION; i++)
        deadline = sooner(deadline, turn_ms(&follower->transfers[i]));
    return deadline;
}

static ace_cursor put_cursor_parameter(ace_cursor at, uint64_t index, ace_buffer out)
{
    uint8_t text[PREFIX_SIZE + MOST_DIGITS];
    uint32_t start = sizeof text;
    do {
        text[--start] = (uint8_t)('0' + index % 10);
        index /= 10;
    } while (index > 0 && start > PREFIX_SIZE);
    start -= PREFIX_SIZE;
    for (uint32_t i = 0; i < PREFIX_SIZE; i++)
        text[start + i] = cursor_prefix[i];
    ace_bytes parameter = {text + start, (uint32_t)sizeof text - start};
    return ace_option_put(at, ACE_OPTION_URI_QUERY, parameter, out);
}

ace_cursor trl_put_query(const trl_follower *follower, trl_query query, ace_cursor at,
                         ace_buffer out)
{
    if (transfer_for(query) == TRL_WATCH)
        return ace_option_put(ace_option_put(at, ACE_OPTION_URI_QUERY, latest_updates, out),
                              ACE_OPTION_URI_QUERY, regularly, out);
    if (query == TRL_CHANGES)
        at = ace_option_put(at, ACE_OPTION_URI_QUERY, all_updates, out);
    if (query == TRL_CHANGES && follower->asked_cursor.kind == TRL_INDEX)
        at = put_cursor_parameter(at, follower->asked_cursor.index, out);
    const trl_transfer *transfer = &follower->transfers[query];
    uint32_t number = transfer->received / ((uint32_t)SMALLEST_BLOCK << transfer->block_exponent);
    return number == 0 ? at
                       : ace_option_put_uint(at, ACE_OPTION_BLOCK2,
                                             number * 16 + transfer->block_exponent, out);
}
