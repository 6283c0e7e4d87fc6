#include "as_json.h"

#include "adapters/host/text.h"

enum { REPLACEMENT = 0xfffd };

void print_json_string(FILE *out, ace_bytes text)
{
    fputc('"', out);
    while (text.size > 0) {
        int32_t character = next_character(&text);
        uint32_t point = character < 0 ? REPLACEMENT : (uint32_t)character;
        if (point == '"' || point == '\\')
            fprintf(out, "\\%c", (int)point);
        else if (point >= ' ' && point < 0x7f)
            fputc((int)point, out);
        else if (point < 0x10000)
            fprintf(out, "\\u%04x", point);
        else
            fprintf(out, "\\u%04x\\u%04x", 0xd7c0 + (point >> 10), 0xdc00 + (point & 0x3ff));
    }
    fputc('"', out);
}
