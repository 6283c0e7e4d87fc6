#include "oscore/object.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "token/cose.h"
#include "wire/oscore.h"

enum { FLAG_KID = 8, FLAG_KID_CONTEXT = 16, FLAG_RESERVED = 32 };

/* How ace_oscore_aead divides its room. The two IDs are needed only until the array is written,
 * so they borrow the place of the AAD. */
enum { NONCE = 0, ARRAY = ACE_AEAD_NONCE, ARRAY_SIZE = 24, AAD = ARRAY + ARRAY_SIZE };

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
    option.partial_iv = ace_pack(ace_view(in.data + 1, size));
    option.has_kid = flags / FLAG_KID % 2 == 1;
    option.has_kid_context = flags >= FLAG_KID_CONTEXT;

    uint32_t at = 1 + size;
    if (option.has_kid_context) {
        if (at == in.size || in.data[at] > in.size - at - 1)
            return option;
        option.kid_context = ace_view(in.data + at + 1, in.data[at]);
        at += 1 + option.kid_context.size;
    }
    option.kid = ace_view(in.data + at, in.size - at);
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

/* Mixes a big-endian number into the bytes before nonce[end]. */
/*@ requires \valid(nonce + (0 .. ACE_AEAD_NONCE - 1)) && end <= ACE_AEAD_NONCE;
    assigns nonce[0 .. ACE_AEAD_NONCE - 1];
*/
static void mix_in(uint64_t number, uint32_t end, uint8_t *nonce)
{
    /*@ loop invariant end <= ACE_AEAD_NONCE;
        loop assigns end, number, nonce[0 .. ACE_AEAD_NONCE - 1];
        loop variant end;
    */
    for (; end > 0 && number > 0; end--) {
        nonce[end - 1] = (uint8_t)(((uint32_t)(number % 256) ^ nonce[end - 1]) % 256);
        number /= 256;
    }
}

/* Section 5.2. */
/*@ requires \valid_read(context) && \valid(nonce + (0 .. ACE_AEAD_NONCE - 1));
    assigns nonce[0 .. ACE_AEAD_NONCE - 1];
*/
static void write_nonce(const ace_oscore *context, ace_binding source, uint8_t *nonce)
{
    ace_copy(ace_view(context->common_iv, ACE_AEAD_NONCE), nonce);
    mix_in(source.kid % 8, 1, nonce);
    mix_in(source.kid / 8, 1 + ACE_MAX_ID, nonce);
    mix_in(source.partial_iv / 8, ACE_AEAD_NONCE, nonce);
}

/* Section 5.4. */
/*@ requires \valid(room + (0 .. ACE_AEAD_ROOM - 1));
    assigns room[0 .. ACE_AEAD_ROOM - 1];
    ensures Readable(\result);
*/
static ace_bytes write_aad(int32_t alg, ace_binding request, uint8_t *room)
{
    ace_bytes none = {0};
    ace_aad_array array;
    array.valid = true;
    array.version = ace_item_number(ACE_OSCORE_VERSION);
    array.algorithms.valid = true;
    array.algorithms.aead = ace_item_number(alg);
    array.request_kid = ace_item_of(ACE_BYTES, ace_unpack(request.kid, room + AAD));
    array.request_piv =
        ace_item_of(ACE_BYTES, ace_unpack(request.partial_iv, room + AAD + ACE_MAX_ID));
    array.options = ace_item_of(ACE_BYTES, none);

    ace_buffer out = ace_room(room + ARRAY, ARRAY_SIZE);
    ace_bytes external = ace_written(ace_aad_array_encode(0, array, out), out);
    return ace_cose_aad(none, external, ace_room(room + AAD, ACE_AEAD_ROOM - AAD));
}

ace_aead ace_oscore_aead(const ace_oscore *context, const uint8_t *key, ace_binding request,
                         ace_binding source, uint8_t *room)
{
    ace_aead aead = {0};
    aead.alg = context->alg;
    aead.key.bytes = ace_view(key, ace_cose_key_size(aead.alg));
    aead.tag_size = ace_cose_tag_size(aead.alg);
    aead.aad = write_aad(aead.alg, request, room);
    write_nonce(context, source, room + NONCE);
    aead.nonce = ace_view(room + NONCE, ACE_AEAD_NONCE);
    return aead;
}
