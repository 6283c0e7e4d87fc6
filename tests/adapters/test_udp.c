#include <string.h>

#include "adapters/udp/address.h"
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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, refuses_bad_uris, 0, COUNT(BAD_URIS));
    tcase_add_loop_test(tests, turns_uris_into_options, 0, COUNT(OPTIONS));
    tcase_add_test(tests, prints_addresses_as_uris);
}
