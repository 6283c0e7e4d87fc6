#include "as_service.h"

#include <acecore/oscore_restart.h>

#include "adapters/host/clock.h"
#include "as_batch.h"
#include "as_counters.h"
#include "as_feed.h"
#include "as_gate.h"
#include "as_key.h"
#include "as_log.h"
#include "as_waiting.h"

/* Shorter than ACK_TIMEOUT, so that a locked database does not pile up retransmissions. */
enum { PATIENCE_MS = 1000 };

/* A backlog is worked off sooner, or tokens could be issued faster than they are purged. */
enum { PURGE_EVERY_MS = 1000, PURGE_BACKLOG_MS = 50, PURGE_RETRY_MS = 30000 };

typedef struct {
    as_store *store;
    problem *why;
    request_log log;
    as_batch batch;
    as_gatekeeper keeper;
    as_responder responder;
    as_feed *feed;
    as_waiting *waiting;
    int64_t purge_at_ms;
    bool answered_with_list;
    bool was_routine; /* and so needs no line in the log */
    as_exchange exchange;
    uint8_t out[2 * ACE_MAX_MESSAGE];
} as_state;

/* An unknown sender keeps the zeroed context, which accepts nothing. */
static bool load_sender(as_exchange *x, ace_bytes datagram)
{
    ace_sender sender = ace_as_sender(datagram);
    if (sender.found && !as_store_find_device(x->store, sender.id, &x->device))
        return false;
    return x->device.number == 0 || as_derive_context(&x->device, &x->context, x->why);
}

static bool serve(as_state *as, const udp_request *request, ace_event *event, ace_buffer out)
{
    as_exchange *x = &as->exchange;
    /* The refusals that the core has already written do use the request's nonce. They depend on the
     * request alone, and so come out the same as before any backup. */
    ace_oscore_guard_nonce(&x->context, x->device.was_restored);
    if (event->action == ACE_DO_SERVE)
        return as_issue_token(x, event->request.payload) &&
               as_waiting_answer(as->waiting, x, request, event, out);
    if (event->action == ACE_DO_INTROSPECT)
        return as_serve_introspection(x, event, out);
    return event->action != ACE_DO_LIST || as_feed_serve(as->feed, x, event, &as->was_routine, out);
}

/* The core writes plaintext for it, as it does for a request in a DTLS session. */
static bool serve_plaintext(as_state *as, const udp_request *request, ace_bytes whole,
                            ace_event *event, ace_buffer out)
{
    udp_request plain = *request;
    plain.datagram = whole;
    as->responder.is_inner = true;
    *event = ace_as_receive_dtls(as_reply_to(&as->responder).id, whole, &as->exchange.packet, out);
    return event->action != ACE_DO_LIST && serve(as, &plain, event, out);
}

/* An empty ACK is not protected. */
static uint32_t protect_block(as_state *as, ace_bytes plain, ace_buffer out)
{
    as_exchange *x = &as->exchange;
    ace_message response = ace_coap_read(plain).message;
    if (response.code == 0)
        return plain.size > 0 ? ace_coap_write(response, out).size : 0;
    ace_parsed block = ace_responder_cut(&as->responder.core, monotonic_ms(), response);
    return block.status == ACE_OK
               ? ace_oscore_protect_response(&x->context, x->binding, block.message, out).size
               : 0;
}

static bool serve_inner_block(as_state *as, const udp_request *request, ace_message block,
                              ace_event *event, ace_buffer out)
{
    uint8_t whole[2 * ACE_MAX_MESSAGE], room[2 * ACE_MAX_MESSAGE];
    ace_bytes path = event->path;
    ace_intake intake =
        ace_responder_open(&as->responder.core, monotonic_ms(),
                           (uint64_t)as->exchange.device.number, block, BUFFER_OF(whole));
    bool is_whole = intake.kind == ACE_SERVE;
    bool is_taken = ace_coap_read(intake.bytes).message.code / 32 == 2;
    *event = (ace_event){.action = ACE_DO_SEND, .status = is_taken ? ACE_OK : ACE_BAD_MESSAGE};
    bool is_served =
        !is_whole || serve_plaintext(as, request, intake.bytes, event, BUFFER_OF(room));
    if (is_served)
        event->size =
            protect_block(as, is_whole ? (ace_bytes){room, event->size} : intake.bytes, out);
    event->secured = true;
    event->request = (ace_message){.code = block.code};
    event->path = path;
    ace_port_wipe(BUFFER_OF(whole));
    ace_port_wipe(BUFFER_OF(room));
    return is_served;
}

/* The core takes its endpoints whole, except the list, and refuses inner blocks. That refusal is
 * dropped, so its nonce is still there for the response. */
