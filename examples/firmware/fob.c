/* A key fob. When it is switched on, it gets a token and opens the lock. */
#include "board.h"
#include "fob_config.h" /* from `acecore export`: the keys */

#include <string.h>

enum { OPENED, REFUSED, CANNOT_START };

static ace_client client;
static ace_oscore as;
static uint64_t stored_sequence;

/* Only the context with the AS outlasts a restart, so only its sequence number must. */
static bool store(void)
{
    if (as.sequence != stored_sequence &&
        !record_store((ace_bytes){(const uint8_t *)&as.sequence, sizeof as.sequence}))
        return false;
    stored_sequence = as.sequence;
    return true;
}

static bool start(void)
{
    ace_client_setup setup = {.config = DEVICE_CLIENT,
                              .as = &as,
                              .timeout_ms = 30000,
                              .ack_timeout_ms = ACE_ACK_TIMEOUT_MS};
    ace_bytes stored;
    if (!record_load(&stored) || (stored.size != 0 && stored.size != sizeof stored_sequence) ||
        ace_oscore_derive(&as, DEVICE_AS_KEYING) != ACE_OK)
        return false;
    memcpy(&stored_sequence, stored.data, stored.size);
    as.sequence = stored_sequence;
    return ace_client_init(&client, setup, (ace_bytes)ACE_LITERAL("lock")) == ACE_OK;
}

static const ace_delivery *ask(ace_message request)
{
    ace_client_request(&client, board_now(), request);
    for (;;) {
        for (ace_client_task task;
             (task = ace_client_next(&client, board_now())).kind != ACE_IDLE;) {
            if (task.kind == ACE_SEND)
                board_send(task.peer == ACE_CLIENT_AS ? BOARD_AS : BOARD_LOCK, task.bytes);
            if (task.kind == ACE_STORE)
                ace_client_stored(&client, store());
            if (task.kind == ACE_DELIVER)
                return task.delivery;
        }
        board_datagram in = board_receive(ace_client_deadline(&client, board_now()));
        if (in.peer.host == BOARD_AS.host)
            ace_client_receive(&client, board_now(), ACE_CLIENT_AS, in.bytes);
        if (in.peer.host == BOARD_LOCK.host)
            ace_client_receive(&client, board_now(), ACE_CLIENT_RS, in.bytes);
    }
}

int main(void)
{
    uint8_t options[16];
    ace_cursor end = ace_option_put_path((ace_cursor){0}, (ace_bytes)ACE_LITERAL("/lock"),
                                         (ace_buffer){options, sizeof options});
    if (!start())
        return CANNOT_START;
    const ace_delivery *answer = ask((ace_message){
        .code = ACE_PUT, .options = {options, end.size}, .payload = ACE_LITERAL("open")});
    return answer->result == ACE_CALL_ANSWERED && answer->response.code == ACE_CHANGED ? OPENED
                                                                                       : REFUSED;
}
