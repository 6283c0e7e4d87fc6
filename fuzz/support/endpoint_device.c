#include "fuzz/support/endpoint_device.h"

#include "fuzz/support/encode.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"

enum { CLIENTS = 2, SLOTS = 4, OBSERVERS = 3, SEPARATES = 2, BODY = 300 };
enum { MOST_TASKS = 200, MOST_WAKES = 60 };

lock_device lock;

static const ace_bytes AUDIENCE = ACE_LITERAL("rs");
static const ace_bytes SCOPES[] = {ACE_LITERAL("read"), ACE_LITERAL("write")};
static const ace_rule RULES[] = {
    ACE_RULE(0, "/a", GET, FETCH), ACE_RULE(1, "/a", PUT, POST), ACE_SUBTREE(0, "/log", GET),
    ACE_RULE(ACE_NO_SCOPE, "/log/key", NONE), ACE_SUBTREE(0, "/log/old/", GET)};

static uint32_t with(uint32_t feature, uint32_t number)
{
    return lock.features & feature ? number : 0;
}

ace_keying lock_keying_with_as(void)
{
    return (ace_keying){.alg = ACE_AES_CCM_16_64_128,
                        .master_secret.bytes = RAW("shared with the AS"),
                        .sender_id = RAW("rs"),
                        .recipient_id = RAW("AS")};
}

int64_t lock_true_seconds(void)
{
    return LOCK_FIRST_SECOND + lock.ms / 1000;
}

static ace_time now(void)
{
    int64_t ms = lock.ms - lock.started_ms;
    return (ace_time){ms, lock.features & LOCK_IS_CLOCKLESS ? ms / 1000 : lock_true_seconds()};
}

static ace_rs_server *new_server(void)
{
    uint32_t hashes = with(LOCK_REVOKES, 3);
    ace_rs_config *config = reserve(sizeof *config);
    *config = (ace_rs_config){.audiences = &AUDIENCE,
                              .audience_count = 1,
                              .keys = all_trusted_keys(),
                              .key_count = 1,
                              .scopes = SCOPES,
                              .scope_count = COUNT(SCOPES),
                              .rules = RULES,
                              .rule_count = COUNT(RULES),
                              .max_clients = CLIENTS,
                              .token_rate = with(LOCK_HAS_RATE, 2),
                              .clockless = lock.features & LOCK_IS_CLOCKLESS,
                              .blockwise = true,
                              .workflow = true,
                              .revoked = reserve(hashes * sizeof(ace_revoked)),
                              .revoked_count = hashes,
                              .introspection_rate = with(LOCK_INTROSPECTS, 5)};
    ace_rs_server *server = reserve(sizeof *server);
    server->contexts = reserve(SLOTS * sizeof(ace_oscore));
    EXPECT("harness", ace_rs_init(&server->rs, config, 0, reserve(SLOTS * sizeof(ace_rs_slot)),
                                  SLOTS) == ACE_OK);
    return server;
}

static ace_as_link new_link(uint32_t longest)
{
    uint32_t posts = with(LOCK_INTROSPECTS, 3), tokens = with(LOCK_INTROSPECTS, SLOTS + 1);
    uint32_t requests =
        with(LOCK_REVOKES, ACE_FOLLOWER_REQUESTS) + with(LOCK_INTROSPECTS, posts + 1);
    ace_oscore *context = reserve(sizeof *context);
    EXPECT("harness", ace_oscore_derive(context, lock_keying_with_as()) == ACE_OK);
    return (ace_as_link){.context = context,
                         .peer = LOCK_AS,
                         .host = text(lock.features & LOCK_GATHERS ? "as" : ""),
                         .requests = {.count = requests, .room = 160},
                         .request_entries = reserve(requests * sizeof(ace_as_request)),
                         .clear.room = longest,
                         .gathers = lock.features & LOCK_GATHERS,
                         .follower =
                             lock.features & LOCK_REVOKES ? reserve(sizeof(ace_follower)) : NULL,
                         .grace = with(LOCK_HAS_GRACE, 20),
                         .posts = {.count = posts, .room = 160},
                         .post_entries = reserve(posts * sizeof(ace_waiting_post)),
                         .tokens = {.count = tokens, .room = 100},
                         .token_entries = reserve(tokens * sizeof(ace_recheck)),
                         .recheck_interval = 30};
}

static ace_responder new_responder(uint32_t longest)
{
    ace_part replies = {.count = 3, .room = 128}, bodies = {.count = 2, .room = BODY};
    return (ace_responder){.state = reserve(sizeof(ace_responder_state)),
                           .block_size = 64,
                           .out.room = longest,
                           .options.room = 64 + ACE_EDITS_GROWTH,
                           .unverified = replies,
                           .safe = replies,
                           .unsafe = replies,
                           .latest.count = CLIENTS,
                           .message_ids.count = 2,
                           .transfers = {bodies, bodies, bodies},
                           .separates = {.count = SEPARATES, .room = 128},
                           .timers = reserve(SEPARATES * sizeof(ace_timer)),
                           .observers = {.count = OBSERVERS, .room = 128, .share = 2},
                           .entries = reserve(OBSERVERS * sizeof(ace_observer_entry))};
}

