#include "as_waiting.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/queue.h>
#include <unistd.h>

#include "adapters/host/clock.h"
#include "as_log.h"
#include "as_upload.h"

/* One server's uploads stay well within its replay window. */
enum { MAX_WAITING = 128, MAX_FOR_SERVER = ACE_WINDOW_SIZE / 2, MAX_FOR_CLIENT = 8 };

/* Less than the time that a client gives a renewal. */
enum { PATIENCE_MS = 3000 };

enum { ROOM = ACE_MAX_MESSAGE + 64 };

typedef struct waiter {
    TAILQ_ENTRY(waiter) chain;
    bool is_committed;
    int64_t client, server;
    char name[AS_MAX_NAME + 1], audience[AS_MAX_NAME + 1];
    problem detail;
    as_upload *upload;
    ace_reply_to sender;
    bool is_inner; /* its blocks are inside OSCORE */
    ace_oscore context;
    ace_binding binding; /* with `is_inner` */
    /* These point into the arrays. */
    ace_event event;
    ace_issued issued;
    ace_bytes datagram;
    uint8_t datagram_room[ROOM], request_room[ROOM], failure_room[ROOM], response_room[ROOM];
} waiter;

struct as_waiting {
    request_log *log;
    uint32_t block_size;
    int sockets; /* an epoll set, which a closed socket leaves by itself */
    as_responder *responder;
    TAILQ_HEAD(, waiter) waiters;
    ace_as_work work;
    uint8_t success[AS_MAX_RESPONSE];
};

as_waiting *as_waiting_new(as_responder *responder, request_log *log, uint32_t block_size,
                           problem *why)
{
    int sockets = epoll_create1(EPOLL_CLOEXEC);
    if (sockets < 0) {
        problem_set(why, "cannot watch sockets: %s", strerror(errno));
        return NULL;
    }
    as_waiting *table = allocate(1, sizeof *table);
    table->log = log;
    table->block_size = block_size;
    table->sockets = sockets;
    table->responder = responder;
    TAILQ_INIT(&table->waiters);
    return table;
}

static void forget(as_waiting *table, waiter *waited)
{
    TAILQ_REMOVE(&table->waiters, waited, chain);
    as_upload_free(waited->upload);
    release_secret(waited, sizeof *waited);
}

void as_waiting_free(as_waiting *table)
{
    for (waiter *each = TAILQ_FIRST(&table->waiters), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        forget(table, each);
    }
    close(table->sockets);
    free(table);
}

const int *as_waiting_socket(const as_waiting *table)
{
    return &table->sockets;
}

static ace_bytes keep(ace_bytes bytes, uint8_t *room)
{
    memcpy(room, bytes.data, bytes.size);
    return (ace_bytes){room, bytes.size};
}

static bool is_repeat(const waiter *waiting, const udp_request *request)
{
    return same_bytes(waiting->datagram, request->datagram) &&
           same_bytes(BYTES_OF(waiting->sender.peer), BYTES_OF(request->origin.peer));
}

static ace_event interim(const as_waiting *table, const waiter *waiting, ace_buffer out)
{
    ace_event event = waiting->event;
    event.action = ACE_DO_SEND;
    event.size = as_acknowledge(table->responder, out);
    return event;
}

bool as_waiting_hear(as_waiting *table, const udp_request *request, ace_event *event,
                     ace_buffer out)
{
    waiter *found = TAILQ_FIRST(&table->waiters);
    while (found && !is_repeat(found, request))
        found = TAILQ_NEXT(found, chain);
    if (found)
        *event = interim(table, found, out);
    return found != NULL;
}

static bool has_room(const as_waiting *table, const as_exchange *x)
{
    unsigned all = 0, for_server = 0, for_client = 0;
    for (const waiter *each = TAILQ_FIRST(&table->waiters); each; each = TAILQ_NEXT(each, chain)) {
        all++;
        for_server += each->server == x->policy.server;
        for_client += each->client == x->device.number;
    }
    return all < MAX_WAITING && for_server < MAX_FOR_SERVER && for_client < MAX_FOR_CLIENT;
}

/* Why the request cannot wait, or NULL. */
static const char *obstacle(const as_waiting *table, const as_exchange *x,
                            const udp_request *request)
{
    if (request->datagram.size > ROOM)
        return "the request is too long";
    return has_room(table, x) ? NULL : "too many uploads are under way";
}

static void keep_request(waiter *waiting, const as_responder *responder, const udp_request *request,
                         const ace_event *event)
{
    waiting->sender = as_reply_to(responder);
    waiting->is_inner = responder->is_inner;
    waiting->datagram = keep(request->datagram, waiting->datagram_room);
    waiting->event = *event;
    waiting->event.path = text_bytes("/token");
    waiting->event.request.options = text_bytes(NULL);
    waiting->event.request.token = ace_coap_read(waiting->datagram).message.token;
    waiting->event.request.payload = keep(event->request.payload, waiting->request_room);
}

