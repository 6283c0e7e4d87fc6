/* A device's endpoint among its clients and its AS: posts, introspection, uploads, the revocation list,
 * observers, failing flash and restarts. The first byte picks the device's features. */
#include "fuzz/support/blocks.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/endpoint_as.h"
#include "fuzz/support/endpoint_device.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/port.h"
#include "fuzz/support/post.h"
#include "wire/authz_info_keys.h"

enum { HOLDERS = 4 };
enum { IN_CLEAR, PROTECTED, UPLOADED, ROUTES };

typedef struct {
    const issued_token *posted, *token; /* the latter is the context's, or null after an update */
    bool may_write;                     /* some token of its key has allowed that */
    peer *context;
    ace_bytes last_sent;
    uint16_t last_heard;
} holder;

static struct {
    holder holders[HOLDERS];
    uint16_t next_id;
    uint32_t value_size;
    uint8_t answer_form;
} s;

static ace_peer address_of(const holder *h, uint8_t port)
{
    return (ace_peer){.host = (uint64_t)(h - s.holders), .port = port};
}

static void note_context(holder *h, ace_bytes payload)
{
    peer *context = h->posted ? context_after_post(h->posted->material, payload) : NULL;
    if (!context)
        return;
    h->context = context;
    h->token = h->posted;
}

static void hear(ace_peer to, ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    EXPECT("coap", parsed.status == ACE_OK);
    if (to.host == LOCK_AS.host) {
        as_hears(datagram);
        return;
    }
    EXPECT("endpoint", to.host < HOLDERS);
    holder *h = &s.holders[to.host];
    if (parsed.message.type == ACE_CON)
        h->last_heard = (uint16_t)parsed.message.id;
    /* Only the answer to its latest post is for the token that it last posted. */
    if (parsed.message.code == ACE_CREATED && h->last_sent.size > 0 &&
        same(parsed.message.token, ace_coap_read(h->last_sent).message.token))
        note_context(h, parsed.message.payload);
}

static void check_access(ace_task task)
{
    const holder *h = &s.holders[task.peer.host];
    ace_bytes path = task.event.path;
    uint32_t method = task.event.request.code;
    bool is_log = path.size >= 4 && same((ace_bytes){path.data, 4}, text("/log")) &&
                  (path.size == 4 || path.data[4] == '/') && !same(path, text("/log/key"));
    EXPECT("access", task.peer.host < HOLDERS && h->context);
    if (method == ACE_PUT || method == ACE_POST)
        EXPECT("access", same(path, text("/a")) && h->may_write);
    else
        EXPECT("access",
               (method == ACE_GET && is_log) ||
                   ((method == ACE_GET || method == ACE_FETCH) && same(path, text("/a"))));
    EXPECT("revocation", task.is_notification || !h->token || !h->token->is_known_revoked);
}

enum { BY_OFFSET = 1, WITH_ETAG = 2, WITH_FORMAT = 4, FAILS = 8 };

static ace_answer serve(ace_task task)
{
    check_access(task);
    ace_message request = task.event.request;
    if (s.answer_form & FAILS)
        return (ace_answer){.code = ACE_CODE(4, 4)};
    if (request.code == ACE_PUT || request.code == ACE_POST) {
        EXPECT("blocks", same(request.payload, pattern(task.part.offset, request.payload.size)));
        ace_endpoint_changed(&lock.endpoint, task.event.path);
        return (ace_answer){.code = ACE_CHANGED};
    }
    ace_answer answer = {ACE_CONTENT, .payload = pattern(0, s.value_size),
                         .etag = s.answer_form & WITH_ETAG ? s.value_size : 0};
    if (s.answer_form & WITH_FORMAT)
        answer.options = coap_option(ACE_OPTION_CONTENT_FORMAT, big_endian(s.value_size, 1));
    if (s.answer_form & BY_OFFSET) {
        answer.total = s.value_size;
        answer.payload = task.wanted.offset < s.value_size
                             ? ace_block_slice(answer.payload, task.wanted).payload
                             : NOTHING;
    }
    return answer;
}

/* form: bit 0 for a NON, and the rest for the port. Then the size of outer blocks. */
static void send_in_blocks(holder *h, ace_bytes datagram, ace_bytes token, ace_bytes *in)
{
    uint8_t form = take_byte(in);
    ace_block part = {.size = take_block_size(in)};
    ace_message whole = ace_coap_read(datagram).message;
    do {
        ace_message message = whole;
        ace_edits edits = {0};
        if (part.size > 0) {
            part = cut_to_block(&message, part);
            edits.block1 = ace_block_edit(part);
        }
        message.type = form % 2 ? ACE_NON : ACE_CON;
        message.id = s.next_id++;
        message.token = token;
        h->last_sent = edited(message, &edits);
        lock_receive(address_of(h, form / 2), h->last_sent);
        part.offset += part.size;
    } while (part.more);
}

