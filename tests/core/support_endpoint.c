#include "support_endpoint.h"

#include <string.h>

const ace_peer CLIENT_PEER = {.host = 1, .port = 1}, AS_PEER = {.host = 9, .port = 5683};

static ace_keying keying_with_as(void)
{
    return keying_between("a5", "5a5a");
}

ace_oscore *new_as_context(void)
{
    return derive(mirrored(keying_with_as()));
}

static ace_as_link link_of(const ace_rs_config *config)
{
    uint32_t posts = config->introspection_rate > 0 ? WAITING_POSTS : 0;
    uint32_t requests =
        (config->revoked_count > 0 ? ACE_FOLLOWER_REQUESTS : 0) + posts + (posts > 0);
    return (ace_as_link){.context = derive(keying_with_as()),
                         .peer = AS_PEER,
                         .requests = {.count = requests, .room = 128},
                         .request_entries = reserve(requests * sizeof(ace_as_request)),
                         .clear.room = LONGEST_DATAGRAM,
                         .follower =
                             config->revoked_count > 0 ? reserve(sizeof(ace_follower)) : NULL,
                         .posts = {.count = posts, .room = 128},
                         .post_entries = reserve(posts * sizeof(ace_waiting_post)),
                         .tokens = {.count = posts, .room = 32},
                         .token_entries = reserve(posts * sizeof(ace_recheck)),
                         .recheck_interval = RECHECK_S};
}

static ace_responder responder_of_device(void)
{
    ace_part replies = {.count = 4, .room = 128}, bodies = {.count = 2, .room = LONGEST_BODY};
    return (ace_responder){.state = reserve(sizeof(ace_responder_state)),
                           .block_size = 64,
                           .out.room = LONGEST_DATAGRAM,
                           .options.room = 64 + ACE_EDITS_GROWTH,
                           .unverified = replies,
                           .safe = replies,
                           .unsafe = replies,
                           .short_responses = {.count = 12, .room = 30},
                           .latest.count = 4,
                           .message_ids.count = 4,
                           .transfers = {bodies, bodies, bodies},
                           .separates = {.count = 2, .room = 128},
                           .timers = reserve(2 * sizeof(ace_timer)),
                           .observers = {.count = 2, .room = 128, .share = 2},
                           .entries = reserve(2 * sizeof(ace_observer_entry))};
}

void power_on(lock *l)
{
    ace_rs_config *config = &l->rs->config;
    ace_part bodies = {.count = 2, .room = LONGEST_BODY};
    with_revocation(l->rs, config->revoked_count);
    restart_rs(l->rs);
    l->sent_count = 0;
    l->endpoint = (ace_endpoint){
        .server = &l->rs->server,
        .work = unset(sizeof(ace_rs_server_work)),
        .state = reserve(sizeof(ace_endpoint_state)),
        .responder = responder_of_device(),
        .request.room = LONGEST_DATAGRAM,
        .draft.room = LONGEST_DATAGRAM,
        .record.room = ACE_RECORD_SIZE(config->revoked_count),
        .bodies = {.uploads = {.count = 2, .room = l->takes_parts ? 0 : LONGEST_BODY},
                   .verified = bodies},
        .takes_parts = l->takes_parts,
        .watches = reserve(2 * sizeof(ace_watch)),
        .watch_room = 32,
        .as = link_of(config)};
    ace_endpoint_lay_out(&l->endpoint);
    ace_pool *pool = &l->endpoint.responder.pool;
    pool->place_count = pool->places_needed;
    pool->byte_count = pool->bytes_needed;
    pool->places = reserve(pool->place_count * sizeof(ace_place));
    pool->bytes = reserve(pool->byte_count);
}

static ace_time time_of(const lock *l)
{
    return (ace_time){l->now_ms, l->first_second + l->now_ms / 1000};
}

ace_status start_lock(lock *l)
{
    return ace_endpoint_start(&l->endpoint, time_of(l), l->flash);
}

void restart_lock(lock *l)
{
    power_on(l);
    assert_status(start_lock(l), ACE_OK);
}