static bool serve_in_blocks(as_state *as, const udp_request *request, ace_event *event,
                            ace_buffer out)
{
    as_exchange *x = &as->exchange;
    uint8_t clear[ACE_MAX_MESSAGE];
    if (!as_derive_context(&x->device, &x->context, x->why))
        return false;
    ace_verified asked = ace_oscore_verify_request(
        &x->context, ace_coap_read(request->datagram).message, BUFFER_OF(clear));
    if (asked.status != ACE_OK)
        return FAIL(x->why, "%s", ace_status_sentence(asked.status));
    ace_oscore_guard_nonce(&x->context, x->device.was_restored);
    x->binding = asked.binding;
    return serve_inner_block(as, request, asked.message, event, out);
}

/* `as push` may have spent a server's numbers before this transaction began. The core has spent
 * none yet, since its own refusals use the request's nonce. */
static bool refresh_sequence(as_exchange *x)
{
    if (x->device.is_client)
        return true;
    as_device stored;
    bool read = as_store_find_by_number(x->store, x->device.number, &stored);
    if (read && stored.number != 0)
        x->device.sequence = x->context.sequence = stored.sequence;
    ace_port_wipe(BUFFER_OF(stored));
    return read;
}

/* The response uses the request's nonce, so it may leave only once the replay window that rules
 * out a second use is on disk (RFC 8613 section 7.5). The server holds it until `commit`. */
static bool settle(as_state *as, const udp_request *request, ace_event *event, ace_buffer out)
{
    as_exchange *x = &as->exchange;
    bool in_session = event->dtls;
    ace_bytes options = event->request.options;
    bool has_blocks = !in_session && event->status == ACE_BAD_OPTION &&
                      (ace_option_find(options, ACE_OPTION_BLOCK1).found ||
                       ace_option_find(options, ACE_OPTION_BLOCK2).found);
    return as_store_begin(as->store) && refresh_sequence(x) &&
           (has_blocks ? serve_in_blocks : serve)(as, request, event, out) &&
           (in_session || as_store_advance(as->store, &x->device, &x->context)) &&
           as_store_commit(as->store);
}

static ace_event refuse(as_state *as, const udp_request *request, ace_event event,
                        ace_status status, const char *detail, ace_buffer out)
{
    event.status = status;
    as_feed_forget_numbers(as->feed);
    as_batch_log(&as->batch, request, &event, as->exchange.device.name, detail);
    return as_refuse(&as->responder, status, out);
}

static ace_event decide(as_state *as, const udp_request *request, ace_buffer out)
{
    as_exchange *x = &as->exchange;
    bool in_session = request->session.id != 0;
    uint16_t id = as_reply_to(&as->responder).id;
    session_pass pass = request->session.pass;
    bool loaded = in_session ? as_store_find_by_number(x->store, as_pass_device(pass), &x->device)
                             : load_sender(x, request->datagram);
    ace_event event = in_session
                          ? ace_as_receive_dtls(id, request->datagram, &x->packet, out)
                          : ace_as_receive(&x->context, id, request->datagram, &x->packet, out);
    ace_as_admission admission = ace_as_admit(as_registration(&x->device),
                                              in_session ? as_pass_shown(pass) : ACE_SHOWS_CONTEXT);
    if (event.secured && loaded && admission.status != ACE_OK)
        return refuse(as, request, event, admission.status, "the device was removed", out);
    x->key_is_proved = admission.proves_key;
    as->answered_with_list = event.action == ACE_DO_LIST;
    /* If the store cannot be read, "no such context" may be untrue. */
    bool stands = event.secured ? loaded && settle(as, request, &event, out)
                                : loaded || event.status != ACE_NO_CONTEXT;
    if (!stands)
        return refuse(as, request, event, ACE_NOT_STORED, as->why->text, out);
    as_batch_log(&as->batch, request, &event, x->device.name, x->detail.text);
    if (as->was_routine)
        as_batch_hush(&as->batch);
    return event;
}

static ace_event answer(as_state *as, const udp_request *request, ace_buffer out)
{
    ace_event event;
    as_batch_join(&as->batch);
    as->answered_with_list = as->was_routine = false;
    if (as_waiting_hear(as->waiting, request, &event, out))
        return event;
    as->exchange.store = as->store;
    as->exchange.why = as->why;
    event = decide(as, request, out);
    as_store_abandon(as->store);
    ace_port_wipe(BUFFER_OF(as->exchange));
    return event;
}

/* The list is cut into blocks before it is protected. */
static void take(void *state, const udp_request *request)
{
    as_state *as = state;
    bool in_session = request->session.id != 0;
    ace_intake intake = as_responder_receive(
        &as->responder, request,
        in_session && as_feed_takes_blocks(ace_coap_read(request->datagram).message));
    if (intake.arrived != ACE_NOWHERE)
        as_feed_take_receipt(as->feed, intake.arrived);
    if (intake.kind != ACE_SERVE)
        return;
    udp_request whole = *request;
    whole.datagram = intake.bytes;
    ace_event event = answer(as, &whole, BUFFER_OF(as->out));
    as_responder_answer(&as->responder, &event, as->answered_with_list && !in_session,
                        BUFFER_OF(as->out));
}

/* An upload is prepared only after its token is written, so if its own request failed, the whole
 * batch has. */
