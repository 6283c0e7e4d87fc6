#include <acecore/msg_client.h>

#include "services/transport/outer_server.h"
#include "support.h"

#define OSCORE "920901"

static outer_server *server;
static unsigned calls;
static int64_t now_ms;
static ace_event event;
static uint8_t pattern[ACE_MAX_UNFRAGMENTED + 1];
static udp_service service;

/* Answers with the request's options and payload, and takes an OSCORE option on trust. */
static ace_event mirror(void *state, const udp_request *request, ace_buffer out)
{
    (void)state;
    ace_message message = ace_coap_read(request->datagram).message;
    ace_blocks blocks = ace_blocks_read(message.options);
    ck_assert(blocks.block1.size == 0 && blocks.block2.size == 0);
    calls++;
    if (message.code == ACE_GET)
        message.payload = BYTES_OF(pattern);
    message.code = ACE_CONTENT;
    return (ace_event){.action = ACE_DO_SEND,
                       .size = ace_coap_write(message, out).size,
                       .secured = ace_option_find(message.options, ACE_OPTION_OSCORE).found};
}

static void set_up(void)
{
    server = outer_server_new();
    service = (udp_service){.answer = mirror};
    calls = 0;
    now_ms = 0;
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(i % 251);
}

static void tear_down(void)
{
    outer_server_free(server);
}

static ace_message ask(uint16_t port, ace_message message)
{
    static uint8_t in[4096], out[4096];
    udp_address peer = {0};
    peer.v4.sin_family = AF_INET;
    peer.v4.sin_port = port;
    udp_request request = {.peer = &peer,
                           .block_size = service.block_size,
                           .datagram = {in, ace_coap_write(message, BUFFER_OF(in)).size}};
    event = outer_server_answer(server, now_ms, &service, &request, BUFFER_OF(out));
    ck_assert_uint_eq(event.action, ACE_DO_SEND);
    return ace_coap_read((ace_bytes){out, event.size}).message;
}

static ace_message message_of(uint32_t code, ace_bytes options, uint32_t size)
{
    return (ace_message){.code = code, .options = options, .payload = {pattern, size}};
}

static ace_message post_in_blocks(uint32_t size, uint32_t block_size)
{
    static uint8_t body[ACE_MAX_UNFRAGMENTED], first[64], options[64];
    ace_message whole = message_of(ACE_POST, (ace_bytes){0}, size);
    ace_block_turn turn = {
        .blocks = ace_blockwise_start(whole, (ace_block_sizes){block_size, block_size})};
    do {
        ace_parsed due = ace_blockwise_next(turn.blocks, whole, (ace_bytes){0}, BUFFER_OF(options));
        ck_assert_uint_eq(due.status, ACE_OK);
        ace_message response = ask(1, due.message);
        ck_assert_uint_le(response.payload.size, block_size);
        ck_assert_uint_le(response.payload.size, service.block_size);
        turn = ace_blockwise_take(turn.blocks, whole, response,
                                  (ace_gathering){BUFFER_OF(body), BUFFER_OF(first)});
    } while (turn.verdict == ACE_ASK_SEND);
    ck_assert_uint_eq(turn.verdict, ACE_ASK_DONE);
    return turn.response;
}

START_TEST(carries_any_body_both_ways_in_any_sizes)
{
    static const uint32_t sizes[] = {0, 1, 15, 16, 17, 32, 1023, 1024, 1025, ACE_MAX_UNFRAGMENTED};
    service.block_size = 16u << (_i % 7);
    for (size_t i = 0; i < COUNT(sizes); i++) {
        assert_bytes(post_in_blocks(sizes[i], 16u << (_i / 7)).payload,
                     ((ace_bytes){pattern, sizes[i]}));
        ck_assert_uint_eq(calls, i + 1);
    }
    ck_assert_uint_eq(post_in_blocks(ACE_MAX_UNFRAGMENTED + 1, 16u << (_i / 7)).code,
                      ACE_CODE_TOO_LARGE);
}
END_TEST

START_TEST(keeps_a_response_for_its_peer_and_for_a_time)
{
    ask(1, message_of(ACE_POST, hex(OSCORE "d001"), 20));
    ck_assert(event.secured);
    ace_message later = message_of(ACE_POST, hex(OSCORE "d10110"), 0);
    ck_assert_uint_eq(ask(2, later).code, ACE_CODE_INCOMPLETE);
    assert_bytes(ask(1, later).payload, ((ace_bytes){pattern + 16, 4}));
    ck_assert(!event.secured);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE "d10120"), 0)).code,
                      ACE_CODE_BAD_REQUEST);
    now_ms += ACE_EXCHANGE_LIFETIME_MS;
    ck_assert_uint_eq(ask(1, later).code, ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(calls, 1);
}
END_TEST

START_TEST(serves_any_block_of_a_get)
{
    ace_message response = ask(1, message_of(ACE_GET, hex("d10a30"), 0));
    assert_bytes(response.payload, ((ace_bytes){pattern + 48, 16}));
    ck_assert_uint_eq(ace_option_find(response.options, ACE_OPTION_ETAG).value.size, 8);
    ck_assert_uint_eq(ask(1, message_of(ACE_GET, hex("d30afffff6"), 0)).code, ACE_CODE_BAD_REQUEST);
}
END_TEST

START_TEST(cuts_inner_blocks_again_only_when_asked)
{
    service.block_size = 16;
    service.has_inner_blocks = true;
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE), 40)).payload.size, 40);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE "d001"), 40)).payload.size, 16);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(""), 40)).payload.size, 16);
}
END_TEST

START_TEST(lets_no_flood_push_out_a_verified_response)
{
    ask(1, message_of(ACE_POST, hex(OSCORE "d001"), 20));
    ace_message unfinished = message_of(ACE_POST, hex("d10e08"), 16);
    ace_message unfetched = message_of(ACE_POST, hex("d00a"), 20);
    for (int port = 2; port < 4 * OUTER_TRANSFERS; port++) {
        ck_assert_uint_eq(ask((uint16_t)port, unfinished).code, ACE_CODE_CONTINUE);
        ck_assert_uint_eq(ask((uint16_t)port, unfetched).code, ACE_CONTENT);
    }
    ck_assert_uint_eq(ask(2, message_of(ACE_POST, hex("d10e10"), 1)).code, ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE "d10110"), 0)).payload.size, 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, carries_any_body_both_ways_in_any_sizes, 0, 7 * 7);
    tcase_add_test(tests, keeps_a_response_for_its_peer_and_for_a_time);
    tcase_add_test(tests, serves_any_block_of_a_get);
    tcase_add_test(tests, cuts_inner_blocks_again_only_when_asked);
    tcase_add_test(tests, lets_no_flood_push_out_a_verified_response);
}
