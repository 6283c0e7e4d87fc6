#include "as_link.h"

#include <acecore/oscore.h>
#include <acecore/rs_revocation.h>
#include <errno.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "services/transport/block_client.h"
#include "services/transport/client.h"
#include "services/transport/echo.h"
#include "services/common/output.h"

enum { ACK_TIMEOUT_MS = 1000, READS_PER_TURN = 64 };
enum { ROOM = ACE_MAX_MESSAGE + AS_OPTIONS_ROOM + 2 * ECHO_GROWTH };

typedef struct exchange {
    TAILQ_ENTRY(exchange) chain;
    as_reader reader;
    bool observes;
    bool was_refused; /* without protection, as a replay is */
    uint8_t token[UDP_TOKEN_SIZE];
    uint32_t id;
    int64_t timeout_ms, resend_at_ms, deadline_ms;
    ace_binding binding;
    echo_memory inner_echo, outer_echo;
    block_client outer;
    uint32_t plain_size, datagram_size;
    uint8_t plain[ROOM], sealed[ROOM], datagram[ROOM], body[ROOM];
} exchange;

/* The token never changes, so that the AS renews a registration (RFC 7641 section 3.3.1). */
typedef struct {
    as_reader reader;
    uint8_t token[UDP_TOKEN_SIZE];
    bool is_registered;
    ace_binding binding;
    uint64_t order;
} observation;

struct as_link {
    coap_uri uri;
    udp_address address;
    int socket;
    lasting_context *context;
    uint16_t next_id;
    TAILQ_HEAD(, exchange) exchanges;
    observation watch;
    uint8_t in[UDP_MAX_RECEIVE], clear[UDP_MAX_RECEIVE];
};

