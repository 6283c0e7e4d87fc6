#include "rs_endpoint.h"

#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "services/transport/responder_memory.h"

enum { BODY_UPLOADS = 128, POSTERS = 64, WATCH_ROOM = 1024 };
enum { WAITING_POSTS = 48, RECHECKS_UNDER_WAY = 8 };
enum { AS_REQUEST_ROOM = ACE_MAX_MESSAGE + 640, POST_ROOM = 2 * ACE_MAX_MESSAGE };

/* The AS has a socket of its own, so its peer is no address. */
static const ace_peer AS_PEER = {UINT64_MAX, 0, UINT64_MAX, 0};

static ace_as_link link_sized(rs_state *rs)
{
    const rs_config *config = rs->config;
    bool introspects = config->recheck_interval > 0;
    uint32_t requests = (config->has_revocation ? ACE_FOLLOWER_REQUESTS : 0u) +
                        (introspects ? WAITING_POSTS + RECHECKS_UNDER_WAY : 0u);
    return (ace_as_link){
        .context = rs_config_shares_context(config) ? &rs->with_as.oscore : NULL,
        .peer = AS_PEER,
        .host = text_bytes(config->as_uri.host_is_name ? config->as_uri.host : NULL),
        .requests = {.count = requests, .room = AS_REQUEST_ROOM},
        .clear.room = UDP_MAX_SEND,
        .gathers = true,
        .follower = config->has_revocation ? &rs->follower : NULL,
        .grace = config->revocation_grace,
        .leaves_hashes = true,
        .posts = {.count = introspects ? WAITING_POSTS : 0, .room = POST_ROOM},
        .tokens = {.count = introspects ? 2 * rs->server.rs.capacity : 0, .room = ACE_MAX_MESSAGE},
        .recheck_interval = config->recheck_interval};
}

static ace_endpoint endpoint_sized(rs_state *rs)
{
    return (ace_endpoint){
        .server = &rs->server,
        .work = &rs->work,
        .state = &rs->endpoint_state,
        .responder = responder_sized(rs->config->block_size, rs->config->max_observers),
        .request.room = UDP_MAX_RECEIVE,
        .draft.room = UDP_MAX_SEND,
        .bodies.uploads = {.count = BODY_UPLOADS, .room = MAX_VALUE, .share = TRANSFERS_PER_SENDER},
        .posters.count = POSTERS,
        .watch_room = WATCH_ROOM,
        .as = link_sized(rs)};
}

bool rs_endpoint_open(rs_state *rs, uint64_t mark, problem *why)
{
    ace_endpoint *e = &rs->endpoint;
    *e = endpoint_sized(rs);
    ace_endpoint_lay_out(e);
    responder_allocate(&e->responder);
    e->watches = allocate(e->responder.observers.count, sizeof *e->watches);
    e->as.request_entries = allocate(e->as.requests.count, sizeof *e->as.request_entries);
    e->as.post_entries = allocate(e->as.posts.count, sizeof *e->as.post_entries);
    e->as.token_entries = allocate(e->as.tokens.count, sizeof *e->as.token_entries);
    ace_record stored = {mark, rs->marks ? mark_file_sequence(rs->marks) : 0,
                         rs->marks ? mark_file_received(rs->marks) : 0};
    ace_status status = ace_endpoint_resume(e, rs_now(rs), stored);
    return status == ACE_OK || FAIL(why, "cannot start: %s", ace_status_sentence(status));
}

void rs_endpoint_close(rs_state *rs)
{
    ace_endpoint *e = &rs->endpoint;
    responder_free(&e->responder);
    free(e->watches);
    free(e->as.request_entries);
    free(e->as.post_entries);
    free(e->as.token_entries);
    ace_port_wipe(BUFFER_OF(rs->work));
}
