#include "as_feed.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "as_followers.h"
#include "as_log.h"
#include "as_trl_page.h"
#include "services/transport/responder_memory.h"

enum { LOOK_EVERY_MS = 100, REGISTER = 0, DEREGISTER = 1 };

/* A device that restarts leaves its observation behind, so its newer ones push out the older. */
enum { LATEST_REGISTRATIONS = OBSERVERS_PER_CONTEXT / 2 };

/* An observer with c.pmax is notified that often, news or not, so that silence tells it of a restart.
 * Those notifications share one write of the device's sequence number. */
enum { SHORTEST_PERIOD_S = 5, LONGEST_PERIOD_S = 86400, RESERVED_NUMBERS = 256 };

static const snapshot_limits SNAPSHOT_LIMITS = {.bytes = 64 << 20, .count = 4096, .per_device = 4};

typedef struct {
    trl_question question;
    int64_t repeat_at_ms;
    ace_trl_span sent; /* what its latest notification holds whole */
} registration;

/* What is known of a device that has asked for the list since the start. */
typedef struct {
    uint64_t registration_count;
    registration latest[LATEST_REGISTRATIONS];
    int64_t update_count; /* -1 once the device is removed */
    uint32_t sequence;    /* for the Observe option */
    uint64_t next_number, numbers_end, numbers_epoch;
    bool is_fetching_list;
    as_progress receipt; /* its `heard_at` is 0 once it is stored */
    /* The latest first block of an observed diff, which would be costly to build for each repeat. */
    bool has_page;
    trl_question page_question;
    trl_page page;
} watcher;

/* What is known of one observer. */
typedef struct {
    uint32_t device;
    bool dtls;
    ace_binding binding;
    uint64_t serial;      /* counts its device's registrations */
    int64_t update_count; /* as of the last notification */
} subscriber;

struct as_feed {
    as_store *store;
    request_log *log;
    problem *why;
    const as_responder *responder;
    subscriber *subscribers;
    snapshots *transfers;
    watcher **watchers; /* by device number */
    size_t watcher_count;
    uint64_t numbers_epoch; /* numbers that were reserved in an earlier one are void */
    int64_t serial, now_ms, look_at_ms, store_receipts_at_ms;
    bool has_registrations; /* since the observers were last stirred */
    bool is_stalled;        /* the store has failed in this round */
};

static watcher *watcher_of(as_feed *feed, uint32_t device)
{
    if (device >= feed->watcher_count) {
        size_t count = 2 * (size_t)device + 1;
        watcher **grown = allocate(count, sizeof(watcher *));
        memcpy(grown, feed->watchers, feed->watcher_count * sizeof(watcher *));
        free(feed->watchers);
        feed->watchers = grown;
        feed->watcher_count = count;
    }
    if (!feed->watchers[device])
        feed->watchers[device] = allocate(1, sizeof(watcher));
    return feed->watchers[device];
}

static registration *registration_of(as_feed *feed, const subscriber *subject)
{
    watcher *own = watcher_of(feed, subject->device);
    return &own->latest[subject->serial % LATEST_REGISTRATIONS];
}

static bool is_entitled(as_feed *feed, const subscriber *subject)
{
    const watcher *own = watcher_of(feed, subject->device);
    return own->update_count >= 0 &&
           own->registration_count - subject->serial < LATEST_REGISTRATIONS;
}

static bool has_news(as_feed *feed, const subscriber *subject)
{
    return watcher_of(feed, subject->device)->update_count > subject->update_count ||
           feed->now_ms >= registration_of(feed, subject)->repeat_at_ms;
}

static bool wants_repeats(trl_question question)
{
    return question.request.period > 0 && question.request.period <= LONGEST_PERIOD_S;
}

static int64_t next_repeat_ms(trl_question question)
{
    int64_t period = question.request.period;
    if (!wants_repeats(question))
        return INT64_MAX;
    return monotonic_ms() + 1000 * (period < SHORTEST_PERIOD_S ? SHORTEST_PERIOD_S : period);
}

static bool has_page_for(const watcher *own, trl_question question, int64_t update_count)
{
    return own->has_page && own->page.update_count == update_count &&
           own->page_question.wanted.size == question.wanted.size &&
           same_bytes(BYTES_OF(own->page_question.request), BYTES_OF(question.request));
}

static bool read_observed(as_feed *feed, trl_question question, trl_page *page)
{
    watcher *own = watcher_of(feed, (uint32_t)question.device);
    ace_trl_span kept;
    if (!as_store_trl_kept(feed->store, question.device, &kept))
        return false;
    if (has_page_for(own, question, kept.end)) {
        *page = own->page;
        return true;
    }
    if (!trl_page_read(feed->store, feed->transfers, question, page))
        return false;
    own->has_page = page->status == ACE_OK && wants_repeats(question);
    own->page_question = question;
    own->page = *page;
    return true;
}

