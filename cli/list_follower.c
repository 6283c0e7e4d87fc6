#include "list_follower.h"

#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "adapters/udp/block_client.h"
#include "error_text.h"
#include "output.h"
#include "revoked_room.h"
#include "rs_state.h"

/* Only a new registration shows that the AS has restarted, so each query is one. */
enum { QUERY_INTERVAL_MS = 10000, RETRY_MS = 2000, MAX_LIST_SIZE = 1 << 20 };

typedef enum { STARTING, FOLLOWING, CUT_OFF } standing;

struct list_follower {
    rs_state *rs;
    as_link *link;
    standing standing;
    bool is_asking;
    int64_t query_at_ms;
    ace_message query;
    block_client blocks;
    uint8_t options[AS_OPTIONS_ROOM];
    uint8_t list[MAX_LIST_SIZE];
};

/* A write that failed is tried again with the next list. */
static bool apply(list_follower *follower, ace_message response, problem *why)
{
    rs_state *rs = follower->rs;
    if (response.code != ACE_CONTENT)
        return FAIL(why, "the AS answered %s", describe_response(response).text);
    ace_status status = ace_rs_revoke_listed(&rs->server.rs, response.payload);
    ace_rs_sweep(&rs->server, rs_time_ms(rs) / 1000);
    bool changed;
    if (!revoked_room_store(rs->config->core.revoked, rs->marks, &changed, why))
        log_line("rs: revocations hold, but are not stored: %s", why->text);
    else if (changed)
        log_line("rs: revocations stored: %u",
                 mark_file_revoked(rs->marks).size / REVOKED_ENTRY_SIZE);
    return status == ACE_OK || FAIL(why, "%s", ace_status_sentence(status));
}

/* `failure` is NULL after a success. */
static void end_query(list_follower *follower, const char *failure)
{
    standing now = failure ? CUT_OFF : FOLLOWING;
    if (now != follower->standing && failure)
        log_line("rs: cannot get the revocation list: %s", failure);
    else if (now != follower->standing)
        log_line("rs: following the revocation list");
    follower->standing = now;
    follower->is_asking = false;
    follower->query_at_ms =
        earlier(follower->query_at_ms, monotonic_ms() + (failure ? RETRY_MS : QUERY_INTERVAL_MS));
}

static void take_block(void *state, ace_message response);

static void ask_block(list_follower *follower)
{
    ace_message request;
    problem why;
    if (block_client_next(&follower->blocks, &request, &why))
        as_link_ask(follower->link, request, (as_reader){follower, take_block});
    else
        end_query(follower, why.text);
}

static void take_block(void *state, ace_message response)
{
    list_follower *follower = state;
    problem why = {"no answer"};
    block_progress progress =
        response.code == 0 ? BLOCK_FAILED : block_client_take(&follower->blocks, &response, &why);
    if (progress == BLOCK_GO_ON)
        ask_block(follower);
    else
        end_query(follower,
                  progress == BLOCK_DONE && apply(follower, response, &why) ? NULL : why.text);
}

/* One that does not hold the whole list calls for a query. */
static void take_notification(void *state, ace_message notification)
{
    list_follower *follower = state;
    problem unused;
    if (block_read(notification.options).block2.more || !apply(follower, notification, &unused))
        follower->query_at_ms = 0;
}

list_follower *follower_new(rs_state *rs, as_link *link)
{
    list_follower *follower = allocate(1, sizeof *follower);
    follower->rs = rs;
    follower->link = link;
    uint8_t options[AS_OPTIONS_ROOM];
    follower->query = as_link_request(link, ACE_GET, "/revoke/trl", -1, BUFFER_OF(options));
    option_edits edits = {0};
    edits_set_number(&edits, ACE_OPTION_OBSERVE, 0);
    edits_apply(&edits, &follower->query, BUFFER_OF(follower->options));
    as_link_listen(link, (as_reader){follower, take_notification});
    return follower;
}

void follower_free(list_follower *follower)
{
    free(follower);
}

int64_t follower_attend(list_follower *follower)
{
    if (!follower->is_asking && monotonic_ms() >= follower->query_at_ms) {
        follower->is_asking = true;
        follower->query_at_ms = INT64_MAX;
        block_client_start(&follower->blocks, follower->query, (block_sizes){0},
                           BUFFER_OF(follower->list));
        ask_block(follower);
    }
    return follower->is_asking ? INT64_MAX : follower->query_at_ms;
}
