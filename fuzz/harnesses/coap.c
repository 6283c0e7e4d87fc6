/* The CoAP codec. A message has one encoding, so what is read must be written back as it was. */
#include "acecore/coap.h"
#include "acecore/sizes.h"
#include "coap/options.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

/* A delta or length (RFC 7252 section 3.1); beyond any limit if it is malformed. */
static uint64_t take_extended(ace_bytes *in, uint32_t nibble)
{
    if (nibble < 13)
        return nibble;
    if (nibble == 15 || in->size < nibble - 12)
        return UINT32_MAX;
    return take_number(in, nibble - 12) + (nibble == 13 ? 13 : 269);
}

static bool is_well_formed(ace_bytes in)
{
    if (in.size < 4 || in.data[0] >> 6 != 1 || (in.data[1] == 0 && in.size > 4))
        return false;
    uint64_t number = 0, length = 4u + (in.data[0] & 15);
    if (length > 12)
        return false;
    while (number <= 65535 && length <= in.size) {
        take_number(&in, (uint32_t)length);
        if (in.size == 0 || in.data[0] == 0xFF)
            return in.size != 1;
        uint32_t first = take_byte(&in);
        number += take_extended(&in, first >> 4);
        length = take_extended(&in, first & 15);
    }
    return false;
}

static void check_lookup(ace_bytes options, ace_option first)
{
    ace_bytes value = first.value;
    int64_t number = value.size <= 4 ? (int64_t)take_number(&value, value.size) : -1;
    EXPECT("coap", ace_option_find(options, first.number).end == first.end);
    EXPECT("coap", ace_option_uint(options, first.number) == number);
}

static void check_options(ace_bytes options)
{
    ace_buffer out = room(options.size);
    ace_cursor at = {0};
    for (ace_option o = {0}; (o = ace_option_next(options, o)).found;) {
        if (at.size == 0 || o.number != at.number)
            check_lookup(options, o);
        at = ace_option_put(at, o.number, o.value, out);
    }
    EXPECT("round trip", same(written(out, at.size), options));
    if (at.number > 0)
        EXPECT("coap", ace_option_put(at, at.number - 1, NOTHING, room(4096)).size == ACE_FULL);
    EXPECT("coap", ace_option_put(at, 65536, NOTHING, room(4096)).size == ACE_FULL);
}

static void check_path(ace_bytes options)
{
    ace_bytes path = ace_options_path(options, room(ACE_MAX_PATH));
    ace_buffer out = room(2 * ACE_MAX_PATH);
    ace_bytes again = written(out, ace_option_put_path((ace_cursor){0}, path, out).size);
    EXPECT("round trip", path.size == 0 || same(ace_options_path(again, room(path.size)), path));
}

static void check_ranges(ace_message message, uint32_t size)
{
    ace_message wrong[] = {message, message, message, message};
    wrong[0].type += 4;
    wrong[1].code += 256;
    wrong[2].id += 65536;
    wrong[3].token = RAW("nine long");
    for (uint32_t i = 0; i < COUNT(wrong); i++)
        EXPECT("coap", ace_coap_write(wrong[i], room(size + 9)).status != ACE_OK);
}

HARNESS(coap)
{
    ace_parsed parsed = ace_coap_read(input);
    EXPECT("coap", (parsed.status == ACE_OK) == is_well_formed(input));
    if (parsed.status != ACE_OK)
        return;
    ace_buffer out = room(input.size);
    EXPECT("round trip", same(written(out, ace_coap_write(parsed.message, out).size), input));
    EXPECT("coap", ace_coap_write(parsed.message, room(input.size - 1)).status == ACE_NO_ROOM);
    check_options(parsed.message.options);
    check_path(parsed.message.options);
    check_ranges(parsed.message, input.size);
}
