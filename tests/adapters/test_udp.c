#include <string.h>
#include <unistd.h>

#include "adapters/udp/connection.h"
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
    "coap://h/a<b",
    "coap://h/a[0]",
    "coap://h?a|b",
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
    {"coap://127.0.0.1:/a", "b161"},
    {"coap://127.0.0.1/a?", "b16140"},
    {"coap://127.0.0.1/x/../a", "b161"},
    {"coap://127.0.0.1/../.././a", "b161"},
    {"coap://127.0.0.1/x/%2E%2e/a/%2e", "b16100"},
    {"coap://127.0.0.1/a/x/..", "b16100"},
    {"coap://127.0.0.1/a//../b", "b1610162"},
    {"coap://127.0.0.1/x/..", ""},
    {"coap://127.0.0.1/.../.a", "b32e2e2e022e61"},
    {"coap://127.0.0.1?../a", "d4022e2e2f61"},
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

static int bound_socket(const char *uri, udp_address *bound)
{
    *bound = address(uri);
    int server = socket(bound->any.sa_family, SOCK_DGRAM, 0);
    socklen_t size = address_size(bound);
    ck_assert(bind(server, &bound->any, size) == 0 && getsockname(server, &bound->any, &size) == 0);
    return server;
}

/* The first address is closed or silent, and of either family. */
START_TEST(tries_each_address_and_keeps_the_one_that_answers)
{
    bool is_closed = _i % 2 == 1;
    address_list peer = {.count = 2};
    int first = bound_socket(_i / 2 == 1 ? "coap://[::1]:0" : "coap://127.0.0.1:0", &peer.each[0]);
    int second = bound_socket(_i / 2 == 2 ? "coap://[::1]:0" : "coap://127.0.0.1:0", &peer.each[1]);
    if (is_closed)
        close(first);
    static udp_connection client;
    uint8_t in[8];
    ace_bytes answer;
    ck_assert(connection_open(&client, &peer));
    connection_send(&client, text_bytes("ask"));
    if (is_closed) {
        ck_assert_int_eq(connection_receive(&client, 2000, -1, BUFFER_OF(in), &answer),
                         CONNECTION_QUIET);
    } else {
        connection_reroute(&client);
        connection_send(&client, text_bytes("ask"));
    }
    udp_address from;
    socklen_t size = sizeof from;
    ck_assert_int_eq(recvfrom(second, in, sizeof in, 0, &from.any, &size), 3);
    ck_assert_int_eq(sendto(second, "ok", 2, 0, &from.any, size), 2);
    ck_assert_int_eq(connection_receive(&client, 2000, -1, BUFFER_OF(in), &answer),
                     CONNECTION_READY);
    ck_assert_int_eq(client.last_error, 0);
    connection_reroute(&client);
    connection_send(&client, text_bytes("again"));
    ck_assert_int_eq(recv(second, in, sizeof in, 0), 5);
    connection_close(&client);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, tries_each_address_and_keeps_the_one_that_answers, 0, 6);
    tcase_add_loop_test(tests, refuses_bad_uris, 0, COUNT(BAD_URIS));
    tcase_add_loop_test(tests, turns_uris_into_options, 0, COUNT(OPTIONS));
    tcase_add_test(tests, prints_addresses_as_uris);
}
