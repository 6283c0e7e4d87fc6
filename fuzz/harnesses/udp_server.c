/* `acecore rs` on a simulated network: duplicates, Echo, observers, and blocks outside and inside
 * OSCORE. The first byte picks the block size. */
#include <acecore/msg_server.h>
#include <stdio.h>

#include "fuzz/support/blocks.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/network.h"
#include "fuzz/support/post.h"
#include "wire/cnf_keys.h"
#include "wire/cwt_keys.h"

static const char CONFIGURATION[] =
    "[rs]\naudience = rs\nlisten = coap://127.0.0.1:0\nstate = state\nmax_clients = 2\n"
    "max_observers = 3\nblock_size = %u\n"
    "[as]\nuri = "
    "coap://127.0.0.1/a-token-endpoint-whose-name-is-so-long-that-hints-exceed-the-limit-"
    "on-what-an-address-gets-before-it-has-answered-a-challenge\n"
    "token_key = 30207369787465656e2062797465732e\n"
    "[resource a]\npath = /a\nget = read\nput = write\npost = write\ndelete = write\n"
    "[resource b]\npath = /b\nget = read\nput = write\n";

static struct {
    ace_bytes script;
    uint32_t steps;
    ace_bytes draft; /* the request that the next steps send */
    uint16_t next_id;
    const tree *material;
    peer *client;
    exchange asked;
    ace_bytes echo;
    bool has_echoed[256];
    uint32_t last_notification;
} s;

static void send_from(uint8_t from, ace_bytes datagram)
{
    ace_bytes options = ace_coap_read(datagram).message.options;
    s.has_echoed[from] |=
        s.echo.size > 0 && same(ace_option_find(options, ACE_OPTION_ECHO).value, s.echo);
    queue_datagram(from, datagram);
}

/* datagram */
static void draft_unsealed(ace_bytes in)
{
    s.draft = in;
}

/* holder, lifetime, whether it may only read, whether it has exi */
static void draft_token(ace_bytes in)
{
    ace_bytes id = big_endian(take_byte(&in) % 4, 1);
    int32_t lifetime = 1 + (uint8_t)(take_byte(&in) - 1);
    const char *scope = take_byte(&in) % 2 ? "read" : "read write";
    bool has_exi = take_byte(&in) % 2;
    ace_bytes osc =
        CAT(head(ACE_MAP, 2), integer(ACE_OSC_ID), bstr(id), integer(ACE_OSC_MS), bstr(id));
    ace_bytes claims =
        CAT(head(ACE_MAP, 4), integer(has_exi ? ACE_CLAIMS_EXI : ACE_CLAIMS_EXP),
            integer(has_exi ? lifetime : NETWORK_START_S + lifetime), integer(ACE_CLAIMS_CTI),
            bstr(join(text("rs"), big_endian(s.steps, 1))), integer(ACE_CLAIMS_SCOPE), tstr(scope),
            integer(ACE_CLAIMS_CNF), head(ACE_MAP, 1), integer(ACE_CONFIRMATION_OSC), osc);
    s.material = tree_load(osc);
    s.draft = join(RAW("\x41\x02\0\0T\xba"
                       "authz-info\xff"),
                   post_payload(seal_token(0, claims).bytes));
}

/* number, the payload's size in two bytes | plaintext without the payload */
static void draft_request(ace_bytes in)
{
    if (!s.client)
        return;
    uint64_t number = pick_number(s.client, take_byte(&in));
    uint32_t size = (uint32_t)take_number(&in, 2) % 2048;
    ace_parsed inner = read_plaintext(in);
    if (inner.status != ACE_OK)
        return;
    inner.message.payload = pattern(ace_blocks_read(inner.message.options).block1.offset, size);
    s.asked = exchange_of(s.client, number);
    s.draft = peer_request(s.client, number, plaintext_of(inner.message));
}

enum { NON_CONFIRMABLE = 1, SAME_ID = 2, WITH_ECHO = 4, OTHER_TOKEN = 8 };

static void send_edited(uint8_t from, uint8_t form, ace_message message, ace_edits edits)
{
    message.type = form & NON_CONFIRMABLE ? ACE_NON : ACE_CON;
    message.id = form & SAME_ID ? s.next_id : ++s.next_id;
    message.token = form & OTHER_TOKEN ? big_endian(form / 16, 8) : message.token;
    if (form & WITH_ECHO)
        edits.echo = s.echo;
    send_from(from, edited(message, &edits));
}

