#include <acecore/as_server.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "admin.h"
#include "as_gate.h"
#include "block_size.h"
#include "permissions.h"
#include "serve.h"

/* Shorter than ACK_TIMEOUT, so that a locked database does not pile up retransmissions. */
enum { PATIENCE_MS = 1000 };

/* The secrets of one request, wiped after it. */
typedef struct {
    as_device device;
    ace_oscore context; /* without DTLS */
    bool key_is_proved; /* the handshake was with the device's public key */
    uint8_t key_id[KEY_ID_SIZE];
    ace_as_server_work packet;
    ace_as_work rules;
    as_policy policy;
    uint8_t payload[ACE_MAX_MESSAGE];
    ace_issued issued;
} as_exchange;

typedef struct {
    as_store *store;
    problem *why;
    request_log log;
    as_gatekeeper keeper;
    as_exchange exchange;
} as_state;

/* An unknown sender keeps the zeroed context, which accepts nothing. */
static bool load_sender(as_state *as, ace_bytes datagram)
{
    as_device *device = &as->exchange.device;
    ace_sender sender = ace_as_sender(datagram);
    if (sender.found && !as_store_find_device(as->store, sender.id, device))
        return false;
    if (device->number == 0)
        return true;
    ace_oscore *context = &as->exchange.context;
    ace_status status =
        ace_oscore_derive(context, (ace_keying){.alg = ACE_AES_CCM_16_64_128,
                                                .master_secret.bytes = BYTES_OF(device->secret),
                                                .master_salt = BYTES_OF(device->salt),
                                                .sender_id = id_bytes(&device->as_id),
                                                .recipient_id = id_bytes(&device->device_id)});
    context->sequence = device->sequence;
    context->window = device->window;
    return status == ACE_OK || FAIL(as->why, "%s: %s", device->name, ace_status_sentence(status));
}

static bool load_session_peer(as_state *as, session_pass pass)
{
    as_exchange *x = &as->exchange;
    x->key_is_proved = as_pass_proves_key(pass);
    return as_store_find_by_number(as->store, as_pass_device(pass), &x->device);
}

static void vouch_for_public_key(as_exchange *x)
{
    ace_pop_key *key = &x->policy.policy.client_key;
    if (!x->key_is_proved)
        return;
    *key = public_key_as_pop(&x->device.key);
    if (public_key_id(&x->device.key, x->key_id))
        key->kid = BYTES_OF(x->key_id);
}

static bool issue(as_state *as, ace_event *event, ace_buffer out)
{
    as_exchange *x = &as->exchange;
    ace_bytes request = event->request.payload;
    int64_t now = unix_seconds();
    if (!as_store_policy(as->store, &x->device, ace_as_audience(request), &x->policy) ||
        !as_store_vouch_for_key(as->store, &x->device, ace_as_key_id(request), now, &x->policy))
        return false;
    vouch_for_public_key(x);
    x->issued = ace_as_issue(&x->policy.policy, now, request, &x->rules, BUFFER_OF(x->payload));
    ace_result written = ace_as_respond(&x->context, *event, x->issued, out);
    if (written.status != ACE_OK)
        return FAIL(as->why, "%s", ace_status_sentence(written.status));
    event->action = ACE_SEND;
    event->status = x->issued.status;
    event->size = written.size;
    return x->issued.status != ACE_OK ||
           as_store_add_token(as->store, &x->device, &x->policy, &x->issued);
}

/* The response uses the request's nonce, so it may leave only once the replay window that rules
 * out a second use is on disk (RFC 8613 section 7.5). */
static bool settle(as_state *as, ace_event *event, ace_buffer out)
{
    return as_store_begin(as->store) && (event->action != ACE_SERVE || issue(as, event, out)) &&
           (event->dtls ||
            as_store_advance(as->store, &as->exchange.device, &as->exchange.context)) &&
           as_store_commit(as->store);
}

static void describe_token(const as_exchange *x, problem *detail)
{
    uint8_t room[ACE_MAX_SCOPE];
    const ace_issued *issued = &x->issued;
    ace_bytes scope =
        issued->aif ? describe_permissions(x->policy.permissions, issued->scopes, BUFFER_OF(room))
                    : issued->scope;
    problem_set(detail, "(%s gets \"%.*s\" at %s for %u s%s)", x->device.name, PRINTED(scope),
                x->policy.audience, issued->lifetime,
                x->policy.policy.key_id.size > 0 ? ", as an update" : "");
}

static void log_decision(as_state *as, const udp_request *request, const ace_event *event)
{
    const as_exchange *x = &as->exchange;
    problem detail = {""};
    if (event->status == ACE_OK && x->issued.token.size > 0)
        describe_token(x, &detail);
    else if (event->secured)
        problem_set(&detail, "(%s)", x->device.name);
    log_request(&as->log, request, event, detail.text);
}

static ace_event answer(void *state, const udp_request *request, ace_buffer out)
{
    as_state *as = state;
    as_exchange *x = &as->exchange;
    bool in_session = request->session.id != 0;
    bool loaded = in_session ? load_session_peer(as, request->session.pass)
                             : load_sender(as, request->datagram);
    ace_event event =
        in_session
            ? ace_as_receive_dtls(request->fresh_id, request->datagram, &x->packet, out)
            : ace_as_receive(&x->context, request->fresh_id, request->datagram, &x->packet, out);
    /* If the store cannot be read, "no such context" may be untrue. */
    bool stands = event.secured ? loaded && settle(as, &event, out)
                                : loaded || event.status != ACE_NO_CONTEXT;
    if (stands) {
        log_decision(as, request, &event);
    } else {
        event.status = ACE_NOT_STORED;
        log_request(&as->log, request, &event, as->why->text);
        event = udp_refuse(request, ACE_NOT_STORED, text_bytes(NULL), out);
    }
    as_store_abandon(as->store);
    ace_port_wipe(BUFFER_OF(*x));
    return event;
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

static bool listen_and_serve(as_state *as, const char *listen, uint32_t block_size)
{
    as_settings settings;
    as->keeper = (as_gatekeeper){.store = as->store, .log = &as->log};
    if (!as_store_settings(as->store, &settings) || !load_own_key(as))
        return false;
    udp_server *server = udp_server_open(listen ? listen : settings.uri, as->why);
    if (!server)
        return false;
    udp_service service = {.state = as,
                           .answer = answer,
                           .block_size = block_size,
                           .gate = as_gate(&as->keeper),
                           .has_dtls_everywhere = true};
    bool served = (listen || keep_picked_port(as, settings.uri, server)) &&
                  announce_and_serve(server, service, as->why);
    udp_server_close(server);
    return served;
}

static int run(const arguments *args, problem *why)
{
    uint32_t block_size;
    if (!option_block_size(args, &block_size, why))
        return EXIT_USAGE;
    as_state as = {.store = as_store_open(option_text(args, "--db"), PATIENCE_MS, why),
                   .why = why,
                   .log.role = "as"};
    if (!as.store)
        return EXIT_USAGE;
    bool served = listen_and_serve(&as, option_text(args, "--listen"), block_size);
    as_store_close(as.store);
    ace_port_wipe(BUFFER_OF(as.keeper));
    return served ? EXIT_DONE : EXIT_USAGE;
}

const command AS_SERVE_COMMAND = {
    .name = "as serve",
    .summary = "Run the authorization server until SIGTERM or SIGINT.",
    .options =
        (const option[]){
            DB_OPTION,
            {"--listen", "URIS", .help = "where to listen, in place of the URI given to `as init`"},
            BLOCK_SIZE_OPTION,
            {0},
        },
    .run = run,
};
