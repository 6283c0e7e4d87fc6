#include "c_source.h"

#include <string.h>

void put_export_notice(FILE *out)
{
    fputs("/* Made by `acecore export`. It holds keys: keep it secret. Include it after acecore's "
          "headers. */\n",
          out);
}

/* An octal escape has three digits, so it cannot run on into the next byte. A ? could begin a trigraph. */
void put_string(FILE *out, ace_bytes bytes, bool is_text)
{
    fputc('"', out);
    for (uint32_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        bool is_plain = is_text && byte >= ' ' && byte <= '~' && !strchr("\"\\?", byte);
        fprintf(out, is_plain ? "%c" : "\\%03o", byte);
    }
    fputc('"', out);
}

void put_literal(FILE *out, ace_bytes bytes, bool is_text)
{
    fputs("ACE_LITERAL(", out);
    put_string(out, bytes, is_text);
    fputc(')', out);
}

void put_bytes_field(FILE *out, const char *name, ace_bytes bytes, bool is_text)
{
    if (bytes.size == 0)
        return;
    fprintf(out, "    .%s = ", name);
    put_literal(out, bytes, is_text);
    fputs(",\n", out);
}

void put_number_field(FILE *out, const char *name, int64_t number)
{
    if (number != 0)
        fprintf(out, "    .%s = %lld,\n", name, (long long)number);
}

void put_keying(FILE *out, ace_keying keying)
{
    fputs("\n/* The context with the AS. No other program may use these keys. */\n"
          "static const ace_keying DEVICE_AS_KEYING = {\n",
          out);
    put_number_field(out, "alg", keying.alg);
    put_bytes_field(out, "master_secret.bytes", keying.master_secret.bytes, false);
    put_bytes_field(out, "master_salt", keying.master_salt, false);
    put_bytes_field(out, "sender_id", keying.sender_id, false);
    put_bytes_field(out, "recipient_id", keying.recipient_id, false);
    fputs("};\n", out);
}