/* The updates that a device has once this page has arrived, if it has all before them. */
static ace_trl_span span_of(const trl_page *page)
{
    return page->status == ACE_OK && page->is_last ? page->answer.span : (ace_trl_span){0, 0};
}

void as_feed_forget_numbers(as_feed *feed)
{
    feed->numbers_epoch++;
}

/* Call it just before the context is stored. */
static void reserve_numbers(const as_feed *feed, watcher *own, ace_oscore *context)
{
    if (context->sequence > ACE_SEQUENCE_END - RESERVED_NUMBERS)
        return;
    own->next_number = context->sequence;
    own->numbers_end = context->sequence += RESERVED_NUMBERS;
    own->numbers_epoch = feed->numbers_epoch;
}

/* Once anything else has taken a later number, the device would count these as stale. */
static bool has_numbers(const as_feed *feed, const watcher *own, const as_device *device)
{
    return own->numbers_epoch == feed->numbers_epoch && own->next_number < own->numbers_end &&
           own->numbers_end == device->sequence;
}

typedef struct {
    as_device device;
    ace_oscore context;
    trl_page page;
    ace_result written;
} notification;

static bool read_news(as_feed *feed, const subscriber *subject, notification *n)
{
    if (n->device.number == 0 || !is_entitled(feed, subject)) {
        trl_page_refuse(&n->page, n->device.number == 0 ? ACE_INVALID_CLIENT : ACE_TOO_MANY);
        return true;
    }
    if (!read_observed(feed, registration_of(feed, subject)->question, &n->page))
        return false;
    if (n->page.status == ACE_OK)
        trl_page_observe(&n->page, ++watcher_of(feed, subject->device)->sequence);
    return true;
}

static void write_message(const subscriber *subject, ace_message head, notification *n,
                          ace_buffer out)
{
    ace_event event = {.action = ACE_DO_LIST, .dtls = subject->dtls, .binding = subject->binding};
    ace_message response = trl_page_response(&n->page);
    head.code = response.code;
    head.options = response.options;
    head.payload = response.payload;
    n->written = ace_as_respond_other(&n->context, event, true, head, out);
    if (n->page.status != ACE_OK)
        n->written.status = n->page.status;
}

/* A notification spends a sequence number, which is on disk before it leaves. A removed device has
 * no context, so it is told only in a session. */
static bool seal(as_feed *feed, const subscriber *subject, ace_message head, notification *n,
                 ace_buffer out)
{
    watcher *own = watcher_of(feed, subject->device);
    bool has_context = !subject->dtls && n->device.number != 0;
    if (has_context && !as_derive_context(&n->device, &n->context, feed->why))
        return false;
    bool is_reserved = has_context && has_numbers(feed, own, &n->device);
    if (is_reserved)
        n->context.sequence = own->next_number++;
    write_message(subject, head, n, out);
    if (!has_context || is_reserved)
        return true;
    /* Only a repeat reserves, so that no rate of news can bring the numbers up to the clock. */
    if (n->page.status == ACE_OK && n->page.update_count == subject->update_count)
        reserve_numbers(feed, own, &n->context);
    return as_store_advance(feed->store, &n->device, &n->context);
}

static void note_notification(as_feed *feed, subscriber *subject, const notification *n)
{
    if (n->written.status != ACE_OK || n->page.update_count != subject->update_count)
        as_log_event(feed->log, "notification", n->device.name, n->written.status, "");
    if (n->written.status != ACE_OK)
        return;
    registration *wish = registration_of(feed, subject);
    wish->repeat_at_ms = next_repeat_ms(wish->question);
    wish->sent = span_of(&n->page);
    subject->update_count = n->page.update_count;
}

static ace_result write_notification(as_feed *feed, subscriber *subject, ace_message head,
                                     ace_buffer out)
{
    ace_result result = {is_entitled(feed, subject) ? ACE_OK : ACE_NOT_STORED, 0};
    if (feed->is_stalled)
        return result;
    notification n = {0};
    if (as_store_begin(feed->store) &&
        as_store_find_by_number(feed->store, subject->device, &n.device) &&
        read_news(feed, subject, &n) && seal(feed, subject, head, &n, out) &&
        as_store_commit(feed->store)) {
        result = n.written;
        note_notification(feed, subject, &n);
    } else {
        feed->is_stalled = true;
        as_feed_forget_numbers(feed);
        as_log_event(feed->log, "notification", n.device.name, ACE_NOT_STORED, feed->why->text);
    }
    as_store_abandon(feed->store);
    ace_port_wipe(BUFFER_OF(n));
    return result;
}

