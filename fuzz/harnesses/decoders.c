/* One harness for each record of spec/. Its decoder must agree with libcbor on what meets the
 * schema and on each field, and a value must survive encoding. */
#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/tree.h"

static const void *member(const void *value, const record_field *field)
{
    return (const uint8_t *)value + field->offset;
}

static bool is_valid(const void *value)
{
    return *(const bool *)value;
}

static void *decode(const record *schema, ace_bytes in)
{
    void *value = reserve(schema->size);
    schema->decode(in, value);
    return value;
}

static void compare_item(const ace_item *ours, const tree *theirs)
{
    EXPECT("parsing", ours->kind == (theirs ? theirs->kind : ACE_ABSENT));
    if (!theirs)
        return;
    EXPECT("parsing", ours->number == theirs->number);
    if (ours->kind == ACE_BYTES || ours->kind == ACE_TEXT)
        EXPECT("parsing", same(ours->bytes, theirs->string));
    else
        EXPECT("parsing", tree_equal(tree_load(ours->bytes), theirs));
}

static void compare_with_libcbor(const record *schema, const void *value, const tree *item)
{
    EXPECT("parsing", is_valid(value) == tree_meets(item, schema));
    for (uint32_t i = 0; is_valid(value) && i < schema->field_count; i++) {
        const record_field *field = &schema->fields[i];
        if (field->nested)
            compare_with_libcbor(field->nested, member(value, field), tree_get(item, field->key));
        else
            compare_item(member(value, field), tree_get(item, field->key));
    }
}

/* A float is written as the integer that it was read as. */
static bool survived(const ace_item *before, const ace_item *after)
{
    if (before->kind == ACE_UINT || before->kind == ACE_NINT || before->kind == ACE_FLOAT)
        return after->kind == (before->number < 0 ? ACE_NINT : ACE_UINT) &&
               after->number == before->number;
    return after->kind == before->kind && same(after->bytes, before->bytes);
}

static void compare_values(const record *schema, const void *before, const void *after)
{
    EXPECT("round trip", is_valid(before) == is_valid(after));
    for (uint32_t i = 0; is_valid(before) && i < schema->field_count; i++) {
        const record_field *field = &schema->fields[i];
        if (field->nested)
            compare_values(field->nested, member(before, field), member(after, field));
        else
            EXPECT("round trip", survived(member(before, field), member(after, field)));
    }
}

static void check_round_trip(const record *schema, const void *value, ace_bytes input)
{
    /* A five-byte float can grow to a nine-byte integer. */
    ace_buffer out = room(2 * input.size);
    ace_bytes encoded = written(out, schema->encode(value, out));
    compare_values(schema, value, decode(schema, encoded));
    EXPECT("parsing", schema->encode(value, room(encoded.size)) == encoded.size);
    EXPECT("parsing", schema->encode(value, room(encoded.size - 1)) == ACE_FULL);
    EXPECT("parsing", schema->encode(value, room(encoded.size / 2)) == ACE_FULL);
}

static void run(const void *schema, ace_bytes input)
{
    const void *value = decode(schema, input);
    if (input.size <= MAX_TREE)
        compare_with_libcbor(schema, value, tree_load(input));
    if (is_valid(value))
        check_round_trip(schema, value, input);
}

__attribute__((constructor)) static void add_decoders(void)
{
    for (const record *const *schema = records; *schema; schema++)
        add_harness((*schema)->harness, run, *schema);
}
