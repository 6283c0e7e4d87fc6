/* The client's message layer on a simulated network: matching, retransmission, Echo, blocks and
 * notifications. The first step is the request; the others are what the server does. */
#include <netinet/in.h>

#include "adapters/host/clock.h"
#include "fuzz/support/blocks.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/network.h"
#include "fuzz/support/script.h"
#include "services/transport/client.h"

enum { PATIENCE_MS = 300000, DISCARD_PORT = 9, WATCHED = 0x77617463, TOKEN = 0x61736b73 };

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
    response.token = response.code == 0 ? NOTHING
                     : type & 4         ? big_endian(WATCHED, 4)
                                        : s.asked.token;
    return response;
}

static void queue_message(ace_message message, const ace_edits *edits)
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
    response.payload = pattern(ace_blocks_read(response.options).block2.offset, size);
    queue_message(addressed(response, type), &(ace_edits){0});
}

/* What a good server would send. code, the body's size in two bytes, block size, ETag */
static void answer_in_turn(ace_bytes in)
{
    ace_message response = {.code = take_byte(&in)};
    response.payload = pattern(0, (uint32_t)take_number(&in, 2) % 2048);
    uint32_t size = ACE_MAX_BLOCK >> take_byte(&in) % 7;
    ace_blocks blocks = ace_blocks_read(s.asked.options);
    ace_edits edits = {0};
    edits.block1 = ace_block_edit(blocks.block1);
    ace_slice slice = ace_block_slice(response.payload, ace_block_at_most(blocks.block2, size));
    if (blocks.block1.more) {
        response = (ace_message){.code = ACE_CODE_CONTINUE};
    } else if (slice.block.offset > 0 && slice.payload.size == 0) {
        response = (ace_message){.code = ACE_CODE_BAD_REQUEST};
    } else if (slice.block.offset > 0 || slice.block.more) {
        response.payload = slice.payload;
        edits.block2 = ace_block_edit(slice.block);
        edits.etag = (ace_edit){ACE_EDIT_SET, 1, take_byte(&in)};
    }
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
    ace_block part = ace_blocks_read(s.asked.options).block1;
    EXPECT("blocks", !part.more || s.asked.payload.size == part.size);
    EXPECT("blocks", same(s.asked.payload, pattern(part.offset, s.asked.payload.size)));
}

/* the block sizes to send and to fetch, method, the payload's size in two bytes | options */
static void exchange(udp_client *link, ace_bytes in)
{
    ace_block_sizes sizes = {.send = take_block_size(&in)};
    sizes.fetch = take_block_size(&in);
    ace_message request = {.code = 1 + take_byte(&in) % ACE_IPATCH};
    request.payload = pattern(0, (uint32_t)take_number(&in, 2) % 2048);
    request.options = ace_coap_read(join(RAW("\x40\1\0\0"), in)).message.options;
    problem why = {""};
    ace_bytes response = NOTHING;
    udp_client_send(link, edited(request, &(ace_edits){0}), TOKEN, &sizes);
    if (udp_client_await(link, &response, &why) != UDP_RESPONSE) {
        EXPECT("explanation", why.text[0] != '\0');
        return;
    }
    ace_parsed whole = ace_coap_read(response);
    EXPECT("coap", whole.status == ACE_OK && same(whole.message.token, s.asked.token));
    EXPECT("coap", ace_response_understood(whole.message.options, true));
    if (s.only_pattern && whole.message.code / 32 == 2)
        EXPECT("blocks", same(whole.message.payload, pattern(0, whole.message.payload.size)));
}

static void notified(void *state, ace_bytes datagram)
{
    (void)state;
    EXPECT("coap", same(ace_coap_read(datagram).message.token, big_endian(WATCHED, 4)));
}

HARNESS(udp_client)
{
    ace_bytes request = take_step(&input);
    s = (__typeof__(s)){.script = input, .only_pattern = true};
    start_network((network_script){take_next_step, hear});
    udp_address server = {.v4 = {AF_INET, htons(DISCARD_PORT), {htonl(INADDR_LOOPBACK)}, {0}}};
    udp_timing timing = {monotonic_ms() + PATIENCE_MS, DEFAULT_ACK_TIMEOUT_MS};
    problem why;
    udp_client *link = udp_client_open(&(address_list){1, {server}}, timing, &why);
    EXPECT("harness", link);
    udp_client_observe(link, (udp_observer){WATCHED, NULL, notified});
    exchange(link, request);
    while (udp_client_listen(link, 1000, -1) != CHANNEL_STOPPED)
        continue;
    udp_client_close(link);
}
