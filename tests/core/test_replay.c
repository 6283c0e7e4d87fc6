/* The replay window (RFC 8613 section 7.4), driven with real requests. */
#include <stdlib.h>

#include "support_packet.h"

static ace_oscore *client, *server;

static void connect_peers(void)
{
    client = derive(keying_between("", "01"));
    server = derive(keying_between("01", ""));
}

static ace_bytes numbered(uint64_t number)
{
    client->sequence = number;
    return seal_request(client, request(ACE_GET, "", text(""))).datagram;
}

static void assert_accepted(uint64_t number, bool expected)
{
    ace_status status = verify_request(server, numbered(number)).status;
    ck_assert_msg(status == (expected ? ACE_OK : ACE_REPLAY), "number %ju: %s", (uintmax_t)number,
                  describe(status));
}

/* Numbers in order of arrival: + is accepted, - is refused. */
static const char *const histories[] = {
    "+0 -0 +1 -0 -1",
    "+1 +0 -0 -1",
    "+254 +255 +256 -255 -256 +257 -0 -1",
    "+65535 +65536 -65535 -65536",
    "+4294967295 +4294967296 -4294967295 -4294967296 -0",
    "+5 +3 -5 -3 +4 +6 -3 -4 -5 +2",
    "+100 +69 -69 -68",
    "+0 +31 -0 +1 +32 -0 -1 +2",
    "+1 +33 -1 +2 +32",
    "+0 +1 +65 +64 -1",
    "+0 +1 +4294967297 +4294967296 -1",
    "+1099511627775 -1099511627775 +1099511627744 -1099511627743 -0",
};

START_TEST(follows_the_history)
{
    for (const char *at = histories[_i]; *at;) {
        char *end = NULL;
        assert_accepted(strtoull(at + 1, &end, 10), *at == '+');
        at = *end ? end + 1 : end;
    }
}
END_TEST

START_TEST(a_forgery_does_not_move_the_window)
{
    ace_bytes far = numbered(1000);
    assert_status(verify_request(server, flipped(far, 8 * far.size - 1)).status, ACE_BAD_TAG);
    assert_accepted(0, true);
    assert_accepted(1000, true);
}
END_TEST

enum { ROUNDS = 600, REACH = 40, LEAP = 80 };

START_TEST(agrees_with_a_plain_model)
{
    bool *seen = reserve((size_t)ROUNDS * LEAP);
    uint64_t seed = _i, top = 0;
    unsigned accepted = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        uint64_t ahead = top + draw(&seed, draw(&seed, 16) == 0 ? LEAP : 8);
        uint64_t back = draw(&seed, 4) == 0 ? 0 : draw(&seed, REACH);
        uint64_t number = ahead > back ? ahead - back : 0;
        bool fresh = !seen[number] && number + 32 > top;
        assert_accepted(number, fresh);
        seen[number] |= fresh;
        accepted += fresh;
        top = number > top ? number : top;
    }
    ck_assert(top > 256 && accepted > ROUNDS / 8 && ROUNDS - accepted > ROUNDS / 8);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, connect_peers, NULL);
    add_table(tests, follows_the_history, histories);
    tcase_add_test(tests, a_forgery_does_not_move_the_window);
    tcase_add_loop_test(tests, agrees_with_a_plain_model, 1, 4);
}