static ace_block take_block(ace_bytes *in)
{
    uint32_t size = take_block_size(in);
    return (ace_block){.offset = take_byte(in) * size, .size = size};
}

/* Sends the draft, or blocks of it in a row.
 * peer, form, Block1 size and first number, how many (0 for all), Block2 size and number */
static void send_draft(ace_bytes in)
{
    uint8_t from = take_byte(&in), form = take_byte(&in);
    ace_block part = take_block(&in);
    uint8_t count = take_byte(&in);
    ace_block wanted = take_block(&in);
    ace_parsed whole = ace_coap_read(s.draft);
    if (whole.status != ACE_OK || (part.size > 0 && part.offset > whole.message.payload.size))
        return;
    do {
        ace_message message = whole.message;
        ace_edits edits = {0};
        if (part.size > 0) {
            part = cut_to_block(&message, part);
            edits.block1 = ace_block_edit(part);
        }
        if (wanted.size > 0)
            edits.block2 = ace_block_edit(wanted);
        send_edited(from, form, message, edits);
        part.offset += part.size;
    } while (part.more && --count != 0);
}

/* peer | datagram */
static void send_as_it_is(ace_bytes in)
{
    uint8_t from = take_byte(&in);
    send_from(from, in);
}

/* peer, whether to reject it, how many notifications back */
static void acknowledge(ace_bytes in)
{
    uint8_t from = take_byte(&in);
    ace_bytes type = take_byte(&in) % 2 ? RAW("\x70\0") : RAW("\x60\0");
    send_from(from, join(type, big_endian(s.last_notification - take_byte(&in), 2)));
}

/* seconds */
static void tick(ace_bytes in)
{
    pass_time(take_byte(&in) * INT64_C(1000));
}

static bool take_next_step(void)
{
    static operation *const operations[] = {draft_unsealed, draft_token, draft_request, send_draft,
                                            send_as_it_is,  acknowledge, tick};
    if (s.script.size == 0 || s.steps++ == MAX_STEPS)
        return false;
    run_step(take_step(&s.script), operations, COUNT(operations));
    return true;
}

static void note_context(ace_bytes payload)
{
    peer *context = s.material ? context_after_post(s.material, payload) : NULL;
    if (context)
        s.client = context;
}

static void check_value(ace_bytes plaintext)
{
    ace_message inner = read_plaintext(plaintext).message;
    bool is_links = inner.payload.size > 1 && same((ace_bytes){inner.payload.data, 2}, text("</"));
    if (inner.code == ACE_CONTENT && !is_links)
        EXPECT("blocks", same(inner.payload, pattern(ace_blocks_read(inner.options).block2.offset,
                                                     inner.payload.size)));
}

static void hear(uint8_t to, ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message outer = parsed.message;
    EXPECT("coap", parsed.status == ACE_OK);
    ace_option echo = ace_option_find(outer.options, ACE_OPTION_ECHO);
    s.echo = echo.found ? echo.value : s.echo;
    if (outer.type == ACE_CON)
        s.last_notification = outer.id;
    bool is_protected = ace_option_find(outer.options, ACE_OPTION_OSCORE).found;
    ace_block part = ace_blocks_read(outer.options).block2;
    if (!is_protected || part.offset > 0)
        EXPECT("amplification", datagram.size <= ACE_UNVERIFIED_LIMIT || s.has_echoed[to]);
    if (!is_protected && outer.code == ACE_CREATED && part.size == 0)
        note_context(outer.payload);
    if (is_protected && s.client)
        check_value(peer_open_response(s.client, s.asked, datagram));
}

HARNESS(udp_server)
{
    char configuration[sizeof CONFIGURATION + 8];
    snprintf(configuration, sizeof configuration, CONFIGURATION, 1024u >> take_byte(&input) % 7);
    s = (__typeof__(s)){.script = input};
    clear_folder();
    start_network((network_script){take_next_step, hear});
    char *words[] = {"--config", put_file("rs.ini", text(configuration)), NULL};
    EXPECT("endpoint", run_command(&RS_COMMAND, words) == EXIT_DONE);
}
