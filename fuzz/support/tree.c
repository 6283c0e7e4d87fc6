#include "fuzz/support/tree.h"

#include <cbor.h>
#include <math.h>
#include <string.h>

#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"

/* libcbor refuses three things that are well-formed: tags 6 to 20, unassigned simple values, and
 * text that is not UTF-8. It reads a copy with stand-ins for them; the texts are kept aside. */
typedef struct {
    uint8_t bytes[MAX_TREE];
    uint32_t size;
    ace_bytes texts[MAX_TREE];
    uint32_t text_count;
    uint32_t next_text;
    uint64_t declared; /* entries in all, which libcbor would allocate */
} prepared;

enum { TAG_0 = 0xC0, UNDEFINED = 0xF7, LONG_SIMPLE = 0xF8, EMPTY_TEXT = 0x60 };

static void note_text(void *context, cbor_data data, size_t size)
{
    prepared *p = context;
    p->texts[p->text_count++] = (ace_bytes){data, (uint32_t)size};
}

static void note_entries(void *context, size_t count)
{
    ((prepared *)context)->declared += count < MAX_TREE ? count : MAX_TREE;
}

static uint32_t stand_in(prepared *p, uint8_t byte, size_t read)
{
    p->bytes[p->size++] = byte;
    return (uint32_t)read;
}

/* Copies one head with its string, and returns the bytes read, or 0. */
static uint32_t prepare_head(prepared *p, const uint8_t *in, uint32_t size)
{
    if (in[0] >= TAG_0 + 6 && in[0] <= TAG_0 + 20)
        return stand_in(p, TAG_0, 1);
    if (in[0] >= 0xE0 && in[0] < 0xF4)
        return stand_in(p, UNDEFINED, 1);
    if (in[0] == LONG_SIMPLE)
        return size > 1 && in[1] >= 32 ? stand_in(p, UNDEFINED, 2) : 0;
    bool is_string = in[0] >> 5 == 2 || in[0] >> 5 == 3;
    /* Indefinite strings, and lengths at which libcbor's arithmetic wraps. */
    if (is_string && (in[0] % 32 == 31 || (in[0] % 32 == 27 && size > 1 && in[1] > 0)))
        return 0;
    struct cbor_callbacks callbacks = cbor_empty_callbacks;
    callbacks.string = note_text;
    callbacks.array_start = callbacks.map_start = note_entries;
    struct cbor_decoder_result result = cbor_stream_decode(in, size, &callbacks, p);
    if (result.status != CBOR_DECODER_FINISHED)
        return 0;
    if (in[0] >> 5 == 3)
        return stand_in(p, EMPTY_TEXT, result.read);
    memcpy(p->bytes + p->size, in, result.read);
    p->size += (uint32_t)result.read;
    return (uint32_t)result.read;
}

static bool prepare(prepared *p, ace_bytes in)
{
    p->size = p->text_count = p->next_text = 0;
    p->declared = 0;
    for (uint32_t at = 0, read; at < in.size; at += read) {
        read = prepare_head(p, in.data + at, in.size - at);
        if (read == 0)
            return false;
    }
    return p->declared < in.size;
}

static int64_t nearest(uint64_t magnitude)
{
    return magnitude > INT64_MAX ? INT64_MAX : (int64_t)magnitude;
}

static tree convert_simple(const cbor_item_t *item)
{
    if (cbor_float_ctrl_is_ctrl(item)) {
        uint8_t value = cbor_ctrl_value(item);
        if (value == CBOR_CTRL_TRUE || value == CBOR_CTRL_FALSE)
            return (tree){.kind = ACE_BOOL, .number = value == CBOR_CTRL_TRUE};
        return (tree){.kind = value == CBOR_CTRL_NULL ? ACE_NULL : ACE_OTHER};
    }
    double value = cbor_float_get_float(item);
    if (!isfinite(value))
        return (tree){.kind = ACE_OTHER};
    int64_t whole = fabs(value) >= 0x1p63 ? INT64_MAX : (int64_t)fabs(value);
    return (tree){.kind = ACE_FLOAT, .number = value < 0 ? -whole : whole};
}

static tree convert(prepared *p, const cbor_item_t *item);

static tree container(uint32_t kind, size_t count)
{
    return (tree){.kind = kind, .entries = reserve(count * sizeof(tree))};
}

/* libcbor lets an indefinite map end after a key; that value is NULL. */
static void add(prepared *p, tree *parent, const cbor_item_t *item)
{
    tree child = item ? convert(p, item) : (tree){.kind = ACE_BROKEN};
    parent->entries[parent->count++] = child;
    if (child.kind == ACE_BROKEN)
        parent->kind = ACE_BROKEN;
    if (child.nesting > parent->nesting)
        parent->nesting = child.nesting;
}

static tree convert_array(prepared *p, const cbor_item_t *item)
{
    tree array = container(ACE_ARRAY, cbor_array_size(item));
    for (size_t i = 0; i < cbor_array_size(item); i++)
        add(p, &array, cbor_array_handle(item)[i]);
    array.nesting += cbor_array_is_indefinite(item);
    return array;
}

static tree convert_map(prepared *p, const cbor_item_t *item)
{
    tree map = container(ACE_MAP, 2 * cbor_map_size(item));
    for (size_t i = 0; i < cbor_map_size(item); i++) {
        add(p, &map, cbor_map_handle(item)[i].key);
        add(p, &map, cbor_map_handle(item)[i].value);
    }
    map.nesting += cbor_map_is_indefinite(item);
    return map;
}

static tree convert(prepared *p, const cbor_item_t *item)
{
    switch (cbor_typeof(item)) {
    case CBOR_TYPE_UINT:
        return (tree){.kind = ACE_UINT, .number = nearest(cbor_get_int(item))};
    case CBOR_TYPE_NEGINT:
        return (tree){.kind = ACE_NINT, .number = -1 - nearest(cbor_get_int(item))};
    case CBOR_TYPE_BYTESTRING: {
        ace_bytes content = {cbor_bytestring_handle(item), (uint32_t)cbor_bytestring_length(item)};
        return (tree){.kind = ACE_BYTES, .string = copy(content)};
    }
    case CBOR_TYPE_STRING:
        return (tree){.kind = ACE_TEXT, .string = p->texts[p->next_text++]};
    case CBOR_TYPE_ARRAY:
        return convert_array(p, item);
    case CBOR_TYPE_MAP:
        return convert_map(p, item);
    case CBOR_TYPE_TAG: {
        tree tag = container(ACE_TAG, 1);
        add(p, &tag, item->metadata.tag_metadata.tagged_item);
        return tag;
    }
    default:
        return convert_simple(item);
    }
}

const tree *tree_load(ace_bytes in)
{
    static prepared p;
    EXPECT("harness", in.size <= MAX_TREE);
    if (!prepare(&p, in))
        return NULL;
    struct cbor_load_result result;
    cbor_item_t *item = cbor_load(p.bytes, p.size, &result);
    if (!item)
        return NULL;
    tree *root = reserve(sizeof *root);
    *root = convert(&p, item);
    cbor_decref(&item);
    return result.read == p.size && root->kind != ACE_BROKEN ? root : NULL;
}
