/* A server's blocks, through the responder (RFC 7959). */
#include <acecore/endpoint_responder.h>
#include <acecore/msg_client.h>

#include "support.h"

#define OSCORE "920901"

enum { TRANSFERS = 8, ROOM = 4096 };

static ace_responder server;
static bool has_inner_blocks, was_verified;
static unsigned calls;
static int64_t now_ms;
static uint8_t pattern[ACE_MAX_UNFRAGMENTED + 1];

/* Answers with the request's options and payload, and takes an OSCORE option on trust. */
static void mirror(ace_bytes request)
{
    ace_message message = ace_coap_read(request).message;
    ace_blocks blocks = ace_blocks_read(message.options);
    ck_assert(blocks.block1.size == 0 && blocks.block2.size == 0);
    calls++;
    was_verified = ace_option_find(message.options, ACE_OPTION_OSCORE).found;
    ace_response response = {.method = message.code,
                             .is_verified = was_verified,
                             .has_effect = true,
                             .is_cut = has_inner_blocks && was_verified};
    if (message.code == ACE_GET)
        message.payload = (ace_bytes){pattern, sizeof pattern};
    message.code = ACE_CONTENT;
    ace_buffer out = room(ROOM);
    response.datagram = written(out, ace_coap_write(message, out).size);
    ace_responder_answer(&server, now_ms, response);
}

static void set_up(void)
{
    ace_part kept = {.count = TRANSFERS, .room = ROOM};
    server = (ace_responder){
        .state = reserve(sizeof *server.state),
        .out.room = ROOM,
        .options.room = 256,
        .transfers = {{.count = TRANSFERS, .room = ACE_MAX_UNFRAGMENTED}, kept, kept}};
    ace_responder_lay_out(&server);
    ace_pool *pool = &server.pool;
    pool->place_count = pool->places_needed;
    pool->byte_count = pool->bytes_needed;
    pool->places = reserve(pool->place_count * sizeof(ace_place));
    pool->bytes = reserve(pool->byte_count);
    assert_status(ace_responder_start(&server), ACE_OK);
    has_inner_blocks = false;
    calls = 0;
    now_ms = 0;
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(i % 251);
}

static ace_message exchange(uint16_t port, ace_message message)
{
    static uint8_t in[ROOM], whole[ROOM];
    ace_bytes datagram = {in, ace_coap_write(message, (ace_buffer){in, ROOM}).size};
    was_verified = false;
    ace_intake intake = ace_responder_receive(&server, now_ms, (ace_origin){.peer.port = port},
                                              false, datagram, (ace_buffer){whole, ROOM});
    if (intake.kind == ACE_SERVE)
        mirror(intake.bytes);
    ace_turn turn = ace_responder_next(&server, now_ms);
    ck_assert_uint_eq(turn.kind, ACE_SEND);
    ck_assert_uint_eq(turn.peer.port, port);
    ck_assert_uint_eq(ace_responder_next(&server, now_ms).kind, ACE_IDLE);
    return ace_coap_read(turn.bytes).message;
}

/* It first shows that it receives at its address, so that a request is served only once. */
static ace_message ask(uint16_t port, ace_message message)
{
    ace_buffer long_response = room(ACE_UNVERIFIED_LIMIT + 1);
    long_response.data[0] = 0x60;
    uint32_t size = ace_limit_amplification(server.state->secret, now_ms, (ace_peer){.port = port},
                                            text(""), long_response.size, long_response)
                        .size;
    ace_edits edits = {.echo =
                           ace_echo_challenge(ace_coap_read(written(long_response, size)).message)};
    return exchange(port, ace_edits_apply(edits, message, room(256)).message);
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
        ace_parsed due = ace_blockwise_next(turn.blocks, whole, (ace_bytes){0},
                                            (ace_buffer){options, sizeof options});
        ck_assert_uint_eq(due.status, ACE_OK);
        ace_message response = ask(1, due.message);
        ck_assert_uint_le(response.payload.size, block_size);
        ck_assert_uint_le(response.payload.size, server.block_size);
        turn = ace_blockwise_take(turn.blocks, whole, response,
                                  (ace_gathering){{body, sizeof body}, {first, sizeof first}});
    } while (turn.verdict == ACE_ASK_SEND);
    ck_assert_uint_eq(turn.verdict, ACE_ASK_DONE);
    return turn.response;
}

START_TEST(carries_any_body_both_ways_in_any_sizes)
{
    static const uint32_t sizes[] = {0, 1, 15, 16, 17, 32, 1023, 1024, 1025, ACE_MAX_UNFRAGMENTED};
    server.block_size = 16u << (_i % 7);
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
    ck_assert(was_verified);
    ace_message later = message_of(ACE_POST, hex(OSCORE "d10110"), 0);
    ck_assert_uint_eq(ask(2, later).code, ACE_CODE_INCOMPLETE);
    assert_bytes(ask(1, later).payload, ((ace_bytes){pattern + 16, 4}));
    ck_assert(!was_verified);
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
    server.block_size = 16;
    has_inner_blocks = true;
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE), 40)).payload.size, 40);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE "d001"), 40)).payload.size, 16);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, text(""), 40)).payload.size, 16);
}
END_TEST

START_TEST(lets_no_flood_push_out_a_verified_response)
{
    ask(1, message_of(ACE_POST, hex(OSCORE "d001"), 20));
    ace_message unfinished = message_of(ACE_POST, hex("d10e08"), 16);
    ace_message unfetched = message_of(ACE_POST, hex("d00a"), 20);
    for (int port = 2; port < 4 * TRANSFERS; port++) {
        ck_assert_uint_eq(ask((uint16_t)port, unfinished).code, ACE_CODE_CONTINUE);
        ck_assert_uint_eq(ask((uint16_t)port, unfetched).code, ACE_CONTENT);
    }
    ck_assert_uint_eq(ask(2, message_of(ACE_POST, hex("d10e10"), 1)).code, ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE "d10110"), 0)).payload.size, 4);
}
END_TEST

START_TEST(limits_each_block_to_an_address_that_is_not_shown)
{
    ask(1, message_of(ACE_POST, hex(OSCORE "d10104"), 600));
    ace_message later = message_of(ACE_POST, hex(OSCORE "d10114"), 0);
    ck_assert_uint_eq(ace_echo_challenge(exchange(1, later)).size, ACE_ECHO_SIZE);
    ck_assert_uint_eq(ask(1, later).payload.size, 256);
}
END_TEST

START_TEST(forgets_the_blocks_that_may_not_leave)
{
    ask(1, message_of(ACE_POST, hex(OSCORE "d001"), 20));
    ace_responder_unremember_blocks(&server);
    ck_assert_uint_eq(ask(1, message_of(ACE_POST, hex(OSCORE "d10110"), 0)).code,
                      ACE_CODE_INCOMPLETE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_loop_test(tests, carries_any_body_both_ways_in_any_sizes, 0, 7 * 7);
    tcase_add_test(tests, keeps_a_response_for_its_peer_and_for_a_time);
    tcase_add_test(tests, limits_each_block_to_an_address_that_is_not_shown);
    tcase_add_test(tests, forgets_the_blocks_that_may_not_leave);
    tcase_add_test(tests, serves_any_block_of_a_get);
    tcase_add_test(tests, cuts_inner_blocks_again_only_when_asked);
    tcase_add_test(tests, lets_no_flood_push_out_a_verified_response);
}
