/* The follower against a simulated AS, on a simulated clock. Tokens are known by their numbers. */
#include <acecore/as_server.h>
#include <string.h>

#include "support.h"
#include <acecore/endpoint_follower.h>

#define BYTES_OF(array) ((ace_bytes){(array), sizeof(array)})
#define BUFFER_OF(array) ((ace_buffer){(array), sizeof(array)})

enum { TOKENS = 4000, MAX_N = 16, BATCH = 3, STEP_MS = 50, PATIENCE_MS = 5000, REPEAT_MS = 7000 };
enum { SECOND = 1000, MINUTE = 60 * SECOND, ROOM = 40 * 2 * TOKENS };
enum { WITH_CURSOR, WITH_DIFF, FULL_ONLY, KINDS };

typedef struct {
    bool adds;
    uint32_t first, count;
} update;

/* What a backup holds. */
typedef struct {
    bool listed[TOKENS];
    update updates[TOKENS];
    int64_t update_count;
} records;

static struct {
    int kind;
    records now;
    bool is_down, is_observed, has_no_snapshots;
    int64_t notified_count, notified_ms;
    uint32_t observe, block_size, loss_percent;
    const char *forced_body;
    uint32_t sizes[ACE_QUERY_NOTIFICATION + 1];
    uint8_t bodies[ACE_QUERY_NOTIFICATION + 1][ROOM];
} as;

static struct {
    bool revoked[TOKENS], in_list[TOKENS];
    int64_t answer_ms[ACE_QUERY_NOTIFICATION];
    bool is_lost[ACE_QUERY_NOTIFICATION];
    uint32_t asks[ACE_QUERY_NOTIFICATION], told[ACE_FOLLOW_REJOINED + 1], list_count;
    ace_follow_fault fault;
} rs;

static ace_follower follower;
static uint8_t hashes[TOKENS][ACE_TOKEN_HASH_SIZE];
static int64_t now_ms;
static uint32_t next_token, seed;

static uint32_t pick(uint32_t bound)
{
    seed = seed * 1664525 + 1013904223;
    return (seed >> 8) % bound;
}

static void change(bool adds, uint32_t first, uint32_t count)
{
    ck_assert(first + count <= TOKENS && as.now.update_count < TOKENS);
    memset(as.now.listed + first, adds, count);
    as.now.updates[as.now.update_count++] = (update){adds, first, count};
}

static uint32_t revoke_new(uint32_t count)
{
    change(true, next_token, count);
    next_token += count;
    return next_token - 1;
}

static ace_result write_list(ace_trl_answer answer, ace_buffer out)
{
    static uint8_t set[sizeof hashes];
    ace_bytes listed = {set, 0};
    for (uint32_t i = 0; i < next_token; i++) {
        memcpy(set + listed.size, hashes[i], ACE_TOKEN_HASH_SIZE);
        listed.size += as.now.listed[i] ? ACE_TOKEN_HASH_SIZE : 0;
    }
    return as.kind == WITH_CURSOR ? ace_as_write_trl_answer(answer, listed, NULL, 0, out)
                                  : ace_as_write_full_set(listed, out);
}

static ace_result write_diff(ace_trl_answer answer, ace_buffer out)
{
    ace_trl_update updates[MAX_N] = {0};
    uint32_t count = 0;
    for (int64_t i = answer.span.end - 1; i >= answer.span.first; i--, count++) {
        update each = as.now.updates[i];
        *(each.adds ? &updates[count].added : &updates[count].removed) =
            (ace_bytes){hashes[each.first], each.count * ACE_TOKEN_HASH_SIZE};
    }
    return as.kind == WITH_CURSOR ? ace_as_write_trl_answer(answer, text(""), updates, count, out)
                                  : ace_as_write_diff_set(updates, count, out);
}

/* False for a refusal. */
static bool take_snapshot(ace_follow_query query, ace_bytes options)
{
    ace_trl_request request = ace_as_trl_request((ace_event){.request.options = options});
    if (as.kind != WITH_CURSOR)
        request.cursor = ACE_TRL_ABSENT;
    if (as.kind == FULL_ONLY)
        request.diff = ACE_TRL_ABSENT;
    int64_t end = as.now.update_count;
    ace_trl_span kept = {end > MAX_N ? end - MAX_N : 0, end};
    bool is_batched = as.kind == WITH_CURSOR && query == ACE_QUERY_CHANGES;
    ace_trl_answer answer = ace_as_trl_select(request, kept, is_batched ? BATCH : MAX_N);
    ace_buffer out = BUFFER_OF(as.bodies[query]);
    ace_result made =
        answer.kind == ACE_TRL_FULL ? write_list(answer, out) : write_diff(answer, out);
    ck_assert_int_eq(made.status, ACE_OK);
    as.sizes[query] = made.size;
    return answer.kind != ACE_TRL_REFUSAL;
}

