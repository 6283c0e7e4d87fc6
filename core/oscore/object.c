#include "oscore/object.h"

#include "base/bytes.h"
#include "base/numbers.h"

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#endif

enum { FLAG_KID = 8, FLAG_KID_CONTEXT = 16, FLAG_RESERVED = 32 };

ace_oscore_option ace_oscore_option_read(ace_bytes options, uint32_t payload_size)
{
    ace_oscore_option option = {0};
    ace_option found = ace_option_find(options, ACE_OPTION_OSCORE);
    ace_bytes in = found.value;
    if (!found.found || payload_size == 0)
        return option;
    option.valid = in.size == 0;
    if (in.size == 0)
        return option;

    uint32_t flags = in.data[0];
    uint32_t size = flags % 8;
    if (flags == 0 || flags >= FLAG_RESERVED || size > ACE_MAX_PARTIAL_IV || size > in.size - 1)
        return option;
    option.partial_iv = ace_pack(ace_subview(in, 1, size));
    option.has_kid = flags / FLAG_KID % 2 == 1;
    option.has_kid_context = flags >= FLAG_KID_CONTEXT;

    uint32_t at = 1 + size;
    if (option.has_kid_context) {
        if (at == in.size || in.data[at] > in.size - at - 1)
            return option;
        option.kid_context = ace_subview(in, at + 1, in.data[at]);
        at += 1 + option.kid_context.size;
    }
    option.kid = ace_subview(in, at, in.size - at);
    option.valid = option.has_kid || at == in.size;
    return option;
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static ACE_HOT uint32_t put_packed(uint32_t at, uint64_t packed, ace_buffer out)
{
    return ace_put_number(at, packed / 8, (uint32_t)(packed % 8), out);
}

ace_bytes ace_oscore_request_option(const ace_oscore *context, ace_binding request, uint8_t *room)
{
    ace_buffer out = ace_room(room, ACE_MAX_OSCORE_OPTION);
    ace_bytes id_context = ace_oscore_id_context(context);
    bool has_context = context->has_id_context;
    uint32_t flags =
        (uint32_t)(request.partial_iv % 8) + FLAG_KID + (has_context ? FLAG_KID_CONTEXT : 0u);
    uint32_t at = put_packed(ace_put_byte(0, flags, out), request.partial_iv, out);
    if (has_context)
        at = ace_put(ace_put_byte(at, id_context.size, out), id_context, out);
    return ace_written(put_packed(at, request.kid, out), out);
}

ace_bytes ace_oscore_response_option(uint64_t partial_iv, uint8_t *room)
{
    uint32_t size = (uint32_t)(partial_iv % 8);
    room[0] = (uint8_t)size;
    (void)ace_unpack(partial_iv, room + 1);
    return ace_view(room, size > 0 ? size + 1 : 0);
}

ace_bytes ace_oscore_id_context(const ace_oscore *context)
{
    uint32_t size = context->id_context_size;
    return ace_view(context->id_context, size <= ACE_MAX_ID_CONTEXT ? size : 0);
}
