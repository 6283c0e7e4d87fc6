/* The client's message layer on a simulated network: matching, retransmission, Echo, blocks and
 * notifications. The first step is the request; the others are what the server does. */
#include <netinet/in.h>

#include "adapters/host/clock.h"
#include "services/transport/notifications.h"
#include "services/transport/outer_client.h"
#include "fuzz/support/blocks.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/network.h"
#include "fuzz/support/script.h"

enum { PATIENCE_MS = 300000, DISCARD_PORT = 9 };

static struct {
    ace_bytes script;
    uint32_t steps;
    ace_message asked; /* the latest request */
    bool only_pattern; /* no payload of the script's own has been sent */
} s;

static ace_message addressed(ace_message response, uint8_t type)
{
    response.type = type % 4;
    response.id = response.type >= ACE_ACK ? s.asked.id : type;
    response.token = response.code == 0 ? NOTHING : type & 4 ? text("watched") : s.asked.token;
    return response;
}

static void queue_message(ace_message message, const option_edits *edits)
{
    queue_datagram(0, edited(message, edits));
}

/* type, code, the payload's size in two bytes | options */
static void answer(ace_bytes in)
{
    uint8_t type = take_byte(&in) ^ ACE_ACK;
    ace_message response = {.code = take_byte(&in)};
    uint32_t size = (uint32_t)take_number(&in, 2) % 2048;
    response.options = ace_coap_read(join(RAW("\x40\1\0\0"), in)).message.options;
    response.payload = pattern(block_offset(block_read(response.options).block2), size);
    queue_message(addressed(response, type), &(option_edits){0});
}

/* What a good server would send. code, the body's size in two bytes, block size, ETag */
static void answer_in_turn(ace_bytes in)
{
    ace_message response = {.code = take_byte(&in)};
    response.payload = pattern(0, (uint32_t)take_number(&in, 2) % 2048);
    uint32_t size = MAX_BLOCK_SIZE >> take_byte(&in) % 7;
    block_options blocks = block_read(s.asked.options);
    option_edits edits = {0};
    block_edit(&edits, ACE_OPTION_BLOCK1, blocks.block1);
    if (blocks.block1.more)
        response = (ace_message){.code = CODE_CONTINUE};
    else if (!block_cut(&response, block_at_most(blocks.block2, size),
                        big_endian(take_byte(&in), 1), &edits))
        response = (ace_message){.code = CODE_BAD_REQUEST};
    queue_message(addressed(response, ACE_ACK), &edits);
}

/* datagram */
static void send_as_it_is(ace_bytes in)
{
    s.only_pattern = false;
    queue_datagram(0, in);
}

/* seconds */
static void tick(ace_bytes in)
{
    pass_time(take_byte(&in) * INT64_C(1000));
}

static bool take_next_step(void)
{
    static operation *const operations[] = {answer, answer_in_turn, send_as_it_is, tick};
    if (s.script.size == 0 || s.steps++ >= MAX_STEPS)
        return false;
    run_step(take_step(&s.script), operations, COUNT(operations));
    return true;
}

static void hear(uint8_t peer, ace_bytes datagram)
{
    (void)peer;
    ace_parsed parsed = ace_coap_read(datagram);
    EXPECT("coap", parsed.status == ACE_OK);
    if (parsed.message.code == 0)
        return;
    s.asked = parsed.message;
    block part = block_read(s.asked.options).block1;
    EXPECT("blocks", block_describes(part, s.asked.payload));
    EXPECT("blocks", same(s.asked.payload, pattern(block_offset(part), s.asked.payload.size)));
}

/* the block sizes to send and to fetch, method, the payload's size in two bytes | options */
static void exchange(udp_client *link, udp_stamps *stamps, ace_bytes in)
{
    block_sizes sizes = {.send = take_block_size(&in)};
    sizes.fetch = take_block_size(&in);
    ace_message request = {.code = 1 + take_byte(&in) % ACE_IPATCH};
    request.payload = pattern(0, (uint32_t)take_number(&in, 2) % 2048);
    request.options = ace_coap_read(join(RAW("\x40\1\0\0"), in)).message.options;
    udp_client_stamp(stamps, &request);
    outer_client *client = reserve(sizeof *client);
    client->stamps = stamps;
    problem why = {""};
    ace_bytes response = NOTHING;
    if (!outer_client_send(client, link, edited(request, &(option_edits){0}), sizes, &why) ||
        outer_client_await(client, &response, &why) != UDP_RESPONSE) {
        EXPECT("explanation", why.text[0] != '\0');
        return;
    }
    ace_parsed whole = ace_coap_read(response);
    EXPECT("coap", whole.status == ACE_OK && same(whole.message.token, s.asked.token));
    if (s.only_pattern && whole.message.code / 32 == 2)
        EXPECT("blocks", same(whole.message.payload, pattern(0, whole.message.payload.size)));
}

static void watch(udp_client *link)
{
    ace_bytes news;
    udp_watch watched = {link, text("watched"), -1};
    for (udp_news kind = UDP_QUIET; kind != UDP_STOPPED;) {
        kind = udp_await_notification(watched, 1000, room(4096), &news);
        if (kind == UDP_NOTIFICATION)
            EXPECT("coap", same(ace_coap_read(news).message.token, watched.token));
    }
}

HARNESS(udp_client)
{
    ace_bytes request = take_step(&input);
    s = (__typeof__(s)){.script = input, .only_pattern = true};
    start_network((network_script){take_next_step, hear});
    udp_address server = {.v4 = {AF_INET, htons(DISCARD_PORT), {htonl(INADDR_LOOPBACK)}, {0}}};
    udp_stamps stamps = udp_stamps_new();
    udp_timing timing = {monotonic_ms() + PATIENCE_MS, DEFAULT_ACK_TIMEOUT_MS};
    problem why;
    udp_client *link = udp_client_open(&server, timing, &stamps, &why);
    EXPECT("harness", link);
    udp_client_hold(link, text("watched"));
    exchange(link, &stamps, request);
    watch(link);
    udp_client_close(link);
}