static void carry_out(ace_follow_task task)
{
    rs.told[task.kind]++;
    if (task.kind == ACE_FOLLOW_ASK) {
        ck_assert_msg(rs.answer_ms[task.query] == 0, "a query is asked twice at once");
        rs.asks[task.query]++;
        rs.is_lost[task.query] = as.is_down || pick(100) < as.loss_percent;
        rs.answer_ms[task.query] = now_ms + (rs.is_lost[task.query] ? PATIENCE_MS : 100);
    } else if (task.kind == ACE_FOLLOW_REVOKE) {
        uint32_t token = task.hash.data[1] * 256u + task.hash.data[2];
        ck_assert(same(task.hash, BYTES_OF(hashes[token])));
        rs.revoked[token] = rs.in_list[token] = true;
    } else if (task.kind == ACE_FOLLOW_LIST_BEGINS) {
        memset(rs.in_list, 0, sizeof rs.in_list);
    } else if (task.kind == ACE_FOLLOW_LIST_ENDS) {
        rs.list_count = task.count;
    } else if (task.kind == ACE_FOLLOW_FAILING) {
        rs.fault = task.fault;
    }
}

static void work_on(ace_bytes payload)
{
    for (ace_follow_task task;
         (task = ace_follower_next(&follower, now_ms, payload)).kind != ACE_FOLLOW_IDLE;)
        carry_out(task);
    ck_assert_int_gt(ace_follower_deadline(&follower), now_ms);
}

static void work(void)
{
    work_on((ace_bytes){0});
}

static void deliver(ace_follow_query query, ace_message response)
{
    ace_follower_receive(&follower, now_ms, query, response);
    work_on(response.payload);
}

/* False past the end of the body. */
static bool cut_block(ace_message *response, ace_block wanted, ace_edits *edits)
{
    if (wanted.offset == 0 && response->payload.size <= wanted.size)
        return true;
    uint8_t digest[32];
    ck_assert(ace_port_sha256(response->payload, digest));
    ace_slice slice = ace_block_slice(response->payload, wanted);
    edits->etag = (ace_edit){ACE_EDIT_SET, sizeof edits->etag.value, 0};
    memcpy(&edits->etag.value, digest, sizeof edits->etag.value);
    edits->block2 = ace_block_edit(slice.block);
    response->payload = slice.payload;
    return slice.payload.size > 0;
}

static void answer(ace_follow_query query)
{
    uint8_t asked[ACE_FOLLOW_OPTIONS_SIZE], options[ACE_EDITS_GROWTH];
    ace_bytes request = {
        asked, ace_follower_put_query(&follower, query, (ace_cursor){0}, BUFFER_OF(asked)).size};
    ace_block wanted = ace_block_at_most(ace_blocks_read(request).block2, as.block_size);
    bool stands = (wanted.offset > 0 && !as.has_no_snapshots && as.sizes[query] > 0) ||
                  take_snapshot(query, request);
    ace_message response = {.code = ACE_CONTENT, .payload = {as.bodies[query], as.sizes[query]}};
    if (as.forced_body)
        response.payload = unhex(as.forced_body);
    ace_edits edits = {0};
    if (!stands || !cut_block(&response, wanted, &edits))
        response = (ace_message){.code = ACE_CODE_BAD_REQUEST};
    if (query == ACE_QUERY_WATCH || query == ACE_QUERY_NOTIFICATION) {
        edits.observe = ace_edit_number(++as.observe);
        as.is_observed = true;
        as.notified_count = as.now.update_count;
        as.notified_ms = now_ms;
    }
    ace_parsed edited = ace_edits_apply(edits, response, BUFFER_OF(options));
    assert_status(edited.status, ACE_OK);
    deliver(query, edited.message);
}

static void pass(int32_t span_ms)
{
    for (int64_t end_ms = now_ms + span_ms; now_ms < end_ms;) {
        now_ms += STEP_MS;
        for (ace_follow_query query = 0; query < ACE_QUERY_NOTIFICATION; query++) {
            if (rs.answer_ms[query] == 0 || now_ms < rs.answer_ms[query])
                continue;
            rs.answer_ms[query] = 0;
            if (rs.is_lost[query] || as.is_down)
                deliver(query, (ace_message){0});
            else
                answer(query);
        }
        bool is_due = as.notified_count != as.now.update_count ||
                      (as.kind == WITH_CURSOR && now_ms >= as.notified_ms + REPEAT_MS);
        if (as.is_observed && !as.is_down && is_due && pick(100) >= as.loss_percent)
            answer(ACE_QUERY_NOTIFICATION);
        if (now_ms >= ace_follower_deadline(&follower))
            work();
    }
}

