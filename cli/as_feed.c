#include "as_feed.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/udp/observers.h"
#include "as_log.h"
#include "as_trl_page.h"

enum { MAX_OBSERVERS = 4096, LOOK_EVERY_MS = 100, REGISTER = 0, DEREGISTER = 1 };

/* A device that restarts leaves its observation behind, so its newer ones push out the older. */
enum { LATEST_REGISTRATIONS = OBSERVERS_PER_CONTEXT / 2 };

typedef struct {
    uint64_t registrations; /* 0 if the device has never observed */
    int64_t version;
    uint32_t sequence;
} watcher;

/* In a udp_subject, `right.slot` is the device's number, `right.serial` counts its registrations,
 * and `format` is the limit of a diff query, or -1. */
struct as_feed {
    as_store *store;
    request_log *log;
    problem *why;
    uint32_t block_size;
    udp_observers *observers;
    watcher *watchers; /* by device number */
    size_t watcher_count;
    int64_t serial, look_at_ms;
    bool is_stalled; /* the store has failed in this round */
};

static watcher *watcher_of(as_feed *feed, uint32_t device)
{
    if (device >= feed->watcher_count) {
        size_t count = 2 * (size_t)device + 1;
        watcher *grown = allocate(count, sizeof *grown);
        memcpy(grown, feed->watchers, feed->watcher_count * sizeof *grown);
        free(feed->watchers);
        feed->watchers = grown;
        feed->watcher_count = count;
    }
    return &feed->watchers[device];
}

static bool is_entitled(void *state, const udp_subject *subject)
{
    const watcher *device = watcher_of(state, subject->right.slot);
    return device->version >= 0 &&
           device->registrations - subject->right.serial < LATEST_REGISTRATIONS;
}

static bool has_news(const udp_subject *subject)
{
    return watcher_of(subject->resource, subject->right.slot)->version > (int64_t)subject->version;
}

typedef struct {
    as_device device;
    ace_oscore context;
    trl_page page;
    ace_result written;
} notification;

static bool read_news(as_feed *feed, const udp_subject *subject, notification *n)
{
    if (n->device.number == 0 || !is_entitled(feed, subject)) {
        trl_page_refuse(&n->page, n->device.number == 0 ? ACE_INVALID_CLIENT : ACE_TOO_MANY);
        return true;
    }
    ace_trl_query query = {ACE_OK, subject->format >= 0, (uint32_t)subject->format};
    if (!trl_page_read(feed->store, n->device.number, query, (block){.size = subject->block_size},
                       &n->page))
        return false;
    if (n->page.status == ACE_OK)
        trl_page_observe(&n->page, ++watcher_of(feed, subject->right.slot)->sequence);
    return true;
}

/* A notification spends a sequence number, which is on disk before it leaves. A removed device has
 * no context, so it is told only in a session. */
static bool seal(as_feed *feed, const udp_subject *subject, ace_message head, notification *n,
                 ace_buffer out)
{
    ace_event event = {
        .action = ACE_DO_LIST, .dtls = subject->right.dtls, .binding = subject->right.binding};
    bool has_context = !event.dtls && n->device.number != 0;
    if (has_context && !as_derive_context(&n->device, &n->context, feed->why))
        return false;
    head.code = n->page.response.code;
    head.options = n->page.response.options;
    head.payload = n->page.response.payload;
    n->written = ace_as_respond_other(&n->context, event, true, head, out);
    if (n->page.status != ACE_OK)
        n->written.status = n->page.status;
    return !has_context || as_store_advance(feed->store, &n->device, &n->context);
}

static ace_result write_notification(void *state, udp_subject *subject, ace_message head,
                                     ace_buffer out)
{
    as_feed *feed = state;
    ace_result result = {is_entitled(feed, subject) ? ACE_OK : ACE_NOT_STORED, 0};
    if (feed->is_stalled)
        return result;
    notification n = {0};
    if (as_store_begin(feed->store) &&
        as_store_find_by_number(feed->store, subject->right.slot, &n.device) &&
        read_news(feed, subject, &n) && seal(feed, subject, head, &n, out) &&
        as_store_commit(feed->store)) {
        result = n.written;
        subject->version = (uint64_t)n.page.version;
        as_log_event(feed->log, "notification", n.device.name, result.status, "");
    } else {
        feed->is_stalled = true;
        as_log_event(feed->log, "notification", n.device.name, ACE_NOT_STORED, feed->why->text);
    }
    as_store_abandon(feed->store);
    ace_port_wipe(BUFFER_OF(n));
    return result;
}