static void keep_exchange(waiter *waiting, as_exchange *x)
{
    waiting->client = x->device.number;
    waiting->server = x->policy.server;
    memcpy(waiting->name, x->device.name, sizeof waiting->name);
    memcpy(waiting->audience, x->policy.audience, sizeof waiting->audience);
    waiting->detail = x->detail;
    waiting->issued = (ace_issued){.lifetime = x->issued.lifetime,
                                   .payload = keep(x->issued.payload, waiting->failure_room)};
    waiting->context = x->context;
    waiting->binding = x->binding;
    /* The one response will take a number of its own, which this transaction thus spends. */
    if (x->device.was_restored)
        x->context.sequence++;
}

bool as_waiting_answer(as_waiting *table, as_exchange *x, const udp_request *request,
                       ace_event *event, ace_buffer out)
{
    if (x->issued.upload.size == 0)
        return as_answer_token(x, event, out);
    const char *cause = obstacle(table, x, request);
    if (cause) {
        problem issued = x->detail;
        problem_set(&x->detail, "%s, to post itself: %s", issued.text, cause);
        return as_answer_token(x, event, out);
    }
    as_upload *upload =
        as_upload_prepare(x->store, &x->policy, &x->issued, table->block_size, x->why);
    if (!upload)
        return false;
    waiter *waiting = allocate(1, sizeof *waiting);
    TAILQ_INSERT_TAIL(&table->waiters, waiting, chain);
    waiting->upload = upload;
    keep_request(waiting, table->responder, request, event);
    keep_exchange(waiting, x);
    *event = interim(table, waiting, out);
    return true;
}

/* A socket that cannot be watched is still read at each retransmission. */
static void start(as_waiting *table, waiter *waiting)
{
    struct epoll_event readable = {.events = EPOLLIN};
    int socket = as_upload_start(waiting->upload, PATIENCE_MS);
    if (socket >= 0)
        epoll_ctl(table->sockets, EPOLL_CTL_ADD, socket, &readable);
    waiting->is_committed = true;
}

void as_waiting_settle(as_waiting *table, bool committed)
{
    for (waiter *each = TAILQ_FIRST(&table->waiters), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        if (!each->is_committed && committed)
            start(table, each);
        else if (!each->is_committed)
            forget(table, each);
    }
}

static void log_upload(const as_waiting *table, const waiter *waited, const upload_result *result,
                       bool succeeded)
{
    bool is_unusable = !succeeded && result->outcome == UPLOAD_TAKEN;
    problem detail;
    problem_set(&detail, "to %s, which %s%s", waited->audience, result->account.text,
                is_unusable ? " with an unusable payload" : "");
    as_log_event(table->log, "upload", waited->name, succeeded ? ACE_OK : ACE_RS_REFUSED,
                 detail.text);
}

/* The core has written plaintext, which this replaces. */
static ace_result protect_first_block(as_waiting *table, waiter *waited, uint32_t size)
{
    memcpy(waited->failure_room, waited->response_room, size);
    ace_parsed first =
        ace_responder_cut(&table->responder->core, monotonic_ms(),
                          ace_coap_read((ace_bytes){waited->failure_room, size}).message);
    if (first.status != ACE_OK)
        return (ace_result){first.status, 0};
    ace_protected sealed = ace_oscore_protect_response(
        &waited->context, waited->binding, first.message, BUFFER_OF(waited->response_room));
    return (ace_result){sealed.status, sealed.size};
}

static void respond(as_waiting *table, waiter *waited, const upload_result *result)
{
    ace_issued issued = waited->issued;
    if (result->outcome == UPLOAD_TAKEN)
        issued.payload = ace_as_uploaded(waited->event.request.payload, issued.payload,
                                         result->answer, &table->work, BUFFER_OF(table->success));
    log_upload(table, waited, result, issued.payload.data == table->success);
    ace_result written = ace_as_respond_token(&waited->context, waited->event, issued,
                                              BUFFER_OF(waited->response_room));
    ace_port_wipe(BUFFER_OF(table->success));
    ace_port_wipe(BUFFER_OF(table->work));
    ace_responder_resume(&table->responder->core, waited->sender);
    if (written.status == ACE_OK && waited->is_inner)
        written = protect_first_block(table, waited, written.size);
    if (written.status == ACE_OK)
        as_responder_answer_late(table->responder,
                                 (ace_bytes){waited->response_room, written.size});
}

/* Returns when the request next needs attention. */
static int64_t attend(as_waiting *table, waiter *waiting)
{
    if (waiting->is_committed) {
        const upload_result *result = as_upload_attend(waiting->upload, 0);
        if (result->outcome == UPLOAD_UNDER_WAY)
            return as_upload_deadline(waiting->upload);
        respond(table, waiting, result);
    }
    forget(table, waiting);
    return INT64_MAX;
}

int64_t as_waiting_attend(as_waiting *table)
{
    int64_t next_ms = INT64_MAX;
    for (waiter *each = TAILQ_FIRST(&table->waiters), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        next_ms = earlier(next_ms, attend(table, each));
    }
    return next_ms;
}
