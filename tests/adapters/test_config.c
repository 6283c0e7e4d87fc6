/* Text and configuration files, as people save them. */
#include <string.h>

#include "adapters/host/text.h"
#include "adapters/ini/config.h"
#include "support.h"

/* Each is "a\u00e9\n\U0001f511\n". */
static const char *const ENCODED[] = {
    "61c3a90af09f94910a",           "efbbbf61c3a90d0af09f94910d0a",
    "61c3a90defbbbff09f94910d",     "fffe6100e9000d000a003dd811dd0a00",
    "feff006100e9000ad83ddd11000a", "6100e9000a003dd811dd0a00",
    "006100e9000ad83ddd11000a",
};

START_TEST(every_encoding_gives_the_same_text)
{
    char *text;
    size_t size;
    problem why;
    ck_assert(text_decode("f", hex(ENCODED[_i]), &text, &size, &why));
    ck_assert_str_eq(text, "a\u00e9\n\U0001f511\n");
    ck_assert_uint_eq(size, strlen(text));
    release_secret(text, size);
}
END_TEST

static const char *const BROKEN[][2] = {
    {"610d0a620063", "f:2: a zero byte"},      {"610a0ae961", "f:3: a byte that is not UTF-8"},
    {"c080", "f:1: a byte that is not UTF-8"}, {"eda080", "f:1: a byte that is not UTF-8"},
    {"fffe0a0061", "f:2: broken UTF-16"},      {"fffe3dd86100", "f:1: broken UTF-16"},
    {"fffe000061000000", "f:1: a zero byte"},
};

START_TEST(broken_text_is_named_with_its_line)
{
    char *text;
    size_t size;
    problem why;
    ck_assert(!text_decode("f", hex(BROKEN[_i][0]), &text, &size, &why));
    ck_assert_msg(!text && strstr(why.text, BROKEN[_i][1]), "%s", why.text);
}
END_TEST

static const config_section *open_section(config_file *file, const char *text, problem *why)
{
    config_open_bytes(file, "f", text_bytes(text), why);
    return config_section_named(file, "kind Name", "key");
}

#define HEAD "[kind Name]\n"

static const char *const VALUES[][2] = {
    {"\t[ KIND \t Name ] # note\n\n  \n   KeY\t=\ta b  \n", "a b"},
    {HEAD "key: a;b#c ; it's a \"note", "a;b#c"},
    {HEAD "key = \" a ; b # c\" ; note", " a ; b # c"},
    {HEAD "key = '\"a\"' # note", "\"a\""},
    {HEAD "\u00a0key\u00a0=\u00a0\u201ca\u201d\u00a0", "a"},
    {HEAD "key = {\"a\": 1} ; note", "{\"a\": 1}"},
    {HEAD "key = #ff0000", "#ff0000"},
    {HEAD "key = ; note", ""},
};

START_TEST(values_are_read_as_meant)
{
    config_file file;
    problem why;
    const char *value =
        config_text(open_section(&file, VALUES[_i][0], &why), "key", CONFIG_OPTIONAL);
    ck_assert_msg(!file.failed, "%s", why.text);
    ck_assert_str_eq(value, VALUES[_i][1]);
    config_close(&file);
}
END_TEST

static const char *const HEX[] = {
    HEAD "key = 0aBc00",   HEAD "key = 0A:BC:00",         HEAD "key = \"0a bc 00\"",
    HEAD "key = 0X0abc00", HEAD "key = 0x0a, 0xbc, 0x00", HEAD "key = h'0abc00'",
    HEAD "key = 0A-BC-00",
};

START_TEST(hex_has_many_spellings)
{
    config_file file;
    problem why;
    const config_section *section = open_section(&file, HEX[_i], &why);
    assert_bytes(config_hex(section, "key", CONFIG_REQUIRED, 3, 3), hex("0abc00"));
    ck_assert(!file.failed);
    config_close(&file);
}
END_TEST

static const char *const DOUBTS[][2] = {
    {HEAD "key = 00\nKEY = 00", "f:3: repeated key \"key\", first on line 2"},
    {HEAD "[Kind  Name]", "f:2: repeated section"},
    {HEAD "kye = 00", "f:2: unknown key \"kye\""},
    {HEAD "key = \"00", "f:2: the value of key has no closing quote"},
    {HEAD "key = \"00\" 11", "f:2: the value of key goes on after"},
    {HEAD "key = 00 # note", "f:2: the value of key has a #"},
    {HEAD "key = {\"a ; b\": 1}", "f:2: the value of key has a ;"},
    {HEAD "key = 00\u200b", "f:2: the value of key has the invisible character U+200B"},
    {HEAD "key = 0:0", "f:2: key is not pairs of hex digits"},
    {HEAD "key = 000x11", "f:2: key is not pairs of hex digits"},
    {HEAD "key = 0x", "f:2: key is not pairs of hex digits"},
    {HEAD "key = 00 11", "f:2: key has 2 bytes, but needs 1"},
    {HEAD "key = 00\n  11", "f:3: expected \"key = value\""},
};

START_TEST(doubt_is_named_with_its_line)
{
    config_file file;
    problem why;
    config_hex(open_section(&file, DOUBTS[_i][0], &why), "key", CONFIG_REQUIRED, 1, 1);
    ck_assert(file.failed);
    ck_assert_msg(strstr(why.text, DOUBTS[_i][1]), "%s", why.text);
    config_close(&file);
}
END_TEST

START_TEST(lists_may_have_commas_and_semicolons)
{
    static const char *const WORDS[] = {"a", "b", "c,d", "e", ""};
    ace_bytes list = text_bytes("a, b; c,d , e;");
    for (size_t i = 0; i < COUNT(WORDS); i++)
        assert_bytes(next_word(&list), text_bytes(WORDS[i]));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_encoding_gives_the_same_text, 0, COUNT(ENCODED));
    tcase_add_loop_test(tests, broken_text_is_named_with_its_line, 0, COUNT(BROKEN));
    tcase_add_loop_test(tests, values_are_read_as_meant, 0, COUNT(VALUES));
    tcase_add_loop_test(tests, hex_has_many_spellings, 0, COUNT(HEX));
    tcase_add_loop_test(tests, doubt_is_named_with_its_line, 0, COUNT(DOUBTS));
    tcase_add_test(tests, lists_may_have_commas_and_semicolons);
}
