#include "as_link.h"

#include <acecore/oscore.h>
#include <acecore/rs_revocation.h>
#include <errno.h>
#include <string.h>
#include <sys/queue.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "services/common/output.h"
#include "services/transport/requester.h"

enum { ACK_TIMEOUT_MS = 1000, READS_PER_TURN = 64 };
enum { ROOM = ACE_MAX_MESSAGE + AS_OPTIONS_ROOM + ACE_EDITS_GROWTH };

typedef struct exchange {
    TAILQ_ENTRY(exchange) chain;
    as_reader reader;
    bool observes;
    bool was_refused;    /* without protection, as a replay is */
    unsigned challenges; /* inside OSCORE */
    int64_t deadline_ms;
    ace_binding binding;
    requester asking;
    uint32_t plain_size;
    uint8_t plain[ROOM], sealed[ROOM];
} exchange;

/* The token never changes, so that the AS renews a registration (RFC 7641 section 3.3.1). */
typedef struct {
    as_reader reader;
    uint32_t token;
    bool is_registered;
    ace_binding binding;
    uint64_t order;
} observation;

struct as_link {
    coap_uri uri;
    udp_channel channel;
    lasting_context *context;
    TAILQ_HEAD(, exchange) exchanges;
    observation watch;
    uint8_t clear[UDP_MAX_RECEIVE];
};

/* The RS may start before its network, so only a socket is needed now. */
static bool set_up(as_link *link, problem *why)
{
    address_list addresses;
    return address_resolve_all(&link->uri, &addresses, why) &&
           (channel_open(&link->channel, &addresses) || link->channel.udp.socket >= 0 ||
            FAIL(why, "no socket for the AS: %s", strerror(errno)));
}

as_link *as_link_open(const coap_uri *uri, lasting_context *context, problem *why)
{
    as_link *link = allocate(1, sizeof *link);
    link->uri = *uri;
    link->context = context;
    link->channel.udp.socket = -1;
    TAILQ_INIT(&link->exchanges);
    link->watch.token = random_token();
    if (set_up(link, why))
        return link;
    as_link_close(link);
    return NULL;
}

void as_link_close(as_link *link)
{
    for (exchange *each = TAILQ_FIRST(&link->exchanges), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        release_secret(each, sizeof *each);
    }
    channel_close(&link->channel);
    release_secret(link, sizeof *link);
}

const int *as_link_socket(const as_link *link)
{
    return &link->channel.udp.socket;
}

void as_link_listen(as_link *link, as_reader reader)
{
    link->watch.reader = reader;
}

ace_message as_link_request(const as_link *link, uint32_t method, const char *path, int64_t format,
                            ace_buffer room)
{
    coap_uri uri = link->uri;
    uri.path = text_bytes(path);
    uri.has_query = false;
    return (ace_message){.code = method,
                         .options = {room.data, uri_options(&uri, format, room).size}};
}

static bool reserve_number(as_link *link)
{
    problem why;
    if (context_reserve_number(link->context, &why))
        return true;
    log_line("rs: cannot ask the AS: %s", why.text);
    return false;
}

/* Begins the request anew, under a new sequence number. The RS asks only what it may ask twice. */
static bool protect(as_link *link, exchange *asked, uint32_t ack_timeout_ms)
{
    ace_parsed plain = ace_coap_read((ace_bytes){asked->plain, asked->plain_size});
    if (plain.status != ACE_OK || !reserve_number(link))
        return false;
    ace_protected sealed =
        ace_oscore_protect_request(&link->context->oscore, plain.message, BUFFER_OF(asked->sealed));
    if (sealed.status != ACE_OK)
        return false;
    asked->binding = sealed.binding;
    asked->was_refused = false;
    requester_start(&asked->asking, (ace_bytes){asked->sealed, sealed.size}, (ace_block_sizes){0},
                    asked->observes ? link->watch.token : random_token(), ack_timeout_ms);
    return true;
}

static bool transmit(as_link *link, exchange *asked)
{
    return requester_transmit(&asked->asking, &link->channel) == ACE_ASK_WAIT;
}

void as_link_ask(as_link *link, ace_message request, as_reader reader)
{
    exchange *asked = allocate(1, sizeof *asked);
    TAILQ_INSERT_TAIL(&link->exchanges, asked, chain);
    asked->reader = reader;
    asked->observes = ace_option_find(request.options, ACE_OPTION_OBSERVE).found;
    asked->plain_size = ace_coap_write(request, BUFFER_OF(asked->plain)).size;
    if (protect(link, asked, ACK_TIMEOUT_MS) && transmit(link, asked))
        asked->deadline_ms = monotonic_ms() + AS_PATIENCE_MS; /* or else it has passed */
}

void as_link_introspect(as_link *link, ace_bytes token, as_reader reader)
{
    uint8_t options[AS_OPTIONS_ROOM], payload[ACE_MAX_MESSAGE];
    ace_message request =
        as_link_request(link, ACE_POST, "/introspect", ACE_FORMAT_ACE, BUFFER_OF(options));
    request.payload =
        (ace_bytes){payload, ace_rs_write_introspection(token, BUFFER_OF(payload)).size};
    as_link_ask(link, request, reader);
}

/* RFC 9200 has 2.01 in section 5.9.2, and 2.05 in Appendix F.2. */
ace_bytes introspection_answer(ace_message response)
{
    bool succeeded = response.code == ACE_CREATED || response.code == ACE_CONTENT;
    return succeeded ? response.payload : text_bytes(NULL);
}

static void conclude(as_link *link, exchange *asked, ace_message response)
{
    TAILQ_REMOVE(&link->exchanges, asked, chain);
    asked->reader.take(asked->reader.state, response);
    release_secret(asked, sizeof *asked);
}