static bool set_up(as_link *link, problem *why)
{
    if (!address_resolve(&link->uri, &link->address, why))
        return false;
    link->socket =
        socket(link->address.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return link->socket >= 0 || FAIL(why, "no socket for the AS: %s", strerror(errno));
}

as_link *as_link_open(const coap_uri *uri, lasting_context *context, problem *why)
{
    as_link *link = allocate(1, sizeof *link);
    link->uri = *uri;
    link->context = context;
    link->socket = -1;
    TAILQ_INIT(&link->exchanges);
    fill_random(BUFFER_OF(link->next_id));
    fill_random(BUFFER_OF(link->watch.token));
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
    if (link->socket >= 0)
        close(link->socket);
    release_secret(link, sizeof *link);
}

const int *as_link_socket(const as_link *link)
{
    return &link->socket;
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
    uri.query = text_bytes(NULL);
    return (ace_message){.code = method,
                         .options = {room.data, uri_options(&uri, format, room).size}};
}

/* A failure is a lost datagram. It may only report an earlier ICMP error, or mean that the RS
 * started before its network or has another address now. */
static void send_datagram(as_link *link, ace_bytes datagram)
{
    if (send(link->socket, datagram.data, datagram.size, 0) >= 0)
        return;
    socket_follow_route(link->socket, &link->address);
    send(link->socket, datagram.data, datagram.size, 0);
}

static void transmit(as_link *link, exchange *asked)
{
    send_datagram(link, (ace_bytes){asked->datagram, asked->datagram_size});
    asked->resend_at_ms = monotonic_ms() + asked->timeout_ms;
    asked->timeout_ms *= 2;
}

/* Writes the next message of the protected request: the whole, or the ask for a further block. */
static bool compose(as_link *link, exchange *asked)
{
    ace_message message;
    problem unused;
    uint8_t options[ROOM];
    if (!block_client_next(&asked->outer, &message, &unused) ||
        !echo_add(&message, echo_recall(&asked->outer_echo), BUFFER_OF(options)))
        return false;
    message.type = ACE_CON;
    message.id = asked->id = link->next_id++;
    message.token = BYTES_OF(asked->token);
    ace_result written = ace_coap_write(message, BUFFER_OF(asked->datagram));
    asked->datagram_size = written.size;
    return written.status == ACE_OK;
}

static bool reserve_number(as_link *link)
{
    problem why;
    if (context_reserve_number(link->context, &why))
        return true;
    log_line("rs: cannot ask the AS: %s", why.text);
    return false;
}

static bool protect(as_link *link, exchange *asked)
{
    ace_parsed plain = ace_coap_read((ace_bytes){asked->plain, asked->plain_size});
    uint8_t options[ROOM];
    if (plain.status != ACE_OK || !reserve_number(link) ||
        !echo_add(&plain.message, echo_recall(&asked->inner_echo), BUFFER_OF(options)))
        return false;
    ace_protected sealed =
        ace_oscore_protect_request(&link->context->oscore, plain.message, BUFFER_OF(asked->sealed));
    if (sealed.status != ACE_OK)
        return false;
    asked->binding = sealed.binding;
    asked->was_refused = false;
    block_client_start(&asked->outer,
                       ace_coap_read((ace_bytes){asked->sealed, sealed.size}).message,
                       (block_sizes){0}, BUFFER_OF(asked->body));
    return compose(link, asked);
}

static int64_t first_timeout_ms(void)
{
    uint16_t random;
    fill_random(BUFFER_OF(random));
    return ACK_TIMEOUT_MS + random % (ACK_TIMEOUT_MS / 2);
}

void as_link_ask(as_link *link, ace_message request, as_reader reader)
{
    exchange *asked = allocate(1, sizeof *asked);
    TAILQ_INSERT_TAIL(&link->exchanges, asked, chain);
    asked->reader = reader;
    asked->observes = ace_option_find(request.options, ACE_OPTION_OBSERVE).found;
    fill_random(BUFFER_OF(asked->token));
    if (asked->observes)
        memcpy(asked->token, link->watch.token, sizeof asked->token);
    asked->plain_size = ace_coap_write(request, BUFFER_OF(asked->plain)).size;
    asked->timeout_ms = first_timeout_ms();
    if (!protect(link, asked))
        return; /* its deadline, 0, has passed */
    asked->deadline_ms = monotonic_ms() + AS_PATIENCE_MS;
    transmit(link, asked);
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

static void send_first(as_link *link, exchange *asked)
{
    asked->timeout_ms = first_timeout_ms();
    transmit(link, asked);
}

/* The AS may have counted the challenged request as received, so the answer is a new one. */
static void answer_challenge(as_link *link, exchange *asked)
{
    if (protect(link, asked))
        send_first(link, asked);
    else
        conclude(link, asked, (ace_message){0});
}

static void take_verified(as_link *link, exchange *asked, ace_verified verified)
{
    if (echo_remember(&asked->inner_echo, verified.message)) {
        asked->outer_echo.count = 0;
        answer_challenge(link, asked);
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
static void take_response(as_link *link, exchange *asked, ace_message message)
{
    if (echo_remember(&asked->outer_echo, message)) {
        if (!block_client_is_midway(&asked->outer))
            answer_challenge(link, asked);
        else if (compose(link, asked))
            send_first(link, asked);
        return;
    }
    problem unused;
    block_progress progress = block_client_take(&asked->outer, &message, &unused);
    if (progress == BLOCK_GO_ON && compose(link, asked)) {
        asked->outer_echo.count = 0; /* each block may be challenged */
        send_first(link, asked);
    }
    if (progress != BLOCK_DONE)
        return;
    ace_verified verified = verify(link, asked->binding, message);
    if (verified.status == ACE_OK)
        take_verified(link, asked, verified);
    else
        asked->was_refused = true;
    ace_port_wipe(BUFFER_OF(link->clear)); /* an answer holds a client's key */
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
        watch->reader.take(watch->reader.state, verified.message);
    }
    return verified.status == ACE_OK;
}

static exchange *exchange_of(const as_link *link, ace_message message)
{
    for (exchange *each = TAILQ_FIRST(&link->exchanges); each; each = TAILQ_NEXT(each, chain))
        if ((message.type < ACE_ACK || message.id == each->id) &&
            (message.code == 0 ? message.type == ACE_ACK
                               : same_bytes(message.token, BYTES_OF(each->token))))
            return each;
    return NULL;
}

static void take_message(as_link *link, ace_message message)
{
    exchange *asked = exchange_of(link, message);
    bool is_watched = same_bytes(message.token, BYTES_OF(link->watch.token));
    if (message.type == ACE_CON) {
        uint8_t empty[4];
        ace_message receipt = {.type = asked || is_watched ? ACE_ACK : ACE_RST, .id = message.id};
        send_datagram(link, (ace_bytes){empty, ace_coap_write(receipt, BUFFER_OF(empty)).size});
    }
    if ((is_watched && take_notification(link, message)) || !asked)
        return;
    if (message.code == 0)
        asked->resend_at_ms = INT64_MAX;
    else
        take_response(link, asked, message);
}

static void read_datagrams(as_link *link)
{
    for (int i = 0; i < READS_PER_TURN; i++) {
        ssize_t size = recv(link->socket, link->in, sizeof link->in, 0);
        if (size < 0)
            return;
        ace_parsed parsed = ace_coap_read((ace_bytes){link->in, (uint32_t)size});
        if (parsed.status == ACE_OK)
            take_message(link, parsed.message);
    }
}

/* What leaves from an address that the RS has lost may vanish with no error. */
static void retransmit(as_link *link, exchange *asked)
{
    socket_follow_route(link->socket, &link->address);
    transmit(link, asked);
}

void as_link_attend(as_link *link)
{
    int64_t now_ms = monotonic_ms();
    read_datagrams(link);
    for (exchange *each = TAILQ_FIRST(&link->exchanges), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        bool is_due = now_ms >= each->resend_at_ms;
        if (now_ms >= each->deadline_ms || (is_due && each->was_refused && !protect(link, each)))
            conclude(link, each, (ace_message){0});
        else if (is_due)
            retransmit(link, each);
    }
}

int64_t as_link_deadline(const as_link *link)
{
    int64_t next_ms = INT64_MAX;
    for (exchange *each = TAILQ_FIRST(&link->exchanges); each; each = TAILQ_NEXT(each, chain))
        next_ms = earlier(next_ms, earlier(each->resend_at_ms, each->deadline_ms));
    return next_ms;
}
