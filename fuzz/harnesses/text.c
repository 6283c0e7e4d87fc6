/* Text files and hex, as people save and type them. */
#include "adapters/host/text.h"

#include <ctype.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/memory.h"

/* False if the text is refused. */
static bool decode(ace_bytes raw, ace_bytes *result)
{
    char *decoded;
    size_t size;
    problem why = {""};
    if (!text_decode("file", raw, &decoded, &size, &why)) {
        EXPECT("text", !decoded);
        expect_explained(&why, "file");
        return false;
    }
    EXPECT("text", strlen(decoded) == size && !strchr(decoded, '\r'));
    *result = copy(text(decoded));
    release_secret(decoded, size);
    return true;
}

/* With a byte-order mark and CRLF, by the C library, which refuses what is not UTF-8. */
static ace_bytes saved_as(const char *encoding, ace_bytes utf8)
{
    ace_buffer lines = room(2 * utf8.size + 4), out = room(2 * lines.size);
    size_t left = (size_t)snprintf((char *)lines.data, lines.size, "\xef\xbb\xbf");
    size_t space = out.size;
    for (uint32_t i = 0; i < utf8.size; i++) {
        if (utf8.data[i] == '\n')
            lines.data[left++] = '\r';
        lines.data[left++] = utf8.data[i];
    }
    char *from = (char *)lines.data, *to = (char *)out.data;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    EXPECT("text", iconv(converter, &from, &left, &to, &space) == 0);
    iconv_close(converter);
    return written(out, out.size - (uint32_t)space);
}

HARNESS(text)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    ace_bytes first, again;
    if (!decode(input, &first) || first.size == 0)
        return;
    for (size_t i = 0; i < COUNT(encodings); i++)
        EXPECT("text", decode(saved_as(encodings[i], first), &again) && same(first, again));
}

/* The digits of `spelt` that are not the 0 of a 0x, in pairs. */
static ace_bytes value_of(ace_bytes spelt)
{
    ace_buffer out = room(spelt.size);
    uint32_t count = 0;
    for (uint32_t i = 0; i < spelt.size; i++) {
        int c = tolower(spelt.data[i]);
        if (!isxdigit(c) || (i + 1 < spelt.size && tolower(spelt.data[i + 1]) == 'x'))
            continue;
        int digit = isdigit(c) ? c - '0' : c - 'a' + 10;
        out.data[count / 2] = (uint8_t)(out.data[count / 2] * 16 + digit);
        count++;
    }
    EXPECT("hex", count % 2 == 0);
    return written(out, count / 2);
}

HARNESS(hex)
{
    ace_buffer out = room(input.size / 2);
    ace_bytes own = copy(input);
    uint32_t size = 0, own_size = 0;
    bool read = parse_hex(input, out.data, &size);
    EXPECT("hex", parse_hex(own, (uint8_t *)own.data, &own_size) == read);
    if (read)
        EXPECT("hex", same(written(out, size), value_of(input)) &&
                          same(written(out, size), (ace_bytes){own.data, own_size}));
}