static void shrink(ace_endpoint *e)
{
    ace_responder *r = &e->responder;
    uint32_t *const sizes[] = {&e->request.room,
                               &e->draft.room,
                               &e->watch_room,
                               &e->bodies.uploads.count,
                               &e->bodies.uploads.room,
                               &e->bodies.verified.count,
                               &e->bodies.verified.room,
                               &r->out.room,
                               &r->options.room,
                               &r->unverified.count,
                               &r->safe.room,
                               &r->unsafe.count,
                               &r->unsafe.room,
                               &r->latest.count,
                               &r->message_ids.count,
                               &r->separates.count,
                               &r->separates.room,
                               &r->observers.count,
                               &r->observers.room,
                               &r->observers.share,
                               &e->as.requests.count,
                               &e->as.requests.room,
                               &e->as.clear.room,
                               &e->as.posts.count,
                               &e->as.posts.room,
                               &e->as.tokens.count,
                               &e->as.tokens.room,
                               &e->as.recheck_interval,
                               &e->record.room};
    uint32_t *size = sizes[(lock.shrunk_part + COUNT(sizes) - 1) % COUNT(sizes)];
    if (lock.shrunk_part > 0 && lock.shrunk_size < *size)
        *size = lock.shrunk_size;
}

ace_status lock_power_on(ace_bytes stored)
{
    uint32_t longest = lock.features & LOCK_IS_TINY ? 160 : 700;
    bool takes_parts = lock.features & LOCK_TAKES_PARTS;
    lock.started_ms = lock.ms;
    lock.endpoint =
        (ace_endpoint){.server = new_server(),
                       .work = unset(sizeof(ace_rs_server_work)),
                       .state = reserve(sizeof(ace_endpoint_state)),
                       .responder = new_responder(longest),
                       .request.room = longest,
                       .draft.room = longest,
                       .record.room = ACE_RECORD_SIZE(with(LOCK_REVOKES, 3)),
                       .bodies = {.uploads = {.count = 2, .room = takes_parts ? 0 : BODY},
                                  .verified = {.count = 2, .room = BODY}},
                       .takes_parts = takes_parts,
                       .posters.count = with(LOCK_HAS_RATE, 2),
                       .watches = reserve(OBSERVERS * sizeof(ace_watch)),
                       .watch_room = 24,
                       .as = new_link(longest)};
    shrink(&lock.endpoint);
    ace_endpoint_lay_out(&lock.endpoint);
    ace_pool *pool = &lock.endpoint.responder.pool;
    pool->place_count = pool->places_needed;
    pool->byte_count = pool->bytes_needed;
    pool->places = reserve(pool->place_count * sizeof(ace_place));
    pool->bytes = reserve(pool->byte_count);
    return ace_endpoint_start(&lock.endpoint, now(), stored);
}

static bool write_flash(ace_task task)
{
    if (lock.failing_writes > 0) {
        lock.failing_writes--;
        return false;
    }
    EXPECT("counters", task.record.mark >= lock.stored.mark &&
                           task.record.sequence >= lock.stored.sequence &&
                           task.record.received >= lock.stored.received);
    lock.flash = copy(task.bytes);
    lock.stored = task.record;
    return true;
}

static void carry_out_tasks(void)
{
    const ace_endpoint *e = &lock.endpoint;
    uint32_t count = 0;
    for (ace_task task; (task = ace_endpoint_next(e, now())).kind != ACE_IDLE;) {
        EXPECT("endpoint", count++ < MOST_TASKS);
        if (task.kind == ACE_SEND)
            lock.hear(task.peer, copy(task.bytes));
        if (task.kind == ACE_STORE)
            ace_endpoint_stored(e, task, write_flash(task));
        if (task.kind == ACE_SERVE || task.kind == ACE_WRITE)
            ace_endpoint_answer(e, task, lock.serve(task));
    }
}

/* A separate response that found no room still takes its turn, with nothing to send. */
void lock_work(void)
{
    int rounds = 0;
    do {
        EXPECT("endpoint", rounds++ <= SEPARATES);
        carry_out_tasks();
    } while (ace_endpoint_deadline(&lock.endpoint) <= now().ms);
}

void lock_receive(ace_peer from, ace_bytes datagram)
{
    ace_endpoint_receive(&lock.endpoint, now(), from, copy(datagram));
    lock_work();
}

/* It wakes at the endpoint's deadlines, and oversleeps once there have been many. */
void lock_sleep(int64_t ms)
{
    int64_t end = lock.ms + ms;
    for (int i = 0; i < MOST_WAKES && ace_endpoint_deadline(&lock.endpoint) < end - lock.started_ms;
         i++) {
        lock.ms = lock.started_ms + ace_endpoint_deadline(&lock.endpoint);
        lock_work();
    }
    lock.ms = end;
    lock_work();
}
