/* The reader of the revocation list, against libcbor, and its follower, against any responses. */
#include <acecore/endpoint_follower.h>

#include "cbor/item.h"
#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"
#include "fuzz/support/tree.h"
#include "wire/revocation_keys.h"

typedef struct {
    ace_list_summary summary;
    ace_bytes listed;
} reading;

static reading read_in_pieces(ace_bytes body, uint32_t piece_size)
{
    ace_list_reader *reader = reserve(sizeof *reader);
    ace_bytes listed = text("");
    for (uint32_t at = 0; at < body.size; at += piece_size) {
        uint32_t size = body.size - at < piece_size ? body.size - at : piece_size;
        ace_bytes piece = copy((ace_bytes){body.data + at, size});
        for (ace_list_step step = {0};
             (step = ace_list_read(reader, piece, step.end)).finding != ACE_FOUND_NOTHING;)
            if (step.finding == ACE_FOUND_LISTED)
                listed = join(listed, BYTES_OF(reader->hash));
    }
    return (reading){reader->summary, listed};
}

static ace_bytes with_hashes_of(ace_bytes listed, const tree *set)
{
    for (uint32_t i = 0; set && i < set->count; i++) {
        ace_bytes hash = set->entries[i].string;
        if (hash.size == ACE_TOKEN_HASH_SIZE && hash.data[0] == ACE_HASH_SHA_256)
            listed = join(listed, hash);
    }
    return listed;
}

static bool has_tag(const tree *item)
{
    bool found = item->kind == ACE_TAG;
    for (uint32_t i = 0; !found && item->entries && i < item->count; i++)
        found = has_tag(&item->entries[i]);
    return found;
}

/* The reader looks through one tag, and libcbor through none. */
static void compare_with_libcbor(ace_bytes body, reading read)
{
    const tree *response = tree_load(body);
    if (!response || !read.summary.is_complete || has_tag(response))
        return;
    ace_bytes listed = with_hashes_of(text(""), tree_get(response, ACE_TRL_FULL_SET));
    const tree *updates = tree_get(response, ACE_TRL_DIFF_SET);
    for (uint32_t i = 0; updates && i < updates->count; i++)
        listed = with_hashes_of(listed, tree_get(&updates->entries[i], 1));
    EXPECT("revocation", same(listed, read.listed));
    EXPECT("revocation", read.summary.update_count == (updates ? updates->count : 0));
}

HARNESS(trl_reader)
{
    uint32_t piece_size = 1u + take_byte(&input);
    reading whole = read_in_pieces(input, input.size), cut = read_in_pieces(input, piece_size);
    EXPECT("revocation", same(whole.listed, cut.listed));
    EXPECT("revocation", whole.summary.is_complete == cut.summary.is_complete &&
                             whole.summary.cursor.index == cut.summary.cursor.index);
    compare_with_libcbor(input, whole);
}

typedef struct {
    ace_follower machine;
    int64_t now_ms, grace_ms, answered_ms;
    bool is_asking[ACE_QUERY_NOTIFICATION], is_in_list, is_cut_off;
    uint32_t revoked_in_list;
} device;

static void check_task(device *rs, ace_follow_task task)
{
    if (task.kind == ACE_FOLLOW_ASK) {
        EXPECT("messaging", task.query < ACE_QUERY_NOTIFICATION && !rs->is_asking[task.query]);
        rs->is_asking[task.query] = true;
        ace_cursor end = ace_follower_put_query(&rs->machine, task.query, (ace_cursor){0},
                                                room(ACE_FOLLOW_OPTIONS_SIZE));
        EXPECT("messaging", end.size != ACE_FULL);
    } else if (task.kind == ACE_FOLLOW_REVOKE) {
        EXPECT("revocation",
               task.hash.size == ACE_TOKEN_HASH_SIZE && task.hash.data[0] == ACE_HASH_SHA_256);
        rs->revoked_in_list++;
    } else if (task.kind == ACE_FOLLOW_LIST_BEGINS) {
        rs->is_in_list = true;
        rs->revoked_in_list = 0;
    } else if (task.kind == ACE_FOLLOW_LIST_ENDS) {
        EXPECT("revocation", rs->is_in_list && task.count <= rs->revoked_in_list);
        rs->is_in_list = false;
    } else if (task.kind == ACE_FOLLOW_CUT_OFF || task.kind == ACE_FOLLOW_REJOINED) {
        rs->is_cut_off = task.kind == ACE_FOLLOW_CUT_OFF;
    }
}

static void work(device *rs, ace_bytes payload)
{
    for (ace_follow_task task;
         (task = ace_follower_next(&rs->machine, rs->now_ms, payload)).kind != ACE_FOLLOW_IDLE;)
        check_task(rs, task);
    int64_t deadline_ms = ace_follower_deadline(&rs->machine);
    EXPECT("messaging", deadline_ms > rs->now_ms);
    EXPECT("revocation",
           rs->is_asking[ACE_QUERY_WATCH] || deadline_ms <= rs->now_ms + ACE_FOLLOW_SILENCE_MS);
    EXPECT("revocation",
           rs->grace_ms == 0 || rs->now_ms < rs->answered_ms + rs->grace_ms || rs->is_cut_off);
}

/* The first step is the grace. Each other has the query, the quarter seconds that pass first, the
 * response's code, its options and its payload. */
HARNESS(trl_follower)
{
    device *rs = reserve(sizeof *rs);
    ace_bytes step = take_step(&input);
    uint32_t grace = take_byte(&step);
    rs->grace_ms = 1000 * (int64_t)grace;
    ace_follower_start(&rs->machine, 0, grace);
    for (uint32_t i = 0; i < MAX_STEPS && input.size > 0; i++) {
        step = take_step(&input);
        ace_follow_query query =
            (ace_follow_query)(take_byte(&step) % (ACE_QUERY_NOTIFICATION + 1));
        rs->now_ms += 250 * (int64_t)take_byte(&step);
        work(rs, (ace_bytes){0});
        ace_message response = {.code = take_byte(&step)};
        response.options = copy(take_field(&step));
        response.payload = copy(take_field(&step));
        if (query != ACE_QUERY_NOTIFICATION && rs->is_asking[query] && response.code == ACE_CONTENT)
            rs->answered_ms = rs->now_ms;
        if (query != ACE_QUERY_NOTIFICATION)
            rs->is_asking[query] = false;
        ace_follower_receive(&rs->machine, rs->now_ms, query, response);
        work(rs, response.payload);
    }
}
