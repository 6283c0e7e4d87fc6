/* A client with the OSCORE profile, at packet level. It gets a token, and reads /temperature. */
#include "board.h"

#include <string.h>

static const ace_client_config CONFIG = {.audience = ACE_LITERAL("tempSensor4711")};
static ace_oscore as;
static ace_session session;
static ace_session_work work;

static ace_outcome failure(ace_status status)
{
    return (ace_outcome){.progress = ACE_FINISHED, .status = status};
}

/* Sends a datagram until it is answered (RFC 7252 section 4.2). */
static ace_outcome exchange(uint32_t peer, ace_bytes datagram, ace_bytes token)
{
    for (int64_t wait = 2; wait <= 32; wait *= 2) {
        board_send(peer, datagram);
        for (int64_t deadline = board_time() + wait + 1; board_time() < deadline;) {
            board_datagram in = board_receive(deadline);
            ace_parsed got = ace_coap_read(in.bytes);
            if (in.peer != peer || got.status != ACE_OK || got.message.token.size != token.size ||
                memcmp(got.message.token.data, token.data, token.size) != 0)
                continue;
            ace_outcome outcome =
                ace_session_receive(&session, &as, CONFIG, board_time(), in.bytes, &work);
            if (outcome.progress != ACE_KEEP_WAITING)
                return outcome;
        }
    }
    return failure(ACE_GAVE_UP);
}

/* Takes the flow's next step: hints, the token, its post, or the request itself. */
static ace_outcome step(ace_message request)
{
    static uint8_t datagram[BOARD_MTU], token[8];
    if (!ace_port_random((ace_buffer){token, sizeof token}))
        return failure(ACE_PORT_FAILED);
    request.token = (ace_bytes){token, sizeof token};
    ace_outgoing next = ace_session_send(&session, &as, CONFIG, board_time(), request, &work,
                                         (ace_buffer){datagram, sizeof datagram});
    if (next.status != ACE_OK)
        return failure(next.status);
    /* A number that is used again after a restart gives the keystream away. */
    if (next.step == ACE_STEP_TOKEN && !board_store(as.sequence))
        return failure(ACE_NOT_STORED);
    uint32_t peer = board_peer(next.step == ACE_STEP_TOKEN ? "AS_PORT" : "RS_PORT");
    return exchange(peer, (ace_bytes){datagram, next.size}, request.token);
}

static ace_outcome get(ace_bytes path)
{
    uint8_t options[ACE_MAX_PATH];
    ace_cursor end =
        ace_option_put_path((ace_cursor){0}, path, (ace_buffer){options, sizeof options});
    uint16_t id;
    if (end.size == ACE_FULL || !ace_port_random((ace_buffer){(uint8_t *)&id, sizeof id}))
        return failure(end.size == ACE_FULL ? ACE_NO_ROOM : ACE_PORT_FAILED);
    ace_outcome outcome = {.progress = ACE_SEND_NEXT};
    ace_session_begin(&session);
    while (outcome.progress == ACE_SEND_NEXT)
        outcome = step((ace_message){
            .type = ACE_CON, .code = ACE_GET, .id = id++, .options = {options, end.size}});
    return outcome;
}

int main(void)
{
    ace_keying keying = {.alg = ACE_AES_CCM_16_64_128,
                         .master_secret.bytes = board_key("secret"),
                         .master_salt = board_key("salt"),
                         .sender_id = board_key("sender_id"),
                         .recipient_id = board_key("recipient_id")};
    if (ace_oscore_derive(&as, keying) != ACE_OK ||
        ace_session_init(&session, (ace_bytes)ACE_LITERAL("rs1")) != ACE_OK)
        return 2;
    as.sequence = board_load();

    ace_outcome outcome = get((ace_bytes)ACE_LITERAL("/temperature"));
    const char *refusal = ace_status_sentence(outcome.status);
    board_print(outcome.status == ACE_OK
                    ? outcome.response.payload
                    : (ace_bytes){(const uint8_t *)refusal, (uint32_t)strlen(refusal)});
    return outcome.status == ACE_OK && outcome.response.code == ACE_CONTENT ? 0 : 1;
}