void as_feed_notify(as_feed *feed, uint32_t observer)
{
    uint8_t room[2 * ACE_MAX_MESSAGE];
    const ace_responder *core = &feed->responder->core;
    ace_message head = ace_responder_head(core, monotonic_ms(), observer);
    ace_result written =
        write_notification(feed, &feed->subscribers[observer], head, BUFFER_OF(room));
    ace_responder_notified(core, monotonic_ms(), observer, head.id, (ace_bytes){room, written.size},
                           written.status != ACE_OK);
}

/* News is stored at once, since `as revoke` waits for it. */
void as_feed_take_receipt(as_feed *feed, uint32_t observer)
{
    const subscriber *subject = &feed->subscribers[observer];
    if (!is_entitled(feed, subject))
        return;
    watcher *own = watcher_of(feed, subject->device);
    ace_trl_span sent = registration_of(feed, subject)->sent;
    if (sent.end > own->receipt.received.end) {
        own->receipt.received = sent;
        feed->store_receipts_at_ms = 0;
    }
    own->receipt.heard_at = unix_seconds();
    own->receipt.promptness = AS_PROMPT_AS_BEFORE;
}

as_feed *as_feed_new(const as_responder *responder, as_store *store, request_log *log, problem *why)
{
    as_feed *feed = allocate(1, sizeof *feed);
    *feed = (as_feed){.store = store,
                      .log = log,
                      .why = why,
                      .responder = responder,
                      .subscribers = allocate(AS_MAX_OBSERVERS, sizeof(subscriber)),
                      .transfers = snapshots_new(SNAPSHOT_LIMITS),
                      .watchers = allocate(1, sizeof(watcher *))};
    return feed;
}

void as_feed_free(as_feed *feed)
{
    free(feed->subscribers);
    snapshots_free(feed->transfers);
    for (size_t i = 0; i < feed->watcher_count; i++)
        free(feed->watchers[i]);
    free(feed->watchers);
    free(feed);
}

bool as_feed_takes_blocks(ace_message request)
{
    return request.code == ACE_GET &&
           same_bytes(ace_option_find(request.options, ACE_OPTION_URI_PATH).value,
                      text_bytes("revoke"));
}

static bool enrol(as_feed *feed, const ace_event *event, trl_question question, trl_page *page)
{
    uint32_t device = (uint32_t)question.device;
    watcher *own = watcher_of(feed, device);
    subscriber subject = {device, event->dtls, event->binding, ++own->registration_count,
                          page->update_count};
    question.is_notification = true;
    *registration_of(feed, &subject) =
        (registration){.question = question, .repeat_at_ms = next_repeat_ms(question)};
    own->update_count = page->update_count;
    feed->has_registrations = true;
    uint32_t observer = ace_responder_observe(&feed->responder->core, monotonic_ms(), device);
    if (observer == ACE_NOWHERE)
        return false;
    feed->subscribers[observer] = subject;
    trl_page_observe(page, ++own->sequence);
    return true;
}

/* A cursor shows that a server has all before it, unless it is still fetching its full list. */
static bool note_progress(as_feed *feed, trl_question question, const trl_page *page,
                          as_promptness promptness)
{
    watcher *own = watcher_of(feed, (uint32_t)question.device);
    ace_trl_span received = span_of(page);
    if (page->answer.kind == ACE_TRL_FULL)
        own->is_fetching_list = !page->is_last;
    else if (question.request.diff == 0 && question.request.cursor >= 0 &&
             page->answer.cursor >= 0 && !own->is_fetching_list)
        received.first = 0;
    return as_store_note_progress(feed->store, question.device,
                                  (as_progress){received, unix_seconds(), promptness});
}

static ace_status check_options(ace_bytes options, ace_blocks blocks)
{
    int64_t accept = ace_option_uint(options, ACE_OPTION_ACCEPT);
    if (blocks.refusal)
        return blocks.refusal == ACE_CODE_BAD_OPTION ? ACE_BAD_OPTION : ACE_BAD_MESSAGE;
    return accept < 0 || accept == ACE_FORMAT_TRL ? ACE_OK : ACE_NOT_ACCEPTABLE;
}

static bool reply(as_exchange *x, ace_event *event, const trl_page *page, const char *verb,
                  ace_buffer out)
{
    event->status = page->status;
    if (page->status == ACE_OK)
        problem_set(&x->detail, "%s %s of %u hashes", verb,
                    page->answer.kind == ACE_TRL_DIFF ? "a diff" : "a list", page->hash_count);
    return as_reply(x, event, trl_page_response(page), out);
}