static ace_verified verify(as_link *link, ace_binding binding, ace_message message)
{
    return ace_oscore_verify_response(&link->context->oscore, binding, message,
                                      BUFFER_OF(link->clear));
}

/* Puts an inner challenge's value into the request. */
static bool add_echo(exchange *asked, ace_bytes echo)
{
    uint8_t earlier_plain[ROOM], options[ROOM];
    memcpy(earlier_plain, asked->plain, asked->plain_size);
    ace_message request = ace_coap_read((ace_bytes){earlier_plain, asked->plain_size}).message;
    ace_parsed edited = ace_edits_apply((ace_edits){.echo = echo}, request, BUFFER_OF(options));
    asked->plain_size = ace_coap_write(edited.message, BUFFER_OF(asked->plain)).size;
    return edited.status == ACE_OK;
}

static void take_verified(as_link *link, exchange *asked, ace_verified verified)
{
    ace_bytes echo = ace_echo_challenge(verified.message);
    if (!ace_response_understood(verified.message.options, false)) {
        log_line("rs: the AS's answer has an unknown critical option");
        conclude(link, asked, (ace_message){0});
        return;
    }
    if (echo.size > 0 && asked->challenges++ < ACE_MAX_CHALLENGES) {
        if (!add_echo(asked, echo) || !protect(link, asked, ACK_TIMEOUT_MS) ||
            !transmit(link, asked))
            conclude(link, asked, (ace_message){0});
        return;
    }
    if (asked->observes) {
        link->watch.is_registered = true;
        link->watch.binding = asked->binding;
        link->watch.order = verified.order;
    }
    conclude(link, asked, verified.message);
}

/* Anyone can send what does not verify, so that ends nothing. */
static void take_response(as_link *link, exchange *asked, ace_message response)
{
    ace_verified verified = verify(link, asked->binding, response);
    if (verified.status == ACE_OK)
        take_verified(link, asked, verified);
    else
        asked->was_refused = true;
    ace_port_wipe(BUFFER_OF(link->clear)); /* an answer holds a client's key */
}

/* The AS may have counted a request that it challenged outside OSCORE as received, so the answer to
 * that is a new one. */
static void send_next(as_link *link, exchange *asked)
{
    ace_requester *state = &asked->asking.state;
    uint32_t challenges = state->challenges;
    bool is_new = challenges > 0 && !state->blocks.is_cut && state->blocks.received == 0;
    bool is_ready = !is_new || protect(link, asked, ACK_TIMEOUT_MS);
    state->challenges = challenges;
    if (!is_ready || !transmit(link, asked))
        conclude(link, asked, (ace_message){0});
}

/* False unless it belongs to the registration. */
static bool take_notification(as_link *link, ace_message message)
{
    observation *watch = &link->watch;
    if (!watch->is_registered)
        return false;
    ace_verified verified = verify(link, watch->binding, message);
    if (verified.status == ACE_OK && verified.order > watch->order) { /* RFC 8613 section 7.4.1 */
        watch->order = verified.order;
        if (ace_response_understood(verified.message.options, false))
            watch->reader.take(watch->reader.state, verified.message);
        else
            log_line("rs: the AS's notification has an unknown critical option");
    }
    return verified.status == ACE_OK;
}

static void take_message(as_link *link, ace_message message)
{
    bool is_watched = ace_is_notification(message, link->watch.token);
    if (is_watched && take_notification(link, message)) {
        channel_answer(&link->channel, message, true);
        return;
    }
    ace_block_turn turn = {.verdict = ACE_ASK_UNRELATED};
    exchange *asked = TAILQ_FIRST(&link->exchanges);
    while (asked && (turn = requester_take(&asked->asking, message)).verdict == ACE_ASK_UNRELATED)
        asked = TAILQ_NEXT(asked, chain);
    channel_answer(&link->channel, message, is_watched || is_accepted(turn.verdict));
    if (asked && turn.verdict == ACE_ASK_SEND)
        send_next(link, asked);
    else if (asked && turn.verdict == ACE_ASK_DONE)
        take_response(link, asked, turn.response);
}

static void read_datagrams(as_link *link)
{
    udp_channel *channel = &link->channel;
    ace_bytes datagram;
    for (int i = 0; i < READS_PER_TURN; i++) {
        if (channel_receive(channel, 0, -1, BUFFER_OF(channel->in), &datagram) != CHANNEL_READY)
            return;
        ace_parsed parsed = ace_coap_read(datagram);
        if (parsed.status == ACE_OK)
            take_message(link, parsed.message);
    }
}

/* False once it is time to give up. The next request may then try the AS's other addresses. */
static bool keep_trying(as_link *link, exchange *asked, int64_t now_ms)
{
    if (now_ms >= asked->deadline_ms) {
        link->channel.udp.was_answered = false;
        return false;
    }
    if (now_ms < asked->asking.state.retry.due_ms)
        return true;
    return (!asked->was_refused || protect(link, asked, 2 * asked->asking.plan.ack_timeout_ms)) &&
           transmit(link, asked);
}

void as_link_attend(as_link *link)
{
    int64_t now_ms = monotonic_ms();
    read_datagrams(link);
    for (exchange *each = TAILQ_FIRST(&link->exchanges), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        if (!keep_trying(link, each, now_ms))
            conclude(link, each, (ace_message){0});
    }
}

int64_t as_link_deadline(const as_link *link)
{
    int64_t next_ms = INT64_MAX;
    for (exchange *each = TAILQ_FIRST(&link->exchanges); each; each = TAILQ_NEXT(each, chain))
        next_ms = earlier(next_ms, earlier(each->asking.state.retry.due_ms, each->deadline_ms));
    return next_ms;
}
