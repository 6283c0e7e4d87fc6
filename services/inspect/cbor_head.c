#include "cbor_head.h"

#include <cbor.h>

#if CBOR_MAJOR_VERSION == 0 && CBOR_MINOR_VERSION < 8
#error "acecore needs libcbor 0.8.0 or later"
#endif

#include "adapters/host/bytes.h"

/* libcbor 0.10 changed the type of lengths. */
#if CBOR_MAJOR_VERSION == 0 && CBOR_MINOR_VERSION < 10
typedef size_t length;
#else
typedef uint64_t length;
#endif

#define ON(name, parameters, ...)                                                                  \
    static void on_##name parameters                                                               \
    {                                                                                              \
        *(cbor_head *)head = (cbor_head){.kind = __VA_ARGS__};                                     \
    }

ON(uint8, (void *head, uint8_t n), HEAD_UNSIGNED, .number = n)
ON(uint16, (void *head, uint16_t n), HEAD_UNSIGNED, .number = n)
ON(uint32, (void *head, uint32_t n), HEAD_UNSIGNED, .number = n)
ON(uint64, (void *head, uint64_t n), HEAD_UNSIGNED, .number = n)
ON(negint8, (void *head, uint8_t n), HEAD_NEGATIVE, .number = n)
ON(negint16, (void *head, uint16_t n), HEAD_NEGATIVE, .number = n)
ON(negint32, (void *head, uint32_t n), HEAD_NEGATIVE, .number = n)
ON(negint64, (void *head, uint64_t n), HEAD_NEGATIVE, .number = n)
ON(bytes, (void *head, cbor_data data, length n), HEAD_BYTES, .bytes = {data, (uint32_t)n})
ON(text, (void *head, cbor_data data, length n), HEAD_TEXT, .bytes = {data, (uint32_t)n})
ON(array, (void *head, length n), HEAD_ARRAY, .number = n)
ON(map, (void *head, length n), HEAD_MAP, .number = n)
ON(open_array, (void *head), HEAD_ARRAY, .indefinite = true)
ON(open_map, (void *head), HEAD_MAP, .indefinite = true)
ON(tag, (void *head, uint64_t n), HEAD_TAG, .number = n)
ON(float, (void *head, float x), HEAD_FLOAT, .real = x)
ON(double, (void *head, double x), HEAD_FLOAT, .real = x)
ON(boolean, (void *head, bool b), HEAD_WORD, .bytes = text_bytes(b ? "true" : "false"))
ON(null, (void *head), HEAD_WORD, .bytes = text_bytes("null"))
ON(undefined, (void *head), HEAD_WORD, .bytes = text_bytes("undefined"))
ON(stop, (void *head), HEAD_BREAK)

static const struct cbor_callbacks CALLBACKS = {
    .uint8 = on_uint8,
    .uint16 = on_uint16,
    .uint32 = on_uint32,
    .uint64 = on_uint64,
    .negint8 = on_negint8,
    .negint16 = on_negint16,
    .negint32 = on_negint32,
    .negint64 = on_negint64,
    .byte_string = on_bytes,
    .byte_string_start = cbor_null_byte_string_start_callback,
    .string = on_text,
    .string_start = cbor_null_string_start_callback,
    .array_start = on_array,
    .indef_array_start = on_open_array,
    .map_start = on_map,
    .indef_map_start = on_open_map,
    .tag = on_tag,
    .float2 = on_float,
    .float4 = on_float,
    .float8 = on_double,
    .boolean = on_boolean,
    .null = on_null,
    .undefined = on_undefined,
    .indef_break = on_stop,
};

/* libcbor 0.8 refuses the one-byte tags 6 to 20, and COSE's are among them. */
static bool is_short_tag(uint8_t first)
{
    return first >= 0xc0 && first < 0xd8;
}

cbor_head take_head(ace_bytes *input)
{
    cbor_head head = {.kind = HEAD_MALFORMED};
    if (input->size == 0)
        return head;
    struct cbor_decoder_result result = {.read = 1, .status = CBOR_DECODER_FINISHED};
    if (is_short_tag(input->data[0]))
        on_tag(&head, input->data[0] & 0x1fu);
    else
        result = cbor_stream_decode(input->data, input->size, &CALLBACKS, &head);
    bool is_string = head.kind == HEAD_BYTES || head.kind == HEAD_TEXT;
    if (result.status != CBOR_DECODER_FINISHED || result.read > input->size ||
        (is_string && head.bytes.size >= result.read))
        return (cbor_head){.kind = HEAD_MALFORMED};
    *input = (ace_bytes){input->data + result.read, input->size - (uint32_t)result.read};
    return head;
}

static bool skip_content(ace_bytes *input, cbor_head head, unsigned depth)
{
    if (head.kind == HEAD_MALFORMED || head.kind == HEAD_BREAK || depth > ACE_MAX_NESTING)
        return false;
    if (head.kind == HEAD_TAG)
        return skip_content(input, take_head(input), depth + 1);
    if (head.kind != HEAD_ARRAY && head.kind != HEAD_MAP)
        return true;
    for (uint64_t count = 0; head.indefinite || count < head.number; count++) {
        cbor_head next = take_head(input);
        if (head.indefinite && next.kind == HEAD_BREAK)
            break;
        if (!skip_content(input, next, depth + 1) ||
            (head.kind == HEAD_MAP && !skip_content(input, take_head(input), depth + 1)))
            return false;
    }
    return true;
}

bool skip_item(ace_bytes *input)
{
    return skip_content(input, take_head(input), 0);
}

bool is_one_item(ace_bytes bytes)
{
    return skip_item(&bytes) && bytes.size == 0;
}
