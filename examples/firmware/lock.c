/* A door lock, with a log and a state that can be observed. It has no clock, and follows revocation. */
#include "board.h"
#include "lock_config.h" /* from `acecore export`: the keys, and the rules of lock.ini */

#include <string.h>

#define TEXT(literal) ((ace_bytes)ACE_LITERAL(literal))
ACE_DEVICE(lock, 4, 2, 16, 256); /* clients, observers, revoked tokens, longest datagram */
static bool is_open;
static uint64_t log_version = 1;

static bool is(ace_bytes bytes, const char *text)
{
    return bytes.size == strlen(text) && memcmp(bytes.data, text, bytes.size) == 0;
}

static ace_answer move_bolt(ace_bytes wish)
{
    if (!is(wish, "open") && !is(wish, "shut"))
        return (ace_answer){.code = ACE_CODE(4, 0)};
    log_version++;
    if (!log_append(wish))
        return (ace_answer){.code = ACE_CODE(5, 0)};
    is_open = is(wish, "open");
    ace_endpoint_changed(&lock, TEXT("/state"));
    return (ace_answer){.code = ACE_CHANGED};
}

/* Only a request that its token allows comes here. */
static ace_answer handle(ace_bytes path, ace_task task)
{
    if (is(path, "/lock"))
        return move_bolt(task.event.request.payload);
    if (is(path, "/state"))
        return (ace_answer){.code = ACE_CONTENT, .payload = is_open ? TEXT("open") : TEXT("shut")};
    if (!is(path, "/log/0") && !is(path, "/log/1"))
        return (ace_answer){.code = ACE_CODE(4, 4)};
    ace_bytes block = log_read(is(path, "/log/1"), task.wanted);
    return (ace_answer){ACE_CONTENT, .payload = block, .etag = log_version, .total = LOG_PART_SIZE};
}

int main(void)
{
    ace_device_as as = {DEVICE_AS_KEYING, .peer = BOARD_AS};
    ace_bytes stored;
    if (!record_load(&stored) || lock_start(DEVICE_CONFIG, &as, board_now(), stored) != ACE_OK)
        return 2;
    for (;;) {
        for (ace_task task; (task = ace_endpoint_next(&lock, board_now())).kind != ACE_IDLE;) {
            if (task.kind == ACE_SEND)
                board_send(task.peer, task.bytes);
            if (task.kind == ACE_STORE)
                ace_endpoint_stored(&lock, task, record_store(task.bytes));
            if (task.kind == ACE_SERVE)
                ace_endpoint_answer(&lock, task, handle(task.event.path, task));
        }
        board_datagram in = board_receive(ace_endpoint_deadline(&lock));
        ace_endpoint_receive(&lock, board_now(), in.peer, in.bytes);
    }
}
