/* Saving and loading a session. */
#include <string.h>

#include "support_session.h"

/* Format 1, with the values of RFC 9203 Figures 11 to 13. Every later version must read it. */
#define FORMAT "00 01"
#define RECIPIENT "01 42" ID1
#define GRANT "02 5834 a3 01 428343 02 190e10 08 a1 04 a3 00 4101 02 50" SECRET "05 50" SECRET
#define EXPIRES "03 1a6553ff10"
#define SCOPE "04 44'read'"
#define NONCE "05 48" NONCE1
#define ANSWER "06 51 a2 182a 48" NONCE2 "182c 42" ID2
#define SEQUENCE "07 14"
#define SAVED "a8" FORMAT RECIPIENT GRANT EXPIRES SCOPE NONCE ANSWER SEQUENCE

/* With the later keys: renew-at, updated, aif, unconfirmed and posted. */
#define SAVED_IN_FULL                                                                              \
    "ad" FORMAT RECIPIENT GRANT EXPIRES SCOPE NONCE ANSWER SEQUENCE                                \
    "08 1a6553ff00 09 f5 0a f5 0b f5 0c f4"

START_TEST(reads_format_1)
{
    world *w = new_world();
    assert_status(load(w, hex(SAVED)), ACE_OK);
    w->now = NOW + LIFETIME - 1;
    ace_oscore *rs = derive((ace_keying){.alg = 10,
                                         .master_secret = {.bytes = hex(SECRET)},
                                         .master_salt = hex(FIGURE_13_SALT),
                                         .sender_id = hex(ID1),
                                         .recipient_id = hex(ID2)});
    ace_bytes datagram = send_next(w).datagram;
    assert_bytes(oscore_option(datagram), hex("09 14" ID2));
    assert_bytes(in_clear(verify_request(rs, datagram)), request(ACE_GET, TEMP, text("")));
    w->now++;
    ck_assert_uint_eq(send_next(w).outgoing.step, ACE_STEP_HINTS);
}
END_TEST

START_TEST(writes_format_1_and_needs_that_much_room)
{
    world *w = new_world();
    ace_bytes saved = hex(SAVED_IN_FULL);
    load(w, saved);
    assert_bytes(save(w), saved);
    for (uint32_t size = 0; size < saved.size; size++)
        assert_status(ace_session_save(w->session, room(size)).status, ACE_NO_ROOM);
}
END_TEST

static void assert_damaged(world *w, ace_bytes saved)
{
    assert_status(load(w, saved), ACE_BAD_STATE);
    ck_assert_uint_eq(send_next(w).outgoing.step, ACE_STEP_HINTS);
}

/* A good part of the saved state, and what takes its place. */
static const char *const damages[][2] = {
    {FORMAT, "00 00"},        {FORMAT, "00 1863"},   {RECIPIENT, "01 48 0001020304050607"},
    {RECIPIENT, "01 42" ID2}, {GRANT, "02 40"},      {GRANT, "02 41 a0"},
    {EXPIRES, "03 f6"},       {NONCE, "05 41 00"},   {ANSWER, "06 41 a0"},
    {SEQUENCE, "07 20"},      {SEQUENCE, "1863 14"}, {SEQUENCE, SEQUENCE "00"},
};

static ace_bytes saved_with(const char *part, const char *replacement)
{
    const char *whole = SAVED, *at = strstr(whole, part);
    ck_assert_ptr_nonnull(at);
    return hex("%.*s %s %s", (int)(at - whole), whole, replacement, at + strlen(part));
}

START_TEST(refuses_damaged_state_and_holds_no_token)
{
    assert_damaged(new_world(), saved_with(damages[_i][0], damages[_i][1]));
}
END_TEST

START_TEST(refuses_truncated_and_oversized_state)
{
    world *w = new_world();
    for (uint32_t size = 0; size < hex(SAVED).size; size++)
        assert_damaged(w, prefix(hex(SAVED), size));
    const char *huge = spell(cbor("<%s>", repeat("00", ACE_MAX_SAVED_SESSION)));
    assert_damaged(w, saved_with(GRANT, format("02 %s", huge)));
    assert_damaged(w, saved_with(SCOPE, format("04 %s", huge)));
}
END_TEST

START_TEST(reposts_when_the_numbers_are_used_up)
{
    world *w = new_world();
    assert_status(load(w, saved_with(SEQUENCE, "07 1b000000ffffffffff")), ACE_OK);
    assert_bytes(oscore_option(send_next(w).datagram), hex("0d ffffffffff" ID2));
    assert_status(load(w, save(w)), ACE_OK);
    ck_assert_uint_eq(send_next(w).outgoing.step, ACE_STEP_POST);
}
END_TEST

/* The RS would refuse a number that it has seen, and the flow would take longer. */
static const char *const resumed[] = {"HTPR", "HTPR", "PR", "R"};

START_TEST(resumes_from_a_save_at_any_step)
{
    world *w = new_world();
    due d = run_until(w, _i);
    ace_bytes saved = save(w);
    deliver(w, d);
    assert_status(load(w, saved), ACE_OK);
    assert_served(w, resumed[_i]);
}
END_TEST

START_TEST(remembers_its_scope_when_it_widens_the_token)
{
    world *w = working_world();
    assert_status(load(w, save(w)), ACE_OK);
    begin(w, ACE_PUT, TEMP, "22");
    assert_served(w, "RTUR");
    begin(w, ACE_GET, TEMP, "");
    assert_served(w, "R");
}
END_TEST

START_TEST(forgets_the_secret_of_an_expired_token)
{
    world *w = new_world();
    load(w, hex(SAVED));
    ace_bytes memory = {.data = (const uint8_t *)w->session, .size = sizeof *w->session};
    ck_assert(contains(memory, hex(SECRET)));
    w->now += LIFETIME;
    send_next(w);
    ck_assert(!contains(memory, hex(SECRET)) && !contains(save(w), hex(SECRET)));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reads_format_1);
    tcase_add_test(tests, writes_format_1_and_needs_that_much_room);
    add_table(tests, refuses_damaged_state_and_holds_no_token, damages);
    tcase_add_test(tests, refuses_truncated_and_oversized_state);
    tcase_add_test(tests, reposts_when_the_numbers_are_used_up);
    add_table(tests, resumes_from_a_save_at_any_step, resumed);
    tcase_add_test(tests, remembers_its_scope_when_it_widens_the_token);
    tcase_add_test(tests, forgets_the_secret_of_an_expired_token);
}