lock *new_lock(test_rs *rs)
{
    lock *l = reserve(sizeof *l);
    rs->config.blockwise = true;
    l->rs = rs;
    l->first_second = rs->now;
    l->answer = (ace_answer){.code = ACE_CONTENT, .payload = text(READING)};
    restart_lock(l);
    return l;
}

static ace_bytes copied(ace_bytes bytes)
{
    return hex("%s", spell(bytes));
}

static ace_answer handle(lock *l, ace_task task)
{
    ace_answer given = l->answer;
    l->served++;
    l->last_body = copied(task.event.request.payload);
    l->last_caller = ace_endpoint_caller(&l->endpoint, task);
    if (l->next_value) {
        l->answer.payload = text(l->next_value);
        l->next_value = NULL;
        ace_endpoint_changed(&l->endpoint, task.event.path);
    }
    if (given.total > 0)
        given.payload = copied(ace_block_slice(given.payload, task.wanted).payload);
    return given;
}

static ace_answer take_part(lock *l, ace_task task)
{
    ace_bytes *body = &l->parts[task.upload];
    ck_assert(task.part.offset == 0 || task.part.offset == body->size);
    *body = hex("%s %s", spell(prefix(*body, task.part.offset)), spell(task.event.request.payload));
    if (!task.part.more) {
        l->served++;
        l->last_body = *body;
    }
    return l->answer;
}

static bool write_flash(lock *l, ace_bytes bytes)
{
    if (l->cannot_write)
        return false;
    l->flash = copied(bytes);
    l->writes++;
    return true;
}

static void work(lock *l)
{
    const ace_endpoint *e = &l->endpoint;
    for (ace_task task; (task = ace_endpoint_next(e, time_of(l))).kind != ACE_IDLE;) {
        if (task.kind == ACE_SEND) {
            ck_assert_uint_lt(l->sent_count, COUNT(l->sent));
            l->sent[l->sent_count].to = task.peer;
            l->sent[l->sent_count++].datagram = copied(task.bytes);
        }
        if (task.kind == ACE_STORE)
            ace_endpoint_stored(e, task, write_flash(l, task.bytes));
        if (task.kind == ACE_SERVE)
            ace_endpoint_answer(e, task, handle(l, task));
        if (task.kind == ACE_WRITE)
            ace_endpoint_answer(e, task, take_part(l, task));
    }
    ck_assert_int_gt(ace_endpoint_deadline(e), l->now_ms);
}

void hand_in(lock *l, ace_peer from, ace_bytes datagram)
{
    ace_endpoint_receive(&l->endpoint, time_of(l), from, datagram);
    work(l);
}

/* It wakes only at the deadlines that the endpoint gives. */
void sleep_until(lock *l, int64_t ms)
{
    for (int64_t due_ms; (due_ms = ace_endpoint_deadline(&l->endpoint)) <= ms;) {
        l->now_ms = due_ms > l->now_ms ? due_ms : l->now_ms;
        work(l);
    }
    l->now_ms = ms;
}

ace_bytes take_sent(lock *l, ace_peer to)
{
    uint32_t i = 0;
    while (i < l->sent_count && memcmp(&l->sent[i].to, &to, sizeof to) != 0)
        i++;
    ck_assert_msg(i < l->sent_count, "nothing was sent to that peer");
    ace_bytes datagram = l->sent[i].datagram;
    memmove(l->sent + i, l->sent + i + 1, (--l->sent_count - i) * sizeof l->sent[0]);
    return datagram;
}

ace_bytes round_trip(lock *l, ace_peer from, ace_bytes datagram)
{
    hand_in(l, from, datagram);
    return take_sent(l, from);
}

ace_oscore *join_lock(lock *l, recipe r)
{
    return context_from(
        round_trip(l, CLIENT_PEER, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(r))));
}

ace_message ask_lock(lock *l, ace_oscore *client, ace_bytes plain)
{
    sealed sent = seal_request(client, plain);
    return parse(
        in_clear(verify_response(client, sent.binding, round_trip(l, CLIENT_PEER, sent.datagram))));
}
