#include "uri.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "adapters/host/bytes.h"

/* Takes everything before the first of `stops` off `text`. */
static ace_bytes take_until(ace_bytes *text, const char *stops)
{
    uint32_t size = 0;
    while (size < text->size && !strchr(stops, text->data[size]))
        size++;
    ace_bytes taken = {text->data, size};
    *text = (ace_bytes){text->data + size, text->size - size};
    return taken;
}

static bool take(ace_bytes *text, const char *prefix)
{
    uint32_t size = (uint32_t)strlen(prefix);
    if (text->size < size || strncasecmp((const char *)text->data, prefix, size) != 0)
        return false;
    *text = (ace_bytes){text->data + size, text->size - size};
    return true;
}

static bool is_well_encoded(ace_bytes text)
{
    for (uint32_t i = 0; i < text.size; i++) {
        uint8_t byte = text.data[i];
        if (byte <= ' ' || byte == 0x7f || strchr("\"<>\\^`{|}", byte))
            return false;
        if (byte == '%' && (text.size - i < 3 || hex_pair((const char *)text.data + i + 1) < 0))
            return false;
    }
    return true;
}

/* `part` is well encoded, and `out` has room for URI_MAX_PART bytes. */
static bool decode(ace_bytes part, uint8_t *out, uint32_t *size)
{
    *size = 0;
    for (uint32_t i = 0; i < part.size; i++) {
        if (*size == URI_MAX_PART)
            return false;
        uint8_t byte = part.data[i];
        if (byte == '%') {
            byte = (uint8_t)hex_pair((const char *)part.data + i + 1);
            i += 2;
        }
        out[(*size)++] = byte;
    }
    return true;
}

static bool is_ipv6_literal(const char *host)
{
    ace_bytes rest = text_bytes(host);
    ace_bytes digits = take_until(&rest, "%"); /* a zone may follow (RFC 6874) */
    char text[URI_MAX_PART + 1] = "";
    memcpy(text, digits.data, digits.size);
    struct in6_addr address;
    return inet_pton(AF_INET6, text, &address) == 1;
}

static bool take_host(ace_bytes *authority, coap_uri *uri)
{
    bool bracketed = take(authority, "[");
    ace_bytes host = take_until(authority, bracketed ? "]" : ":");
    uint32_t size;
    if (!decode(host, (uint8_t *)uri->host, &size) || size == 0 || strlen(uri->host) != size)
        return false;
    if (bracketed)
        return take(authority, "]") && is_ipv6_literal(uri->host);
    for (char *letter = uri->host; *letter; letter++) {
        if (!isalnum((unsigned char)*letter) && !strchr("-._~", *letter))
            return false;
        *letter = (char)tolower(*letter);
    }
    struct in_addr address;
    uri->host_is_name = inet_pton(AF_INET, uri->host, &address) != 1;
    return true;
}

/* What is wrong with the URI, or NULL. */
static const char *split(ace_bytes text, coap_uri *uri)
{
    if (!is_well_encoded(text))
        return "it holds a stray %, or a character that must be percent-encoded";
    uri->secure = take(&text, "coaps://");
    if (!uri->secure && !take(&text, "coap://"))
        return "it does not start with coap:// or coaps://";
    ace_bytes authority = take_until(&text, "/?#");
    if (!take_host(&authority, uri))
        return "its host is not a name, an IPv4 address or an [IPv6] address";
    uint32_t port = uri->secure ? COAPS_PORT : COAP_PORT;
    bool has_colon = take(&authority, ":");
    if (authority.size > 0 && !(has_colon && parse_number(authority, 0, UINT16_MAX, &port)))
        return "its port is not a number up to 65535";
    uri->port = (uint16_t)port;
    if (memchr(text.data, '[', text.size) || memchr(text.data, ']', text.size))
        return "it holds a bracket outside its host";
    uri->path = take_until(&text, "?#");
    if (uri->path.size == 1)
        uri->path.size = 0;
    uri->has_query = take(&text, "?");
    if (uri->has_query)
        uri->query = take_until(&text, "#");
    return text.size > 0 ? "it has a fragment" : NULL;
}

bool uri_parse(ace_bytes text, coap_uri *uri, problem *why)
{
    *uri = (coap_uri){0};
    const char *fault = split(text, uri);
    return !fault || FAIL(why, "bad URI \"%.*s\": %s", PRINTED(text), fault);
}

bool uri_parse_endpoint(ace_bytes text, coap_uri *uri, problem *why)
{
    if (!uri_parse(text, uri, why))
        return false;
    return (uri->path.size == 0 && uri->query.size == 0) ||
           FAIL(why, "bad URI \"%.*s\": give only a host and a port", PRINTED(text));
}

/* 1 for ".", 2 for "..", and otherwise 0. A dot may be percent-encoded (RFC 3986 section 6.2.2.2). */
static uint32_t dots_of(ace_bytes segment)
{
    uint32_t dots = 0;
    while (take(&segment, ".") || take(&segment, "%2e"))
        dots++;
    return segment.size == 0 && dots <= 2 ? dots : 0;
}

uint32_t uri_clean_path(const coap_uri *uri, ace_buffer out)
{
    uint32_t size = 0;
    for (ace_bytes rest = uri->path; take(&rest, "/");) {
        ace_bytes segment = take_until(&rest, "/");
        uint32_t dots = dots_of(segment);
        while (dots == 2 && size > 0 && out.data[--size] != '/')
            continue;
        if (dots > 0 && rest.size > 0)
            continue;
        uint32_t kept = dots > 0 ? 0 : segment.size;
        if (kept >= out.size - size)
            return ACE_FULL;
        out.data[size] = '/';
        memcpy(out.data + size + 1, segment.data, kept);
        size += 1 + kept;
    }
    return size == 1 ? 0 : size;
}

static ace_cursor put_parts(ace_cursor at, uint32_t number, ace_bytes parts, const char *separator,
                            ace_buffer out)
{
    do {
        uint8_t value[URI_MAX_PART];
        uint32_t size;
        if (!decode(take_until(&parts, separator), value, &size))
            return (ace_cursor){ACE_FULL, number};
        at = ace_option_put(at, number, (ace_bytes){value, size}, out);
    } while (take(&parts, separator));
    return at;
}

ace_cursor uri_options(const coap_uri *uri, int64_t format, ace_buffer out)
{
    ace_cursor at = {0};
    uint8_t room[URI_MAX_PATH];
    ace_bytes path = {room, uri_clean_path(uri, BUFFER_OF(room))};
    if (path.size == ACE_FULL)
        return (ace_cursor){ACE_FULL, ACE_OPTION_URI_PATH};
    if (uri->host_is_name)
        at = ace_option_put(at, ACE_OPTION_URI_HOST, text_bytes(uri->host), out);
    if (take(&path, "/"))
        at = put_parts(at, ACE_OPTION_URI_PATH, path, "/", out);
    if (format >= 0)
        at = ace_option_put_uint(at, ACE_OPTION_CONTENT_FORMAT, (uint32_t)format, out);
    if (uri->has_query)
        at = put_parts(at, ACE_OPTION_URI_QUERY, uri->query, "&", out);
    return at;
}