/* holder, route, as for issue_token, as for send_in_blocks */
static void post(ace_bytes in)
{
    uint8_t number = take_byte(&in) % HOLDERS, route = take_byte(&in) % ROUTES;
    holder *h = &s.holders[number];
    const issued_token *token = issue_token(number, &in);
    ace_bytes start = RAW("\x02\xba"
                          "authz-info\x11\x13\xff");
    ace_bytes plaintext = join(start, post_payload(token->bytes));
    ace_bytes own_token = big_endian(s.next_id, 3);
    h->may_write |= token->may_write;
    h->posted = token;
    h->last_sent = NOTHING;
    if (route == UPLOADED) {
        h->token = NULL;
        note_context(h, read_plaintext(as_requests(take_byte(&in), plaintext)).message.payload);
    } else if (route == IN_CLEAR) {
        send_in_blocks(h, edited(read_plaintext(plaintext).message, &(ace_edits){0}), own_token,
                       &in);
    } else if (h->context) {
        h->token = NULL;
        plaintext = CAT(start, head(ACE_MAP, 1), integer(ACE_AUTHZ_REQUEST_ACCESS_TOKEN),
                        bstr(token->bytes));
        send_in_blocks(h, peer_request(h->context, pick_number(h->context, 0), plaintext),
                       own_token, &in);
    }
}

/* holder, number, payload size, CoAP token, as for send_in_blocks | plaintext without the payload */
static void request(ace_bytes in)
{
    holder *h = &s.holders[take_byte(&in) % HOLDERS];
    uint8_t number = take_byte(&in), size = take_byte(&in), token = take_byte(&in);
    ace_bytes how = big_endian(take_number(&in, 2), 2);
    ace_parsed inner = read_plaintext(in);
    if (!h->context || inner.status != ACE_OK)
        return;
    inner.message.payload = pattern(ace_blocks_read(inner.message.options).block1.offset, size);
    ace_bytes sealed =
        peer_request(h->context, pick_number(h->context, number), plaintext_of(inner.message));
    send_in_blocks(h, sealed, big_endian(token, 1), &how);
}

/* holder, port, and 0 to repeat its last datagram, 1 to acknowledge or 2 to reset | or else a datagram */
static void send_again(ace_bytes in)
{
    holder *h = &s.holders[take_byte(&in) % HOLDERS];
    ace_peer from = address_of(h, take_byte(&in));
    uint8_t kind = take_byte(&in);
    ace_bytes empty = join(kind == 1 ? RAW("\x60\0") : RAW("\x70\0"), big_endian(h->last_heard, 2));
    lock_receive(from, kind == 0 ? h->last_sent : kind <= 2 ? empty : in);
}

/* number | plaintext */
static void request_as_the_as(ace_bytes in)
{
    uint8_t number = take_byte(&in);
    as_requests(number, in);
}

/* size, form of the answer */
static void change(ace_bytes in)
{
    s.value_size = 3u * take_byte(&in);
    s.answer_form = take_byte(&in);
    ace_endpoint_changed(&lock.endpoint, text("/a"));
    ace_endpoint_subtree_changed(&lock.endpoint, text("/log"));
    lock_work();
}

/* seconds */
static void tick(ace_bytes in)
{
    lock_sleep(take_byte(&in) * INT64_C(1000));
}

/* writes that fail, the port's call that fails */
static void break_down(ace_bytes in)
{
    lock.failing_writes = take_byte(&in);
    uint8_t call = take_byte(&in);
    if (call > 0)
        as_gives_up_promises();
    fail_port_call(call);
}

/* If not 0, it first tries a record with this byte changed, counted from 1, or else cut short. */
static void restart(ace_bytes in)
{
    uint8_t place = take_byte(&in);
    fail_port_call(0);
    if (place > 0 && lock.flash.size > 0) {
        uint32_t end = place <= lock.flash.size ? place : lock.flash.size - 1;
        ace_bytes start = {lock.flash.data, end}, rest = {start.data + end, lock.flash.size - end};
        EXPECT("storage", lock_power_on(end == place ? join(tampered(start), rest) : copy(start)) ==
                              ACE_BAD_STATE);
        lock_work();
    }
    EXPECT("storage", lock_power_on(lock.flash) == ACE_OK);
    lock_work();
}

/* Restarts with one part smaller, if that can start: part, size */
static void shrink(ace_bytes in)
{
    lock.shrunk_part = take_byte(&in);
    lock.shrunk_size = take_byte(&in);
    as_gives_up_promises();
    fail_port_call(0);
    if (lock_power_on(lock.flash) != ACE_OK) {
        lock_receive(address_of(s.holders, 0), s.holders[0].last_sent);
        lock.shrunk_part = 0;
    }
    restart(NOTHING);
}

HARNESS(rs_endpoint)
{
    static operation *const operations[] = {
        post,       request,          send_again,        change,
        tick,       break_down,       restart,           as_revokes,
        as_settles, as_answers_truly, as_answers_freely, request_as_the_as,
        shrink};
    lock = (lock_device){.features = take_byte(&input), .hear = hear, .serve = serve};
    s = (__typeof__(s)){.value_size = 4};
    start_as();
    restart(NOTHING);
    run_script(input, operations, COUNT(operations));
}
