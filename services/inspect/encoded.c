#include "encoded.h"

#include <ctype.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/text.h"

static int base64_digit(uint8_t byte)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const char *found = strchr(DIGITS, byte == '-' ? '+' : byte == '_' ? '/' : byte);
    return found && *found ? (int)(found - DIGITS) : -1;
}

/* Either alphabet of RFC 4648, with or without padding and line breaks. */
static bool parse_base64(ace_bytes text, uint8_t *out, uint32_t *size)
{
    uint32_t bits = 0, count = 0;
    bool padded = false;
    *size = 0;
    for (uint32_t i = 0; i < text.size; i++) {
        padded |= text.data[i] == '=';
        if (isspace(text.data[i]) || text.data[i] == '=')
            continue;
        int digit = base64_digit(text.data[i]);
        if (digit < 0 || padded)
            return false;
        bits = bits << 6 | (uint32_t)digit;
        count += 6;
        if (count >= 8) {
            count -= 8;
            out[(*size)++] = (uint8_t)(bits >> count);
        }
    }
    return count < 6;
}

/* Without the white space and quotes round it. */
static ace_bytes bare(ace_bytes text)
{
    while (text.size > 0 && (isspace(text.data[0]) || text.data[0] == '"'))
        text = (ace_bytes){text.data + 1, text.size - 1};
    while (text.size > 0 && (isspace(text.data[text.size - 1]) || text.data[text.size - 1] == '"'))
        text.size--;
    return text;
}

/* No ACE message starts with a byte of ASCII. */
static bool is_ascii_text(ace_bytes text)
{
    for (uint32_t i = 0; i < text.size; i++)
        if (!isprint(text.data[i]) && !isspace(text.data[i]))
            return false;
    return true;
}

/* Hex that has lost a digit must not pass for base64. */
static bool decode_text(const char *name, const char *text, uint8_t *out, decoded *result,
                        problem *why)
{
    ace_bytes digits = bare(text_bytes(text));
    bool looks_hex = text[strspn(text, "0123456789abcdefABCDEFxX:,-\" \t\n")] == '\0';
    *result = (decoded){"hex", {out, 0}};
    if (parse_hex(digits, out, &result->bytes.size))
        return result->bytes.size > 0 || FAIL(why, "%s: the input is empty", name);
    if (looks_hex)
        return FAIL(why, "%s: the hex digits are not in pairs", name);
    result->form = "base64";
    return parse_base64(digits, out, &result->bytes.size) ||
           FAIL(why, "%s: the text is neither hex nor base64", name);
}

bool decode_input(const char *name, ace_bytes raw, uint8_t *out, decoded *result, problem *why)
{
    char *text;
    size_t size;
    bool done = true;
    if (text_decode(name, raw, &text, &size, why) && is_ascii_text(text_bytes(text))) {
        done = decode_text(name, text, out, result, why);
    } else {
        memcpy(out, raw.data, raw.size);
        *result = (decoded){"binary", {out, raw.size}};
    }
    release_secret(text, size);
    return done;
}
