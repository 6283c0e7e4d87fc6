/* Questions about a tree. */
#include "acecore/sizes.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/tree.h"

static bool is_key(const tree *label, int64_t key)
{
    return (label->kind == ACE_UINT || label->kind == ACE_NINT) && label->number == key;
}

const tree *tree_get(const tree *container, int64_t key)
{
    if (container && container->kind == ACE_ARRAY)
        return key >= 0 && key < container->count ? &container->entries[key] : NULL;
    for (uint32_t i = 0; container && container->kind == ACE_MAP && i < container->count; i += 2) {
        if (is_key(&container->entries[i], key))
            return &container->entries[i + 1];
    }
    return NULL;
}

ace_bytes tree_string(const tree *container, int64_t key)
{
    const tree *value = tree_get(container, key);
    return value ? value->string : (ace_bytes){0};
}

bool tree_equal(const tree *a, const tree *b)
{
    bool equal = a && b && a->kind == b->kind && a->number == b->number && a->count == b->count &&
                 same(a->string, b->string);
    for (uint32_t i = 0; equal && i < a->count; i++)
        equal = tree_equal(&a->entries[i], &b->entries[i]);
    return equal;
}

static bool is_repeated(const tree *item, int64_t key)
{
    uint32_t found = 0;
    for (uint32_t i = 0; item->kind == ACE_MAP && i < item->count; i += 2)
        found += is_key(&item->entries[i], key);
    return found > 1;
}

static bool fits(const tree *value, const record_field *field)
{
    if (!(field->kinds & ACE_KIND(value->kind)))
        return false;
    if (field->nested)
        return tree_meets(value, field->nested);
    if (value->kind != ACE_ARRAY || field->elements == 0)
        return true;
    for (uint32_t i = 0; i < value->count; i++) {
        if (!(field->elements & ACE_KIND(value->entries[i].kind)))
            return false;
    }
    return value->count > 0 || !field->non_empty;
}

bool tree_meets(const tree *item, const record *schema)
{
    if (!item || item->kind != schema->kind)
        return false;
    for (uint32_t i = 0; i < item->count; i++) {
        if (item->entries[i].nesting > ACE_MAX_NESTING)
            return false;
    }
    uint32_t known = 0;
    for (uint32_t i = 0; i < schema->field_count; i++) {
        const record_field *field = &schema->fields[i];
        const tree *value = tree_get(item, field->key);
        if (value ? !fits(value, field) || is_repeated(item, field->key) : !field->optional)
            return false;
        known += value != NULL;
    }
    return !schema->closed || item->count == (item->kind == ACE_MAP ? 2 * known : known);
}
