#include "mutate.h"

#include "items.h"

/* One edit of `target`, which is in `list`, which describes `claims`. */
typedef struct {
    dice *dice;
    text *claims;
    const items *list;
    const item *target;
    span donor;
} edit;

static void set_head(const edit *e, unsigned major, uint64_t argument, size_t width)
{
    head h = make_head(major, argument, width);
    text_replace(e->claims, e->target->start, e->target->body, head_span(&h));
}

static void set_target(const edit *e, const text *value)
{
    text_replace(e->claims, e->target->start, e->target->end, text_span(value));
    e->claims->overflowed |= value->overflowed;
}

static void insert_byte(const edit *e, size_t at, unsigned value)
{
    uint8_t byte = (uint8_t)value;
    text_replace(e->claims, at, at, (span){&byte, 1});
}

/* Adds a new value, or a copy of one from the donor. */
static void add_value(const edit *e, text *t)
{
    items list;
    if (roll(e->dice, 2) || !list_items(e->donor, &list)) {
        add_some_value(e->dice, t);
        return;
    }
    const item *it = &list.at[roll(e->dice, list.count)];
    text_add(t, (span){e->donor.data + it->start, it->end - it->start});
}

static void replace(const edit *e)
{
    text value;
    text_set(&value, (span){0});
    add_value(e, &value);
    set_target(e, &value);
}

/* In arrays or tags, mostly one. */
static void wrap(const edit *e)
{
    static const uint8_t heads[] = {0x81, 0x81, 0x9f, 0x9f, 0xc1};
    unsigned first = PICK(e->dice, heads);
    size_t depth = roll(e->dice, 8) ? 1 : 1 + roll(e->dice, 40);
    for (size_t i = 0; i < depth && first % 32 == INDEFINITE; i++)
        insert_byte(e, e->target->end, BREAK);
    for (size_t i = 0; i < depth; i++)
        insert_byte(e, e->target->start, first);
}

static void widen_head(const edit *e)
{
    set_head(e, e->target->major, e->target->argument, (size_t)1 << roll(e->dice, 4));
}

static void change_number(const edit *e)
{
    unsigned major = roll(e->dice, 8) ? e->target->major : e->target->major ^ 1u;
    set_head(e, major, some_number(e->dice, e->target->argument), 0);
}

static void swap_string_type(const edit *e)
{
    set_head(e, e->target->major == BYTES ? TEXT : BYTES, e->target->argument, 0);
}

static void set_content(const edit *e, const text *content)
{
    text value;
    text_set(&value, (span){0});
    add_string(&value, e->target->major, text_span(content));
    set_target(e, &value);
}

/* Changes, adds or removes one byte. */
static void edit_bytes(dice *d, text *t)
{
    size_t at = roll(d, t->size + 1);
    uint8_t byte = (uint8_t)roll(d, 256);
    bool removes = at < t->size && roll(d, 4) > 0;
    if (removes && roll(d, 2))
        byte = (uint8_t)(t->data[at] ^ 1u << roll(d, 8));
    text_replace(t, at, at + removes, (span){&byte, !removes || roll(d, 4) > 0});
}

static void edit_string(const edit *e)
{
    text content;
    text_set(&content, content_of(text_span(e->claims), e->target));
    edit_bytes(e->dice, &content);
    set_content(e, &content);
}

/* Cuts it, or repeats it with spaces between, as in a scope. */
static void resize_string(const edit *e)
{
    span old = content_of(text_span(e->claims), e->target);
    text content;
    text_set(&content, (span){0});
    for (size_t i = 0, size = some_size(e->dice, old.size); i < size && i < TEXT_ROOM; i++) {
        size_t at = i % (old.size + 1);
        content.data[content.size++] = at < old.size ? old.data[at] : ' ';
    }
    set_content(e, &content);
}

static size_t entry_width(const edit *e)
{
    return e->target->major == MAP ? 2 : 1;
}

