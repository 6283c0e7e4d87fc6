#include <string.h>

#include "services/transport/duplicates.h"
#include "services/transport/echo.h"
#include "support.h"

static coap_uri parse(const char *text)
{
    coap_uri uri;
    problem why;
    ck_assert_msg(uri_parse(text_bytes(text), &uri, &why), "%s", why.text);
    return uri;
}

static udp_address address(const char *text)
{
    coap_uri uri = parse(text);
    udp_address resolved;
    problem why;
    ck_assert_msg(address_resolve(&uri, &resolved, &why), "%s", why.text);
    return resolved;
}

static const char *const BAD_URIS[] = {
    "",
    "coap://",
    "coap+tcp://h",
    "coap://h:",
    "coap://h:65536",
    "coap://h:x",
    "coap://[::1",
    "coap://[h]",
    "coap://::1",
    "coap://[::1]x",
    "coap://u@h",
    "coap://h/a b",
    "coap://h/%4",
    "coap://h/%zz",
    "coap://h/a#b",
    "coap://h%00",
};

START_TEST(refuses_bad_uris)
{
    coap_uri uri;
    problem why;
    ck_assert(!uri_parse(text_bytes(BAD_URIS[_i]), &uri, &why));
    ck_assert_ptr_nonnull(strstr(why.text, "bad URI"));
}
END_TEST

static const char *const OPTIONS[][2] = {
    {"coap://127.0.0.1", ""},
    {"coap://[::1]:1/", ""},
    {"COAP://Ab/c", "3261628163"},
    {"coap://127.0.0.1/a%2Fb//", "b3612f620000"},
    {"coap://127.0.0.1?a=1&%26", "d302613d310126"},
};

START_TEST(turns_uris_into_options)
{
    uint8_t options[64];
    coap_uri uri = parse(OPTIONS[_i][0]);
    ace_bytes written = {options, uri_options(&uri, -1, BUFFER_OF(options)).size};
    assert_bytes(written, hex(OPTIONS[_i][1]));
}
END_TEST

START_TEST(prints_addresses_as_uris)
{
    udp_address v4 = address("coap://127.0.0.1"), v6 = address("coap://[0:0::1]:7");
    address_text v4_text = address_uri(&v4), v6_text = address_uri(&v6);
    ck_assert_str_eq(v4_text.text, "coap://127.0.0.1:5683");
    ck_assert_str_eq(v6_text.text, "coap://[::1]:7");
}
END_TEST

START_TEST(echo_holds_for_one_address_and_a_while)
{
    echo_key key = {{1}}, other_key = {{2}};
    udp_address peer = address("coap://127.0.0.1:1"), other = address("coap://127.0.0.1:2");
    int64_t then = 5 * (int64_t)ECHO_PERIOD_MS;
    echo_value value;
    ck_assert(echo_make(&key, then, &peer, &value));
    ck_assert(echo_holds(&key, then + ECHO_PERIOD_MS, &peer, BYTES_OF(value)));
    ck_assert(!echo_holds(&key, then + 2 * (int64_t)ECHO_PERIOD_MS, &peer, BYTES_OF(value)));
    ck_assert(!echo_holds(&key, then, &other, BYTES_OF(value)));
    ck_assert(!echo_holds(&other_key, then, &peer, BYTES_OF(value)));
    ck_assert(!echo_holds(&key, then, &peer, (ace_bytes){value.bytes, ECHO_SIZE - 1}));
}
END_TEST

START_TEST(duplicates_are_bounded_in_number_and_time)
{
    udp_address peer = address("coap://127.0.0.1:1");
    duplicates *cache = duplicates_new();
    const uint32_t total = 3 * DUPLICATES_CAPACITY;
    for (uint32_t n = 0; n < total; n++) {
        request_key key = duplicates_key(1, &peer, BYTES_OF(n));
        duplicates_add(cache, 0, &key, BYTES_OF(n));
    }
    for (uint32_t n = 0; n < total; n++) {
        request_key key = duplicates_key(1, &peer, BYTES_OF(n));
        ace_bytes response;
        bool found = duplicates_find(cache, EXCHANGE_LIFETIME_MS - 1, &key, &response);
        ck_assert(found == (n >= total - DUPLICATES_CAPACITY));
        ck_assert(!found || same_bytes(response, BYTES_OF(n)));
        ck_assert(!duplicates_find(cache, EXCHANGE_LIFETIME_MS, &key, &response));
    }
    duplicates_free(cache);
}
END_TEST

/* All keys share one of three buckets, and the responses differ in size. */
START_TEST(duplicates_that_do_not_stand_leave_the_others_whole)
{
    enum { STANDING = DUPLICATES_CAPACITY + 50, UNDONE = 20, TOTAL = STANDING + 2 * UNDONE };
    static uint8_t source[TOTAL + 300];
    for (uint32_t i = 0; i < sizeof source; i++)
        source[i] = (uint8_t)(i * 7);
    duplicates *cache = duplicates_new();
    for (uint32_t n = 0; n < TOTAL; n++) {
        if (n == STANDING || n == STANDING + UNDONE)
            duplicates_settle(cache, n == STANDING);
        duplicates_add(cache, 0, &(request_key){.size = n, .hash = n % 3},
                       (ace_bytes){source + n, n % 300});
    }
    for (uint32_t n = 0; n < TOTAL; n++) {
        ace_bytes response;
        bool found = duplicates_find(cache, 0, &(request_key){.size = n, .hash = n % 3}, &response);
        bool was_undone = n >= STANDING && n < STANDING + UNDONE;
        ck_assert(found == (n >= STANDING + UNDONE - DUPLICATES_CAPACITY && !was_undone));
        ck_assert(!found || same_bytes(response, (ace_bytes){source + n, n % 300}));
    }
    duplicates_free(cache);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, refuses_bad_uris, 0, COUNT(BAD_URIS));
    tcase_add_loop_test(tests, turns_uris_into_options, 0, COUNT(OPTIONS));
    tcase_add_test(tests, prints_addresses_as_uris);
    tcase_add_test(tests, echo_holds_for_one_address_and_a_while);
    tcase_add_test(tests, duplicates_are_bounded_in_number_and_time);
    tcase_add_test(tests, duplicates_that_do_not_stand_leave_the_others_whole);
}
