#include "output.h"

#include <stdarg.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/pen.h"
#include "adapters/host/text.h"

/* The length of the harmless UTF-8 character at the start of `text`, or 0. */
static uint32_t printable_length(const uint8_t *text, uint32_t size)
{
    ace_bytes rest = {text, size};
    return is_harmless(next_character(&rest)) ? size - rest.size : 0;
}

void print_escaped(FILE *out, ace_bytes text, const char *kept)
{
    uint32_t unwritten = 0;
    for (uint32_t at = 0; at < text.size;) {
        uint8_t byte = text.data[at];
        if (byte >= ' ' && byte <= '~') { /* nearly all of every log line */
            at++;
            continue;
        }
        uint32_t length = printable_length(text.data + at, text.size - at);
        if (length > 0 || (byte != 0 && strchr(kept, byte))) {
            at += length > 0 ? length : 1;
            continue;
        }
        fwrite(text.data + unwritten, 1, at - unwritten, out);
        fprintf(out, "\\x%02x", byte);
        unwritten = ++at;
    }
    if (unwritten < text.size)
        fwrite(text.data + unwritten, 1, text.size - unwritten, out);
}

void print_quoted(FILE *out, ace_bytes text)
{
    fputc('"', out);
    print_escaped(out, text, "");
    fputc('"', out);
}

void print_hex(FILE *out, ace_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.size; i++)
        fprintf(out, "%02x", bytes.data[i]);
}

void log_bytes(ace_bytes line)
{
    print_escaped(stderr, line, "");
    fputc('\n', stderr);
}

void log_line(const char *format, ...)
{
    char line[MAX_LOG_LINE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    log_bytes(text_bytes(line));
}

/* RFC 7252 section 12.1. */
static const char *const CODE_NAMES[256] = {
    [ACE_GET] = "GET",
    [ACE_POST] = "POST",
    [ACE_PUT] = "PUT",
    [ACE_DELETE] = "DELETE",
    [ACE_FETCH] = "FETCH",
    [ACE_PATCH] = "PATCH",
    [ACE_IPATCH] = "iPATCH",
    [ACE_CREATED] = "Created",
    [ACE_DELETED] = "Deleted",
    [ACE_VALID] = "Valid",
    [ACE_CHANGED] = "Changed",
    [ACE_CONTENT] = "Content",
    [ACE_CODE(4, 0)] = "Bad Request",
    [ACE_CODE(4, 1)] = "Unauthorized",
    [ACE_CODE(4, 2)] = "Bad Option",
    [ACE_CODE(4, 3)] = "Forbidden",
    [ACE_CODE(4, 4)] = "Not Found",
    [ACE_CODE(4, 5)] = "Method Not Allowed",
    [ACE_CODE(4, 6)] = "Not Acceptable",
    [ACE_CODE(4, 12)] = "Precondition Failed",
    [ACE_CODE(4, 13)] = "Request Entity Too Large",
    [ACE_CODE(4, 15)] = "Unsupported Content-Format",
    [ACE_CODE(4, 29)] = "Too Many Requests",
    [ACE_CODE(5, 0)] = "Internal Server Error",
    [ACE_CODE(5, 1)] = "Not Implemented",
    [ACE_CODE(5, 2)] = "Bad Gateway",
    [ACE_CODE(5, 3)] = "Service Unavailable",
    [ACE_CODE(5, 4)] = "Gateway Timeout",
    [ACE_CODE(5, 5)] = "Proxying Not Supported",
};

code_text describe_code(uint32_t code)
{
    const char *name = CODE_NAMES[code % COUNT(CODE_NAMES)];
    code_text out;
    pen written = PEN_ON(out.text);
    if (!name || code > ACE_IPATCH) {
        pen_number(&written, code / 32);
        pen_text(&written, code % 32 < 10 ? ".0" : ".");
        pen_number(&written, code % 32);
        pen_text(&written, name ? " " : "");
    }
    pen_text(&written, name);
    return out;
}
