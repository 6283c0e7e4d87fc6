#include "list_follower.h"

#include <acecore/endpoint_follower.h>
#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "rs_state.h"
#include "services/common/error_text.h"
#include "services/common/output.h"

/* What tells the link's responses apart. */
typedef struct {
    list_follower *follower;
    ace_follow_query query;
} addressee;

/* The machine runs on uptime_ms, so that a suspension uses up the grace. */
struct list_follower {
    rs_state *rs;
    as_link *link;
    ace_follower machine;
    addressee addressees[ACE_QUERY_NOTIFICATION + 1];
    size_t expired_count; /* since the last full list */
    bool has_dropped_tokens;
    bool has_told_of_storage; /* that the present hashes cannot be stored */
};

static as_reader reader_for(list_follower *follower, ace_follow_query query);

static void ask(list_follower *follower, ace_follow_query query)
{
    uint8_t path[AS_OPTIONS_ROOM],
        options[AS_OPTIONS_ROOM + ACE_EDITS_GROWTH + ACE_FOLLOW_OPTIONS_SIZE];
    ace_message request =
        as_link_request(follower->link, ACE_GET, "/revoke/trl", -1, BUFFER_OF(path));
    ace_edits edits = {.observe.kind = query == ACE_QUERY_WATCH ? ACE_EDIT_SET : ACE_EDIT_KEEP};
    request = ace_edits_apply(edits, request, BUFFER_OF(options)).message;
    ace_cursor end = {request.options.size, ACE_OPTION_URI_PATH};
    request.options.size =
        ace_follower_put_query(&follower->machine, query, end, BUFFER_OF(options)).size;
    as_link_ask(follower->link, request, reader_for(follower, query));
}

static void take_hash(list_follower *follower, ace_bytes hash)
{
    if (!revoked_room_add(follower->rs->revoked, hash))
        return;
    follower->has_dropped_tokens = true;
    follower->has_told_of_storage = false;
}

/* Only a full list shows which hashes can go, so one is fetched once that is worth its cost. */
static void note_expiry(list_follower *follower)
{
    size_t count = revoked_room_count(follower->rs->revoked);
    if (++follower->expired_count > UNLISTED_KEPT + count / 2 && count > UNLISTED_KEPT)
        ace_follower_want_list(&follower->machine, uptime_ms());
}

/* A write that failed is tried again with each response. */
static void store(list_follower *follower)
{
    revoked_room *room = follower->rs->revoked;
    problem why;
    if (revoked_room_is_stored(room))
        return;
    if (revoked_room_store(room, &why))
        log_line("rs: revocations stored: %zu", revoked_room_count(room));
    else if (!follower->has_told_of_storage)
        log_line("rs: revocations hold, but are not stored: %s", why.text);
    follower->has_told_of_storage = !revoked_room_is_stored(room);
}

static void log_fault(ace_follow_fault fault, ace_message response)
{
    problem cause = {"no answer"};
    if (fault == ACE_FOLLOW_REFUSED)
        problem_set(&cause, "the AS answered %s", describe_response(response).text);
    else if (fault == ACE_FOLLOW_MALFORMED)
        problem_set(&cause, "%s", ace_status_sentence(ACE_BAD_RESPONSE));
    else if (fault == ACE_FOLLOW_OTHER_HASH)
        problem_set(&cause, "it has a hash that is not SHA-256's");
    else if (fault == ACE_FOLLOW_UNSTEADY)
        problem_set(&cause, "it keeps changing between its blocks");
    log_line("rs: cannot get the revocation list: %s", cause.text);
}

static void cut_off(list_follower *follower, bool is_cut_off)
{
    ace_rs_cut_off(&follower->rs->server.rs, is_cut_off);
    follower->has_dropped_tokens = true;
    if (is_cut_off)
        log_line("rs: refusing access: no current revocation list within revocation_grace = %u",
                 follower->rs->config->revocation_grace);
    else
        log_line("rs: giving access again");
}

static void carry_out(list_follower *follower, ace_follow_task task, ace_message response)
{
    switch (task.kind) {
    case ACE_FOLLOW_ASK:
        ask(follower, task.query);
        break;
    case ACE_FOLLOW_REVOKE:
        take_hash(follower, task.hash);
        break;
    case ACE_FOLLOW_EXPIRED:
        note_expiry(follower);
        break;
    case ACE_FOLLOW_LIST_BEGINS:
        follower->expired_count = 0;
        revoked_room_begin_list(follower->rs->revoked);
        break;
    case ACE_FOLLOW_LIST_ENDS:
        revoked_room_end_list(follower->rs->revoked);
        break;
    case ACE_FOLLOW_STORE:
        store(follower);
        break;
    case ACE_FOLLOW_CURRENT:
        log_line("rs: following the revocation list");
        break;
    case ACE_FOLLOW_FAILING:
        log_fault(task.fault, response);
        break;
    case ACE_FOLLOW_CUT_OFF:
    case ACE_FOLLOW_REJOINED:
        cut_off(follower, task.kind == ACE_FOLLOW_CUT_OFF);
        break;
    case ACE_FOLLOW_IDLE:
        break;
    }
}

/* `response` is the one that has just come, if any. */
static void work(list_follower *follower, int64_t now_ms, ace_message response)
{
    for (ace_follow_task task;
         (task = ace_follower_next(&follower->machine, now_ms)).kind != ACE_FOLLOW_IDLE;)
        carry_out(follower, task, response);
    if (follower->has_dropped_tokens)
        rs_sweep(follower->rs);
    follower->has_dropped_tokens = false;
}

static void take_response(void *state, ace_message response)
{
    const addressee *to = state;
    int64_t now_ms = uptime_ms();
    ace_follower_receive(&to->follower->machine, now_ms, to->query, response);
    work(to->follower, now_ms, response);
}

static as_reader reader_for(list_follower *follower, ace_follow_query query)
{
    follower->addressees[query] = (addressee){follower, query};
    return (as_reader){&follower->addressees[query], take_response};
}

list_follower *follower_new(rs_state *rs, as_link *link)
{
    list_follower *follower = allocate(1, sizeof *follower);
    follower->rs = rs;
    follower->link = link;
    ace_follower_start(&follower->machine, uptime_ms(), rs->config->revocation_grace);
    as_link_listen(link, reader_for(follower, ACE_QUERY_NOTIFICATION));
    return follower;
}

void follower_free(list_follower *follower)
{
    free(follower);
}

int64_t follower_attend(list_follower *follower)
{
    int64_t now_ms = uptime_ms();
    work(follower, now_ms, (ace_message){0});
    int64_t deadline_ms = ace_follower_deadline(&follower->machine);
    return deadline_ms == INT64_MAX ? INT64_MAX : monotonic_ms() + (deadline_ms - now_ms);
}
