#include "option_edits.h"

#include <assert.h>
#include <string.h>

static option_edit *insert(option_edits *edits, uint32_t number)
{
    assert(edits->count < MAX_EDITS);
    uint32_t at = edits->count++;
    for (; at > 0 && edits->sorted[at - 1].number > number; at--)
        edits->sorted[at] = edits->sorted[at - 1];
    edits->sorted[at] = (option_edit){.number = number};
    return &edits->sorted[at];
}

void edits_drop(option_edits *edits, uint32_t number)
{
    insert(edits, number)->drops = true;
}

void edits_set(option_edits *edits, uint32_t number, ace_bytes value)
{
    assert(value.size <= MAX_EDIT_VALUE);
    option_edit *edit = insert(edits, number);
    edit->size = value.size;
    if (value.size > 0)
        memcpy(edit->value, value.data, value.size);
}

void edits_set_number(option_edits *edits, uint32_t number, uint32_t value)
{
    option_edit *edit = insert(edits, number);
    for (int shift = 24; shift >= 0; shift -= 8)
        if (value >> shift != 0)
            edit->value[edit->size++] = (uint8_t)(value >> shift);
}

bool edits_apply(const option_edits *edits, ace_message *message, ace_buffer room)
{
    ace_cursor at = {0};
    ace_option option = ace_option_next(message->options, (ace_option){0});
    for (const option_edit *edit = edits->sorted; edit < edits->sorted + edits->count; edit++) {
        for (; option.found && option.number <= edit->number;
             option = ace_option_next(message->options, option))
            if (option.number != edit->number)
                at = ace_option_put(at, option.number, option.value, room);
        if (!edit->drops)
            at = ace_option_put(at, edit->number, (ace_bytes){edit->value, edit->size}, room);
    }
    for (; option.found; option = ace_option_next(message->options, option))
        at = ace_option_put(at, option.number, option.value, room);
    if (at.size == ACE_FULL)
        return false;
    message->options = (ace_bytes){room.data, at.size};
    return true;
}
