/* libcbor is not instrumented. What it reads must be initialised, and its results are marked so. */
#include <cbor.h>
#include <sanitizer/msan_interface.h>

#include "wrap.h"

WRAP(struct cbor_decoder_result, cbor_stream_decode,
     (cbor_data in, size_t size, const struct cbor_callbacks *callbacks, void *context))
{
    __msan_check_mem_is_initialized(in, size);
    struct cbor_decoder_result result = REAL(cbor_stream_decode)(in, size, callbacks, context);
    __msan_unpoison(&result, sizeof result);
    return result;
}

WRAP(cbor_item_t *, cbor_load, (cbor_data in, size_t size, struct cbor_load_result *result))
{
    __msan_check_mem_is_initialized(in, size);
    cbor_item_t *item = REAL(cbor_load)(in, size, result);
    __msan_unpoison(result, sizeof *result);
    return item;
}

WRAP(cbor_item_t **, cbor_array_handle, (const cbor_item_t *array))
{
    cbor_item_t **items = REAL(cbor_array_handle)(array);
    __msan_unpoison(items, cbor_array_size(array) * sizeof(void *));
    return items;
}

WRAP(struct cbor_pair *, cbor_map_handle, (const cbor_item_t *map))
{
    struct cbor_pair *pairs = REAL(cbor_map_handle)(map);
    __msan_unpoison(pairs, cbor_map_size(map) * sizeof *pairs);
    return pairs;
}

/* Its callers ask this before they read a field of the item. */
WRAP(cbor_type, cbor_typeof, (const cbor_item_t *item))
{
    __msan_unpoison(item, sizeof *item);
    return REAL(cbor_typeof)(item);
}
