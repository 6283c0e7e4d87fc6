/* The options of the follower's requests (RFC 9770 section 6.3). */
#include "endpoint/follower_plan.h"

#include "base/numbers.h"
#include "endpoint/pool.h"

/* The watch asks for a few updates, since one notification may stand for several. It also asks to be
 * notified within ACE_FOLLOW_SILENCE_MS, news or not, which costs the AS less than a registration. */
static const uint8_t latest_updates[] = "diff=4";
static const uint8_t regularly[] = "c.pmax=7";
static const uint8_t all_updates[] = "diff=0";
static const uint8_t cursor_prefix[] = "cursor=";

enum { CURSOR_PREFIX = sizeof cursor_prefix - 1, CURSOR_TEXT = CURSOR_PREFIX + 20 };

/*@ requires \valid_read(text + (0 .. size - 1)) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
static ace_cursor put_query_text(ace_cursor at, const uint8_t *text, uint32_t size, ace_buffer out)
{
    return ace_option_put(at, ACE_OPTION_URI_QUERY, ace_view(text, size), out);
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
static ace_cursor put_cursor_parameter(ace_cursor at, uint64_t index, ace_buffer out)
{
    uint8_t text[CURSOR_TEXT];
    uint32_t start = CURSOR_TEXT;
    /*@ loop invariant CURSOR_PREFIX < start <= CURSOR_TEXT;
        loop assigns start, index, text[0 .. CURSOR_TEXT - 1];
        loop variant start;
    */
    do {
        uint64_t upper = ace_thousandth(index); /* which needs no library on 32 bits */
        uint32_t rest = (uint32_t)(index - upper * 1000);
        text[--start] = (uint8_t)('0' + rest % 10);
        index = upper * 100 + rest / 10;
    } while (index > 0 && start > CURSOR_PREFIX);
    start -= CURSOR_PREFIX;
    ace_copy(ace_view(cursor_prefix, CURSOR_PREFIX), text + start);
    return put_query_text(at, text + start, CURSOR_TEXT - start, out);
}

ace_cursor ace_follower_put_query(const ace_follower *follower, ace_follow_query query,
                                  ace_cursor at, ace_buffer out)
{
    ace_follow_query own = ace_follow_transfer_for(query);
    if (own == ACE_QUERY_WATCH)
        return put_query_text(put_query_text(at, latest_updates, sizeof latest_updates - 1, out),
                              regularly, sizeof regularly - 1, out);
    ace_list_cursor since = follower->asked_cursor;
    const ace_follow_transfer *transfer = &follower->transfers[own];
    ace_block next = {ace_stored_number(transfer->received), transfer->block_size, false};
    uint32_t block = (uint32_t)(ace_block_edit(next).value % 0x1000000);
    if (own == ACE_QUERY_CHANGES)
        at = put_query_text(at, all_updates, sizeof all_updates - 1, out);
    if (own == ACE_QUERY_CHANGES && since.kind == ACE_LIST_INDEX)
        at = put_cursor_parameter(at, since.index, out);
    return next.offset == 0 ? at : ace_option_put_uint(at, ACE_OPTION_BLOCK2, block, out);
}
