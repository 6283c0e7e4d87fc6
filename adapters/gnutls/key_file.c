#include "key_file.h"

#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/text.h"
#include "ber.h"
#include "key_der.h"

static const char *find(ace_bytes text, const char *word)
{
    return memmem(text.data, text.size, word, strlen(word));
}

static ace_bytes span(const char *start, const char *end)
{
    return (ace_bytes){(const uint8_t *)start, (uint32_t)(end - start)};
}

/* How many bytes at the start of `text` a mail or a string literal may have put into base64. */
static uint32_t filler_size(ace_bytes text)
{
    const char *at = (const char *)text.data;
    if (text.size >= 2 &&
        (!memcmp(at, "\\n", 2) || !memcmp(at, "\\r", 2) || !memcmp(at, "\xc2\xa0", 2)))
        return 2;
    return *at != '\0' && strchr(" \t\r\n\v\f=>\"'\\", *at) ? 1 : 0;
}

/* Gives no bytes unless the text is base64. `out` has the room of `text`. */
static ace_bytes decode_base64(ace_bytes text, uint8_t *out)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint32_t size = 0, bits = 0, count = 0;
    for (uint32_t at = 0; at < text.size;) {
        uint32_t filler = filler_size((ace_bytes){text.data + at, text.size - at});
        at += filler;
        if (filler > 0)
            continue;
        const char *digit = memchr(DIGITS, text.data[at++], sizeof DIGITS - 1);
        if (!digit)
            return (ace_bytes){out, 0};
        bits = (bits & 0xff) << 6 | (uint32_t)(digit - DIGITS);
        count += 6;
        if (count >= 8)
            out[size++] = (uint8_t)(bits >> (count -= 8));
    }
    return (ace_bytes){out, size};
}

/* The body of the first block whose label ends with `label`. Its `data` is NULL if there is none. */
static ace_bytes find_block(ace_bytes text, const char *label)
{
    const char *end = (const char *)text.data + text.size;
    for (const char *at; (at = find(text, "-BEGIN "));) {
        const char *body = at + 1;
        while (body < end && *body != '-')
            body++;
        bool is_it = find(span(at, body), label) != NULL;
        while (body < end && *body == '-')
            body++;
        text = span(body, end);
        const char *last = find(text, "-END ");
        while (last && last > body && last[-1] == '-')
            last--;
        if (is_it)
            return span(body, last ? last : end);
    }
    return (ace_bytes){0};
}

static bool starts_as_der(ace_bytes bytes)
{
    return bytes.size >= 2 && bytes.data[0] == BER_SEQUENCE;
}

static bool read_without_block(ace_bytes text, uint8_t *room, key_pair *pair, problem *why)
{
    ace_bytes der = {room, 0};
    if (!parse_hex(text, room, &der.size))
        der = decode_base64(text, room);
    if (starts_as_der(der))
        return key_pair_from_der(der, (ace_bytes){0}, pair, why);
    if (find_block(text, "CERTIFICATE").data)
        return FAIL(why, KEY_IS_IN_CERTIFICATE);
    return FAIL(why,
                "it holds no key in PKCS #8, SEC 1 or SubjectPublicKeyInfo form, as PEM or DER");
}

/* `room` is twice as large as the text. */
static bool read_text(ace_bytes text, uint8_t *room, key_pair *pair, problem *why)
{
    ace_bytes body = find_block(text, "PRIVATE KEY");
    if (!body.data)
        body = find_block(text, "PUBLIC KEY");
    if (body.data ? find_block(text, "OPENSSH").data == body.data
                  : find(text, "ssh-ed25519 ") || find(text, "ecdsa-sha2-"))
        return FAIL(why,
                    "the key is in OpenSSH's form: convert it to PKCS #8 or SubjectPublicKeyInfo");
    if (!body.data)
        return read_without_block(text, room, pair, why);
    if (find(body, "4,ENCRYPTED")) /* RFC 1421 section 4.6.1.1 */
        return FAIL(why, KEY_IS_ENCRYPTED);
    ace_bytes parameters = decode_base64(find_block(text, "EC PARAMETERS"), room + text.size);
    return key_pair_from_der(decode_base64(body, room), parameters, pair, why);
}

bool key_pair_from_file(ace_bytes content, key_pair *pair, problem *why)
{
    char *decoded;
    size_t size;
    /* PEM may have words before it in any character set. */
    bool is_text = text_decode("", content, &decoded, &size, why);
    if (!is_text && starts_as_der(content) && !find(content, "-BEGIN "))
        return key_pair_from_der(content, (ace_bytes){0}, pair, why);
    ace_bytes text = is_text ? span(decoded, decoded + size) : content;
    size_t room_size = 2 * (size_t)text.size;
    uint8_t *room = allocate(room_size, 1);
    bool read = read_text(text, room, pair, why);
    release_secret(room, room_size);
    release_secret(decoded, size);
    return read;
}