as_feed *as_feed_new(udp_server *server, as_store *store, request_log *log, uint32_t block_size,
                     problem *why)
{
    as_feed *feed = allocate(1, sizeof *feed);
    udp_notifier notifier = {feed, is_entitled, has_news, write_notification};
    *feed = (as_feed){.store = store,
                      .log = log,
                      .why = why,
                      .block_size = block_size_or_default(block_size),
                      .observers = observers_new(server, MAX_OBSERVERS, notifier),
                      .watchers = allocate(1, sizeof(watcher))};
    return feed;
}

void as_feed_free(as_feed *feed)
{
    observers_free(feed->observers);
    free(feed->watchers);
    free(feed);
}

bool as_feed_takes_blocks(ace_message request)
{
    return request.code == ACE_GET &&
           same_bytes(ace_option_find(request.options, ACE_OPTION_URI_PATH).value,
                      text_bytes("revoke"));
}

/* Only a whole resource can be observed (RFC 7959 section 2.6). */
static bool enrol(as_feed *feed, uint32_t device, const udp_request *request,
                  const ace_event *event, block wanted, trl_page *page)
{
    int64_t wish = ace_option_uint(event->request.options, ACE_OPTION_OBSERVE);
    if (wanted.number > 0 || (wish != REGISTER && wish != DEREGISTER))
        return false;
    observers_remove(feed->observers, request, device);
    if (wish == DEREGISTER || page->status != ACE_OK)
        return false;
    watcher *own = watcher_of(feed, device);
    ace_trl_query query = ace_as_trl_query(*event);
    udp_subject subject = {.right = {.slot = device,
                                     .dtls = event->dtls,
                                     .serial = ++own->registrations,
                                     .binding = event->binding},
                           .resource = feed,
                           .version = (uint64_t)page->version,
                           .format = query.diff ? (int64_t)query.limit : -1,
                           .block_size = wanted.size};
    own->version = page->version;
    if (!observers_add(feed->observers, request, device, subject))
        return false;
    trl_page_observe(page, ++own->sequence);
    return true;
}

static ace_status check_options(ace_bytes options, block_options blocks)
{
    int64_t accept = ace_option_uint(options, ACE_OPTION_ACCEPT);
    if (blocks.refusal)
        return blocks.refusal == CODE_BAD_OPTION ? ACE_BAD_OPTION : ACE_BAD_MESSAGE;
    return accept < 0 || accept == ACE_FORMAT_TRL ? ACE_OK : ACE_NOT_ACCEPTABLE;
}

bool as_feed_serve(as_feed *feed, as_exchange *x, const udp_request *request, ace_event *event,
                   ace_buffer out)
{
    block_options blocks = block_read(event->request.options);
    block wanted = block_at_most(blocks.block2, feed->block_size);
    ace_trl_query query = ace_as_trl_query(*event);
    trl_page page = {0};
    ace_status status = check_options(event->request.options, blocks);
    if (status != ACE_OK)
        trl_page_refuse(&page, status);
    else if (!trl_page_read(x->store, x->device.number, query, wanted, &page))
        return false;
    bool observes = enrol(feed, (uint32_t)x->device.number, request, event, wanted, &page);
    event->status = page.status;
    if (page.status == ACE_OK)
        problem_set(&x->detail, "%s %s of %u hashes", observes ? "observes" : "reads",
                    query.diff ? "a diff" : "a list", page.hash_count);
    return as_reply(x, event, page.response, out);
}

bool as_feed_uses_session(const as_feed *feed, uint64_t session)
{
    return observers_use_session(feed->observers, session);
}

void as_feed_hear(as_feed *feed, const udp_request *request)
{
    observers_hear(feed->observers, request);
}

/* What cannot be read now is read the next time. */
static void look_for_changes(as_feed *feed)
{
    int64_t serial, version;
    bool read = as_store_trl_serial(feed->store, &serial);
    for (size_t i = 0; read && serial != feed->serial && i < feed->watcher_count; i++) {
        if (feed->watchers[i].registrations == 0)
            continue;
        read = as_store_trl_version(feed->store, (int64_t)i, &version);
        if (read)
            feed->watchers[i].version = version;
    }
    if (read)
        feed->serial = serial;
    as_store_abandon(feed->store);
}

int64_t as_feed_attend(as_feed *feed, int64_t now_ms)
{
    if (feed->watcher_count == 0)
        return INT64_MAX;
    if (now_ms >= feed->look_at_ms) {
        look_for_changes(feed);
        feed->look_at_ms = now_ms + LOOK_EVERY_MS;
    }
    feed->is_stalled = false;
    int64_t next_ms = observers_attend(feed->observers, now_ms);
    return next_ms < feed->look_at_ms ? next_ms : feed->look_at_ms;
}
