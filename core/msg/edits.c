/* Changes to a message's options, made in one pass. */
#include <acecore/msg.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "coap/options.h"

/* How far the old options are read, and the new ones written. */
typedef struct {
    uint32_t end, number;
    ace_cursor at;
} splice;

ace_edit ace_edit_number(uint32_t value)
{
    ace_edit edit = {ACE_EDIT_SET, ace_width(value), value};
    return edit;
}

/* Copies the options below `number`, and passes over those with it. */
/*@ requires Readable(options) && Writable(room) && Within(s.at.size, room);
    assigns room.data[0 .. room.size - 1];
    ensures Within(\result.at.size, room);
*/
static splice copy_below(splice s, ace_bytes options, uint32_t number, ace_buffer room)
{
    /*@ loop invariant Within(s.at.size, room);
        loop assigns s, room.data[0 .. room.size - 1];
        loop variant options.size - s.end;
    */
    for (;;) {
        ace_option option = ace_option_after(options, s.end, s.number);
        if (!option.found || option.number > number)
            return s;
        if (option.number < number)
            s.at = ace_option_put(s.at, option.number, option.value, room);
        s.end = option.end;
        s.number = option.number;
    }
}

/*@ requires Readable(options) && Writable(room) && Within(s.at.size, room);
    assigns room.data[0 .. room.size - 1];
    ensures Within(\result.at.size, room);
*/
static splice make_edit(splice s, ace_bytes options, uint32_t number, ace_edit edit,
                        ace_buffer room)
{
    if (edit.kind == ACE_EDIT_KEEP)
        return s;
    s = copy_below(s, options, number, room);
    if (edit.kind == ACE_EDIT_DROP)
        return s;
    uint8_t value[8];
    ace_buffer value_room = ace_room(value, sizeof value);
    uint32_t size = ace_put_number(0, edit.value, edit.size, value_room);
    s.at = ace_option_put(s.at, number, ace_written(size, value_room), room);
    return s;
}

/*@ requires Readable(options) && Readable(edits.echo) && Writable(room);
    assigns room.data[0 .. room.size - 1];
    ensures Within(\result, room);
*/
static uint32_t make_edits(ace_edits edits, ace_bytes options, ace_buffer room)
{
    splice s = {0, 0, {0, 0}};
    s = make_edit(s, options, ACE_OPTION_ETAG, edits.etag, room);
    s = make_edit(s, options, ACE_OPTION_OBSERVE, edits.observe, room);
    s = make_edit(s, options, ACE_OPTION_CONTENT_FORMAT, edits.format, room);
    s = make_edit(s, options, ACE_OPTION_MAX_AGE, edits.max_age, room);
    s = make_edit(s, options, ACE_OPTION_BLOCK2, edits.block2, room);
    s = make_edit(s, options, ACE_OPTION_BLOCK1, edits.block1, room);
    s = make_edit(s, options, ACE_OPTION_SIZE2, edits.size2, room);
    s = make_edit(s, options, ACE_OPTION_SIZE1, edits.size1, room);
    if (edits.echo.size > 0) {
        s = copy_below(s, options, ACE_OPTION_ECHO, room);
        s.at = ace_option_put(s.at, ACE_OPTION_ECHO, edits.echo, room);
    }
    s = make_edit(s, options, ACE_OPTION_REQUEST_TAG, edits.request_tag, room);
    return copy_below(s, options, UINT32_MAX, room).at.size;
}

ace_parsed ace_edits_apply(ace_edits edits, ace_message message, ace_buffer room)
{
    uint32_t end = make_edits(edits, message.options, room);
    ace_parsed edited = {end == ACE_FULL ? ACE_NO_ROOM : ACE_OK, message};
    edited.message.options = ace_written(end, room);
    return edited;
}