static void restart_as(const records *from)
{
    as.now = *from;
    as.is_observed = false;
    as.observe = 0;
    memset(as.sizes, 0, sizeof as.sizes);
}

static void start(int kind, uint32_t listed, uint32_t grace)
{
    for (uint32_t i = 0; i < TOKENS; i++)
        memcpy(hashes[i], (uint8_t[]){1, (uint8_t)(i / 256), (uint8_t)i}, 3);
    as.kind = kind;
    as.block_size = ACE_MAX_BLOCK;
    if (listed > 0)
        revoke_new(listed);
    ace_follower_start(&follower, now_ms, grace);
    work();
}

static bool has_all(void)
{
    for (uint32_t i = 0; i < next_token; i++)
        if (as.now.listed[i] && !rs.revoked[i])
            return false;
    return true;
}

START_TEST(gets_the_list_and_then_each_revocation_at_once)
{
    start(_i, 100, 0);
    pass(SECOND);
    ck_assert(has_all() && rs.list_count == 100 && rs.told[ACE_FOLLOW_CURRENT] == 1);
    for (int i = 0; i < 20; i++) {
        revoke_new(i % 5 == 0 ? 40 : 1);
        pass(2 * SECOND);
        ck_assert(has_all());
    }
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_FAILING], 0);
    ck_assert(_i != WITH_CURSOR || rs.told[ACE_FOLLOW_LIST_BEGINS] == 1);
}
END_TEST

START_TEST(asks_seldom_while_idle)
{
    start(_i, 100, 0);
    pass(59 * MINUTE);
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_LIST_BEGINS], 1);
    if (_i == WITH_CURSOR)
        ck_assert_uint_eq(rs.asks[ACE_QUERY_WATCH] + rs.asks[ACE_QUERY_CHANGES], 6);
    pass(2 * MINUTE);
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_LIST_ENDS], 2);
    ace_follower_want_list(&follower, now_ms);
    pass(SECOND);
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_LIST_ENDS], 3);
}
END_TEST

/* The list takes 22 seconds, in which far more than MAX_N updates pass. */
START_TEST(news_does_not_wait_for_a_long_list)
{
    start(WITH_CURSOR, 400, 0);
    as.block_size = 64;
    for (uint32_t i = 0; i < 30; i++) {
        change(false, i, 1);
        uint32_t token = revoke_new(1);
        pass(SECOND);
        ck_assert(rs.revoked[token] || i < 2); /* until then, the first update is among the news */
    }
    pass(MINUTE);
    ck_assert(has_all() && rs.told[ACE_FOLLOW_LIST_BEGINS] == 1 &&
              rs.told[ACE_FOLLOW_CURRENT] == 1);
}
END_TEST

START_TEST(an_interrupted_list_goes_on)
{
    start(WITH_CURSOR, 1000, 0);
    pass(2 * SECOND);
    as.is_down = true;
    pass(SECOND);
    as.is_down = false;
    pass(20 * SECOND);
    ck_assert(rs.fault == ACE_FOLLOW_UNANSWERED && rs.told[ACE_FOLLOW_CURRENT] == 1);
    ck_assert(has_all() && rs.told[ACE_FOLLOW_LIST_BEGINS] == 1);
}
END_TEST

START_TEST(catches_up_in_batches_or_with_the_list)
{
    start(WITH_CURSOR, 1, 0);
    pass(SECOND);
    for (int i = 0; i < MAX_N + _i; i++)
        revoke_new(1);
    pass(2 * SECOND);
    ck_assert(has_all());
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_LIST_ENDS], 1 + _i);
    ck_assert_uint_eq(rs.asks[ACE_QUERY_CHANGES], _i ? 1 : MAX_N / BATCH + 1);
}
END_TEST

/* The restored AS's cursor ends up before, at and after the RS's. */
START_TEST(notices_a_restored_as)
{
    static records backup;
    start(WITH_CURSOR, _i % 2, 0);
    backup = as.now;
    for (int i = 0; i < 6; i++)
        revoke_new(1);
    pass(SECOND);
    restart_as(&backup);
    for (int i = 0; i < _i / 2; i++)
        revoke_new(1);
    pass(ACE_FOLLOW_SILENCE_MS + SECOND);
    ck_assert(has_all());
    uint32_t token = revoke_new(1);
    pass(2 * STEP_MS);
    ck_assert(rs.revoked[token]);
}
END_TEST

START_TEST(is_cut_off_after_the_grace_and_only_then)
{
    start(_i, 100, 30);
    for (int i = 0; i < 100; i++) {
        revoke_new(1);
        pass(3 * SECOND);
    }
    as.is_down = true;
    pass(19 * SECOND);
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_CUT_OFF], 0);
    pass(11 * SECOND);
    ck_assert(rs.told[ACE_FOLLOW_CUT_OFF] == 1 && rs.told[ACE_FOLLOW_FAILING] == 1);
    revoke_new(200);
    as.is_down = false;
    for (int i = 0; i < 200 && rs.told[ACE_FOLLOW_REJOINED] == 0; i++)
        pass(STEP_MS);
    ck_assert(rs.told[ACE_FOLLOW_REJOINED] == 1 && has_all());
}
END_TEST