static bool serve_registration(as_feed *feed, as_exchange *x, ace_event *event,
                               trl_question question, bool *is_routine, ace_buffer out)
{
    watcher *own = watcher_of(feed, (uint32_t)question.device);
    trl_page page;
    if (!read_observed(feed, question, &page))
        return false;
    if (page.status != ACE_OK)
        return reply(x, event, &page, "", out);
    bool is_renewal = own->registration_count > 0 && own->update_count == page.update_count;
    bool observes = enrol(feed, event, question, &page);
    bool is_prompt = observes && wants_repeats(question);
    *is_routine = observes && is_renewal;
    if (!note_progress(feed, question, &page, is_prompt ? AS_PROMPT : AS_NOT_PROMPT) ||
        !reply(x, event, &page, observes ? "observes" : "reads", out))
        return false;
    if (is_prompt && !event->dtls && own->numbers_end == 0)
        reserve_numbers(feed, own, &x->context);
    return true;
}

bool as_feed_serve(as_feed *feed, as_exchange *x, ace_event *event, bool *is_routine,
                   ace_buffer out)
{
    ace_bytes options = event->request.options;
    ace_blocks blocks = ace_blocks_read(options);
    trl_question question = {
        .device = x->device.number,
        .request = ace_as_trl_request(*event),
        .wanted = ace_block_at_most(blocks.block2, as_reply_to(feed->responder).block_size)};
    /* Only a whole resource can be observed (RFC 7959 section 2.6). */
    int64_t wish = question.wanted.offset == 0 ? ace_option_uint(options, ACE_OPTION_OBSERVE) : -1;
    if (wish == REGISTER || wish == DEREGISTER)
        ace_responder_forget(&feed->responder->core, (uint32_t)question.device);
    trl_page page = {.status = check_options(options, blocks)};
    if (page.status == ACE_OK && wish == REGISTER)
        return serve_registration(feed, x, event, question, is_routine, out);
    if (page.status == ACE_OK && !trl_page_read(x->store, feed->transfers, question, &page))
        return false;
    if (page.status == ACE_OK && !x->device.is_client &&
        !note_progress(feed, question, &page, AS_PROMPT_AS_BEFORE))
        return false;
    *is_routine = page.status == ACE_OK && question.wanted.offset > 0;
    return reply(x, event, &page, "reads", out);
}

bool as_feed_uses_session(const as_feed *feed, uint64_t session)
{
    return ace_responder_uses(&feed->responder->core, session);
}

static void stir_observers(as_feed *feed)
{
    const ace_responder *core = &feed->responder->core;
    feed->has_registrations = false;
    for (uint32_t i = 0; i < core->state->extent; i++) {
        const subscriber *subject = &feed->subscribers[i];
        if (core->entries[i].phase == ACE_OBSERVING &&
            (!is_entitled(feed, subject) || has_news(feed, subject)))
            ace_responder_stir(core, i, !is_entitled(feed, subject));
    }
}

/* What cannot be read now is read the next time. */
static void look_for_changes(as_feed *feed)
{
    int64_t serial;
    bool read = as_store_trl_serial(feed->store, &serial);
    for (size_t i = 0; read && serial != feed->serial && i < feed->watcher_count; i++) {
        watcher *own = feed->watchers[i];
        if (!own || own->registration_count == 0)
            continue;
        ace_trl_span kept;
        read = as_store_trl_kept(feed->store, (int64_t)i, &kept);
        if (read)
            own->update_count = kept.end;
    }
    if (read)
        feed->serial = serial;
    as_store_abandon(feed->store);
}

/* All share one transaction. If it fails, the next receipt of each server makes up for it. */
static void store_receipts(as_feed *feed)
{
    bool has_begun = false, stored = true;
    for (size_t i = 0; stored && i < feed->watcher_count; i++) {
        watcher *own = feed->watchers[i];
        if (!own || own->receipt.heard_at == 0)
            continue;
        stored = (has_begun || as_store_begin(feed->store)) &&
                 as_store_note_progress(feed->store, (int64_t)i, own->receipt);
        has_begun = true;
        own->receipt.heard_at = 0;
    }
    if (has_begun && !(stored && as_store_commit(feed->store)))
        as_log_event(feed->log, "receipts", "", ACE_NOT_STORED, feed->why->text);
    as_store_abandon(feed->store);
}

int64_t as_feed_attend(as_feed *feed, int64_t now_ms)
{
    snapshots_expire(feed->transfers, now_ms);
    if (feed->watcher_count == 0)
        return INT64_MAX;
    feed->now_ms = now_ms;
    bool looks = now_ms >= feed->look_at_ms;
    if (looks) {
        look_for_changes(feed);
        feed->look_at_ms = now_ms + LOOK_EVERY_MS;
    }
    if (looks || feed->has_registrations)
        stir_observers(feed);
    if (now_ms >= feed->store_receipts_at_ms) {
        store_receipts(feed);
        feed->store_receipts_at_ms = now_ms + (int64_t)1000 * AS_HEARD_EVERY_S;
    }
    feed->is_stalled = false;
    return feed->look_at_ms;
}
