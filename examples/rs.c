/* A resource server with the OSCORE profile, at packet level. */
#include "policy.h"
#include "temperature.h"

static ace_rs_slot slots[SLOTS];
static ace_oscore contexts[SLOTS];
static ace_rs_server server = {.contexts = contexts};
static ace_rs_server_work work;
static uint16_t next_id;

/* Writes the answer to one datagram, and returns its size. */
static uint32_t answer(ace_bytes datagram, ace_buffer out)
{
    int64_t now = board_time();
    ace_event event = ace_rs_receive(&server, now, next_id++, datagram, &work, out);
    if (event.action == ACE_DO_PERSIST)
        event = ace_rs_resume(&server, now, event, board_store(event.mark), &work, out);
    if (event.action != ACE_DO_SERVE)
        return event.action == ACE_DO_SEND ? event.size : 0;
    ace_result written = ace_rs_respond(&server, now, event, carry_out(event.request), out);
    if (written.status == ACE_NO_ROOM)
        written = ace_rs_respond(&server, now, event, (ace_message){.code = ACE_CODE(5, 0)}, out);
    return written.status == ACE_OK ? written.size : 0;
}

/* A retransmission gets the same answer again (RFC 7252 section 4.5). This keeps only the last. */
static void serve(board_datagram in)
{
    static uint8_t request[BOARD_MTU], response[BOARD_MTU];
    static uint32_t peer, request_size, response_size;
    if (in.peer != peer || in.bytes.size != request_size ||
        memcmp(in.bytes.data, request, request_size) != 0) {
        peer = in.peer;
        request_size = in.bytes.size;
        memcpy(request, in.bytes.data, request_size);
        response_size = answer(in.bytes, (ace_buffer){response, sizeof response});
    }
    if (response_size > 0)
        board_send(peer, (ace_bytes){response, response_size});
}

int main(void)
{
    trust.key.bytes = board_key("token_key");
    if (ace_rs_init(&server.rs, &CONFIG, board_load(), slots, SLOTS) != ACE_OK ||
        !ace_port_random((ace_buffer){(uint8_t *)&next_id, sizeof next_id}))
        return 1;
    board_listen();
    for (;;) {
        board_datagram in = board_receive(ace_rs_deadline(&server.rs));
        if (in.bytes.size > 0)
            serve(in);
        else
            ace_rs_sweep(&server, board_time());
    }
}
