#include "text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "bytes.h"

enum { BROKEN = -1, BYTE_ORDER_MARK = 0xfeff, LAST_CHARACTER = 0x10ffff };

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } encoding;

static uint8_t next_byte(ace_bytes *text)
{
    text->size--;
    return *text->data++;
}

static bool is_surrogate(int32_t unit)
{
    return unit >= 0xd800 && unit <= 0xdfff;
}

int32_t next_character(ace_bytes *text)
{
    static const int32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    uint8_t first = next_byte(text);
    if (first < 0x80)
        return first;
    uint32_t more = first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : 1;
    if (first < 0xc0 || first > 0xf4 || more > text->size)
        return BROKEN;
    int32_t character = first & (0x3f >> more);
    for (uint32_t i = 0; i < more; i++) {
        if ((text->data[i] & 0xc0) != 0x80)
            return BROKEN;
        character = character << 6 | (text->data[i] & 0x3f);
    }
    if (character < LEAST[more] || character > LAST_CHARACTER || is_surrogate(character))
        return BROKEN;
    *text = (ace_bytes){text->data + more, text->size - more};
    return character;
}

static bool is_in_ranges(int32_t character, const int32_t (*ranges)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (character >= ranges[i][0] && character <= ranges[i][1])
            return true;
    return false;
}

bool is_visible(int32_t character)
{
    static const int32_t HIDDEN[][2] = {{BROKEN, 0x1f},   {0x7f, 0xa0},     {0xad, 0xad},
                                        {0x61c, 0x61c},   {0x200b, 0x200f}, {0x2028, 0x202f},
                                        {0x2060, 0x206f}, {0xfeff, 0xfeff}, {0xe0000, 0xe007f}};
    return !is_in_ranges(character, HIDDEN, COUNT(HIDDEN));
}

bool is_harmless(int32_t character)
{
    static const int32_t HARMFUL[][2] = {
        {BROKEN, 0x1f},     {0x7f, 0x9f},       {0xad, 0xad},       {0x34f, 0x34f},
        {0x600, 0x605},     {0x61c, 0x61c},     {0x6dd, 0x6dd},     {0x70f, 0x70f},
        {0x890, 0x891},     {0x8e2, 0x8e2},     {0x115f, 0x1160},   {0x17b4, 0x17b5},
        {0x180b, 0x180f},   {0x200b, 0x200f},   {0x2028, 0x202e},   {0x2060, 0x206f},
        {0x3164, 0x3164},   {0xfe00, 0xfe0d},   {0xfeff, 0xfeff},   {0xffa0, 0xffa0},
        {0xfff0, 0xfffb},   {0x110bd, 0x110bd}, {0x110cd, 0x110cd}, {0x13430, 0x1343f},
        {0x1bca0, 0x1bca3}, {0x1d173, 0x1d17a}, {0xe0000, 0xe0fff}};
    return !is_in_ranges(character, HARMFUL, COUNT(HARMFUL));
}

static int32_t next_unit(ace_bytes *text, encoding form)
{
    if (text->size < 2)
        return BROKEN;
    int32_t first = next_byte(text), second = next_byte(text);
    return form == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static int32_t next_utf16(ace_bytes *text, encoding form)
{
    int32_t high = next_unit(text, form);
    if (!is_surrogate(high))
        return high;
    int32_t low = next_unit(text, form);
    if (high >= 0xdc00 || low < 0xdc00 || !is_surrogate(low))
        return BROKEN;
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

/* Without a mark, UTF-16 shows by the zero halves of its first two characters. */
static encoding encoding_of(ace_bytes raw)
{
    const uint8_t *at = raw.data;
    if (raw.size >= 2 && at[0] == 0xff && at[1] == 0xfe)
        return UTF16_LITTLE;
    if (raw.size >= 2 && at[0] == 0xfe && at[1] == 0xff)
        return UTF16_BIG;
    if (raw.size >= 4 && at[1] == 0 && at[3] == 0)
        return UTF16_LITTLE;
    return raw.size >= 4 && at[0] == 0 && at[2] == 0 ? UTF16_BIG : UTF8;
}

static size_t put_character(char *out, int32_t character)
{
    static const int32_t LEAD[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    out[0] = (char)(LEAD[more] | character >> (6 * more));
    for (int i = 1; i <= more; i++)
        out[i] = (char)(0x80 | (character >> (6 * (more - i)) & 0x3f));
    return (size_t)more + 1;
}

static const char *fault_of(int32_t character, encoding form)
{
    if (character == 0)
        return "a zero byte";
    return form == UTF8 ? "a byte that is not UTF-8" : "broken UTF-16";
}

static bool convert(const char *name, ace_bytes raw, char *out, size_t *size, problem *why)
{
    encoding form = encoding_of(raw);
    unsigned line = 1;
    for (int32_t last = '\n'; raw.size > 0;) {
        int32_t character = form == UTF8 ? next_character(&raw) : next_utf16(&raw, form);
        if (character <= 0)
            return FAIL(why, "%s:%u: %s: save the file as UTF-8 text", name, line,
                        fault_of(character, form));
        /* Files that were joined have a mark at the start of a later line too. */
        if (character == BYTE_ORDER_MARK && (last == '\n' || last == '\r'))
            continue;
        if (character != '\n' || last != '\r') {
            *size += put_character(out + *size, character == '\r' ? '\n' : character);
            line += out[*size - 1] == '\n';
        }
        last = character;
    }
    return true;
}

bool text_decode(const char *name, ace_bytes raw, char **text, size_t *size, problem *why)
{
    *text = allocate((size_t)raw.size + raw.size / 2 + 1, 1); /* two bytes may become three */
    *size = 0;
    if (convert(name, raw, *text, size, why))
        return true;
    release_secret(*text, *size);
    *text = NULL;
    *size = 0;
    return false;
}

/* Stops once it has more than `most`. It grows by copying, to leave no key in freed memory. */
static int read_all(int file, uint32_t most, uint8_t **data, uint32_t *size)
{
    size_t room = 0;
    while (*size <= most) {
        if (*size == room) {
            room = 2 * room + 4096;
            uint8_t *larger = allocate(room, 1);
            if (*data)
                memcpy(larger, *data, *size);
            release_secret(*data, *size);
            *data = larger;
        }
        ssize_t got = read(file, *data + *size, room - *size);
        if (got <= 0)
            return got < 0 ? errno : 0;
        *size += (uint32_t)got;
    }
    return EFBIG;
}

bool bytes_load(const char *path, uint32_t most, uint8_t **data, uint32_t *size, problem *why)
{
    const char *name = path ? path : "standard input";
    *data = NULL;
    *size = 0;
    int file = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (file < 0)
        return FAIL(why, "%s: %s", name, strerror(errno));
    int error = read_all(file, most, data, size);
    if (path)
        close(file);
    if (error == 0)
        return true;
    release_secret(*data, *size);
    *data = NULL;
    *size = 0;
    return error == EFBIG ? FAIL(why, "%s: larger than %u bytes", name, most)
                          : FAIL(why, "%s: %s", name, strerror(error));
}

bool text_load(const char *path, char **text, size_t *size, problem *why)
{
    uint8_t *raw;
    uint32_t raw_size;
    *text = NULL;
    *size = 0;
    if (!bytes_load(path, TEXT_MAX_FILE_SIZE, &raw, &raw_size, why))
        return false;
    bool decoded = text_decode(path, (ace_bytes){raw, raw_size}, text, size, why);
    release_secret(raw, raw_size);
    return decoded;
}