static bool commit(void *state)
{
    as_state *as = state;
    bool committed = as_batch_commit(&as->batch);
    as_responder_settle(&as->responder, committed);
    as_waiting_settle(as->waiting, committed);
    if (!committed)
        as_feed_forget_numbers(as->feed);
    return committed;
}

static void purge(as_state *as)
{
    bool has_more;
    bool purged = as_store_purge(as->store, unix_seconds(), &has_more);
    if (!purged)
        as_log_event(&as->log, "purge", "", ACE_NOT_STORED, as->why->text);
    as_store_abandon(as->store);
    int64_t pause_ms = has_more ? PURGE_BACKLOG_MS : PURGE_EVERY_MS;
    as->purge_at_ms = monotonic_ms() + (purged ? pause_ms : PURGE_RETRY_MS);
}

/* Retransmits and notifies. */
static int64_t tend_responder(as_state *as)
{
    const ace_responder *core = &as->responder.core;
    for (ace_turn turn; (turn = ace_responder_next(core, monotonic_ms())).kind != ACE_IDLE;) {
        if (turn.kind == ACE_SEND)
            udp_server_send(as->responder.server, turn.peer, turn.bytes);
        else if (turn.kind == ACE_SERVE)
            as_feed_notify(as->feed, turn.observer);
    }
    return ace_responder_deadline(core);
}

static int64_t attend(void *state)
{
    as_state *as = state;
    if (monotonic_ms() >= as->purge_at_ms)
        purge(as);
    int64_t next_ms = as_feed_attend(as->feed, monotonic_ms());
    next_ms = earlier(next_ms, as_waiting_attend(as->waiting));
    return earlier(earlier(next_ms, tend_responder(as)), as->purge_at_ms);
}

/* Devices must be told the port, so the one picked for a URI with port 0 is kept. */
static bool keep_picked_port(as_state *as, const char *uri, const udp_server *server)
{
    coap_uri parsed;
    if (!uri_parse(text_bytes(uri), &parsed, as->why))
        return false;
    if (parsed.port != 0)
        return true;
    address_text picked = udp_server_uri(server, 0);
    return as_store_begin(as->store) && as_store_set_uri(as->store, text_bytes(picked.text)) &&
           as_store_commit(as->store);
}

/* It takes the write lock only if there is no key yet. */
static bool load_own_key(as_state *as)
{
    key_pair *own = &as->keeper.own;
    return as_store_key_pair(as->store, own) &&
           (own->has_secret ||
            (as_store_begin(as->store) && provide_as_key(as->store, own, as->why) &&
             as_store_commit(as->store)));
}

static bool resume_if_restored(as_state *as)
{
    bool was_backup;
    if (!as_store_resume(as->store, &was_backup))
        return false;
    if (was_backup)
        as_log_event(&as->log, "restore", "", ACE_OK,
                     "this database was a backup: repeat the revocations and removals since then");
    return true;
}

static bool serve_on(as_state *as, udp_server *server, uint32_t block_size, FILE *out)
{
    as->waiting = as_waiting_new(&as->responder, &as->log, block_size, as->why);
    if (!as->waiting)
        return false;
    as->feed = as_feed_new(&as->responder, as->store, &as->log, as->why);
    as->keeper.feed = as->feed;
    udp_service service = {.state = as,
                           .responder = &as->responder.core,
                           .take = take,
                           .commit = commit,
                           .attend = attend,
                           .own_socket = as_waiting_socket(as->waiting),
                           .gate = as_gate(&as->keeper),
                           .has_dtls_everywhere = true};
    bool served = announce_and_serve(server, service, out, as->why);
    as_feed_free(as->feed);
    as_waiting_free(as->waiting);
    return served;
}

static bool listen_and_serve(as_state *as, const char *listen, uint32_t block_size, FILE *out)
{
    as_settings settings;
    as->batch = (as_batch){.store = as->store, .log = &as->log, .why = as->why};
    as->keeper = (as_gatekeeper){.store = as->store, .log = &as->log};
    if (!as_store_settings(as->store, &settings) || !load_own_key(as) || !resume_if_restored(as))
        return false;
    udp_server *server = udp_server_open(listen ? listen : settings.uri, as->why);
    if (!server)
        return false;
    bool served = as_responder_open(&as->responder, server, block_size, as->why) &&
                  (listen || keep_picked_port(as, settings.uri, server)) &&
                  serve_on(as, server, block_size, out);
    as_responder_close(&as->responder);
    udp_server_close(server);
    return served;
}

bool as_serve(as_options options, problem *why)
{
    as_state as = {.store = as_store_open(options.database, PATIENCE_MS, why),
                   .why = why,
                   .log = {.role = "as", .json = options.logs_json}};
    if (!as.store)
        return false;
    bool served = listen_and_serve(&as, options.listen, options.block_size, options.out);
    as_store_close(as.store);
    ace_port_wipe(BUFFER_OF(as.keeper));
    ace_port_wipe(BUFFER_OF(as.out));
    return served;
}