START_TEST(the_grace_counts_from_the_start)
{
    as.is_down = true;
    start(WITH_CURSOR, 0, 3);
    pass(3 * SECOND - STEP_MS);
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_CUT_OFF], 0);
    pass(STEP_MS);
    ck_assert_uint_eq(rs.told[ACE_FOLLOW_CUT_OFF], 1);
}
END_TEST

static const struct {
    const char *body;
    ace_follow_fault fault;
} unusable[] = {{"a10081", ACE_FOLLOW_MALFORMED},
                {"a10180", ACE_FOLLOW_MALFORMED}, /* a diff in place of the list */
                {"a100814102", ACE_FOLLOW_OTHER_HASH}};

START_TEST(an_unusable_list_is_told_once_and_is_not_current)
{
    as.forced_body = unusable[_i].body;
    start(WITH_CURSOR, 1, 10);
    pass(20 * SECOND);
    ck_assert(rs.fault == unusable[_i].fault && rs.told[ACE_FOLLOW_FAILING] == 1);
    ck_assert(rs.told[ACE_FOLLOW_CUT_OFF] == 1 && rs.told[ACE_FOLLOW_CURRENT] == 0 &&
              rs.told[ACE_FOLLOW_ASK] < 30);
    as.forced_body = NULL;
    pass(5 * SECOND);
    ck_assert(rs.told[ACE_FOLLOW_REJOINED] == 1 && rs.told[ACE_FOLLOW_CURRENT] == 1 && has_all());
}
END_TEST

START_TEST(a_list_that_never_holds_still_is_a_fault)
{
    as.has_no_snapshots = true;
    start(WITH_DIFF, 600, 0);
    for (uint32_t i = 0; i < 10; i++) {
        change(false, i, 1);
        pass(SECOND);
    }
    ck_assert(rs.fault == ACE_FOLLOW_UNSTEADY && rs.told[ACE_FOLLOW_LIST_ENDS] == 0);
    pass(10 * SECOND);
    ck_assert(has_all() && rs.told[ACE_FOLLOW_CURRENT] == 1);
}
END_TEST

static void do_anything(records *backup)
{
    uint32_t choice = pick(20);
    if (choice < 10)
        revoke_new(choice == 0 ? 50 : 1);
    else if (choice < 14 && next_token > 0)
        change(false, pick(next_token), 1);
    else if (choice == 14)
        *backup = as.now;
    else if (choice == 15)
        restart_as(pick(2) ? backup : &as.now);
    else if (choice == 16)
        as.is_down = !as.is_down;
    else if (choice == 17)
        as.loss_percent = pick(30);
    pass(pick(3) ? 0 : (int32_t)pick(5 * SECOND));
}

START_TEST(has_every_hash_after_any_history)
{
    static records backup;
    seed = (uint32_t)_i;
    start(_i % 4 < KINDS ? _i % 4 : WITH_CURSOR, pick(50), 0);
    as.block_size = 128u << pick(4);
    for (int round = 0; round < 8; round++) {
        for (uint32_t i = pick(40); i > 0; i--)
            do_anything(&backup);
        as.is_down = false;
        as.loss_percent = 0;
        pass(MINUTE);
        ck_assert(has_all() && rs.told[ACE_FOLLOW_CURRENT] > 0);
        for (uint32_t i = 0; i < next_token; i++)
            ck_assert_msg(rs.in_list[i] || !as.now.listed[i], "the room would have dropped %u", i);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gets_the_list_and_then_each_revocation_at_once, 0, KINDS);
    tcase_add_loop_test(tests, asks_seldom_while_idle, 0, KINDS);
    tcase_add_test(tests, news_does_not_wait_for_a_long_list);
    tcase_add_test(tests, an_interrupted_list_goes_on);
    tcase_add_loop_test(tests, catches_up_in_batches_or_with_the_list, 0, 2);
    tcase_add_loop_test(tests, notices_a_restored_as, 0, 26);
    tcase_add_loop_test(tests, is_cut_off_after_the_grace_and_only_then, 0, KINDS);
    tcase_add_test(tests, the_grace_counts_from_the_start);
    tcase_add_loop_test(tests, an_unusable_list_is_told_once_and_is_not_current, 0,
                        COUNT(unusable));
    tcase_add_test(tests, a_list_that_never_holds_still_is_a_fault);
    tcase_add_loop_test(tests, has_every_hash_after_any_history, 0, 40);
}