static size_t entry_count(const edit *e)
{
    return e->target->children / entry_width(e);
}

/* Where an entry starts or, past the last, where the next would. */
static size_t entry_start(const edit *e, size_t number)
{
    if (number == entry_count(e))
        return e->target->end - e->target->indefinite;
    return child_of(e->list, e->target, number * entry_width(e))->start;
}

static void set_count(const edit *e, size_t count)
{
    if (!e->target->indefinite)
        set_head(e, e->target->major, count, 0);
}

static void add_entry(const edit *e)
{
    text entry;
    text_set(&entry, (span){0});
    if (e->target->major == MAP)
        add_some_label(e->dice, &entry);
    add_value(e, &entry);
    size_t at = entry_start(e, roll(e->dice, entry_count(e) + 1));
    text_replace(e->claims, at, at, text_span(&entry));
    set_count(e, entry_count(e) + 1);
}

static void remove_or_repeat_entry(const edit *e)
{
    if (entry_count(e) == 0)
        return;
    size_t number = roll(e->dice, entry_count(e));
    size_t from = entry_start(e, number), to = entry_start(e, number + 1);
    bool repeats = roll(e->dice, 4) == 0;
    text_replace(e->claims, repeats ? to : from, to,
                 (span){e->claims->data + from, repeats ? to - from : 0});
    set_count(e, repeats ? entry_count(e) + 1 : entry_count(e) - 1);
}

static void make_indefinite(const edit *e)
{
    insert_byte(e, e->target->end, BREAK);
    uint8_t first = (uint8_t)(e->target->major << 5u | INDEFINITE);
    text_replace(e->claims, e->target->start, e->target->body, (span){&first, 1});
}

/* The one structural edit that leaves the claims malformed. */
static void misstate_size(const edit *e)
{
    set_head(e, e->target->major, some_number(e->dice, e->target->argument), 0);
}

enum {
    NUMBERS = 1 << UNSIGNED | 1 << NEGATIVE,
    STRINGS = 1 << BYTES | 1 << TEXT,
    CONTAINERS = 1 << ARRAY | 1 << MAP,
    ANY = 0xff
};

static const struct {
    void (*apply)(const edit *);
    unsigned majors;
    bool definite_only;
    size_t weight; /* out of 8 */
} edits[] = {
    {replace, ANY, false, 3},
    {wrap, ANY, false, 1},
    {widen_head, NUMBERS | STRINGS | CONTAINERS, true, 1},
    {change_number, NUMBERS, true, 4},
    {swap_string_type, STRINGS, true, 2},
    {edit_string, STRINGS, true, 8},
    {resize_string, STRINGS, true, 8},
    {add_entry, CONTAINERS, false, 8},
    {add_entry, 1 << MAP, false, 8},
    {remove_or_repeat_entry, CONTAINERS, false, 8},
    {make_indefinite, CONTAINERS, true, 3},
    {misstate_size, STRINGS | CONTAINERS, true, 1},
};

/* Draws items and edits until a pair fits. */
static void edit_items(dice *d, text *claims, const items *list, span donor)
{
    for (;;) {
        const item *target = &list->at[roll(d, list->count)];
        size_t i = roll(d, sizeof edits / sizeof edits[0]);
        if (edits[i].majors >> target->major & 1u && roll(d, 8) < edits[i].weight &&
            !(edits[i].definite_only && target->indefinite)) {
            edits[i].apply(&(edit){d, claims, list, target, donor});
            return;
        }
    }
}

void mutate_claims(dice *d, text *claims, span donor)
{
    items list;
    for (size_t left = (size_t)1 << roll(d, 3); left > 0 && !claims->overflowed; left--) {
        if (roll(d, 32) > 0 && list_items(text_span(claims), &list))
            edit_items(d, claims, &list, donor);
        else
            edit_bytes(d, claims);
    }
}
