#include "as_responder.h"

#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "services/transport/responder_memory.h"

enum { LONGEST_REFUSAL = 12 }; /* a header and a token */

bool as_responder_open(as_responder *responder, udp_server *server, uint32_t block_size,
                       problem *why)
{
    responder->core = responder_sized(block_size, AS_MAX_OBSERVERS);
    responder->server = server;
    responder->batch = 1;
    responder->batches = allocate((size_t)ACE_REPLY_KINDS * CACHED_REPLIES, sizeof(uint64_t));
    ace_responder_lay_out(&responder->core);
    responder_allocate(&responder->core);
    ace_status status = ace_responder_start(&responder->core);
    return status == ACE_OK || FAIL(why, "cannot start: %s", ace_status_sentence(status));
}

void as_responder_close(as_responder *responder)
{
    responder_free(&responder->core);
    free(responder->batches);
    ace_port_wipe(BUFFER_OF(responder->whole));
}

ace_reply_to as_reply_to(const as_responder *responder)
{
    return responder->core.state->current;
}

static void note_batch(as_responder *responder, ace_reply_place kept)
{
    if (kept.place != ACE_NOWHERE)
        responder->batches[kept.kind * CACHED_REPLIES + kept.place] = responder->batch;
}

static void send_queued(as_responder *responder)
{
    ace_turn turn = ace_responder_take(&responder->core);
    if (turn.kind == ACE_SEND)
        udp_server_send(responder->server, turn.peer, turn.bytes);
}

/* If the commit fails, each request gets an unprotected 5.03, also one whose response was to come later. */
static void prepare_refusal(as_responder *responder, const udp_request *request)
{
    uint8_t room[LONGEST_REFUSAL];
    if (ace_is_request(ace_coap_read(request->datagram)) && !request->origin.is_to_many)
        udp_server_send_instead(
            responder->server, request->origin.peer,
            (ace_bytes){room, as_refuse(responder, ACE_NOT_STORED, BUFFER_OF(room)).size});
}

ace_intake as_responder_receive(as_responder *responder, const udp_request *request,
                                bool leaves_blocks)
{
    responder->is_inner = false;
    ace_intake intake =
        ace_responder_receive(&responder->core, monotonic_ms(), request->origin, leaves_blocks,
                              request->datagram, BUFFER_OF(responder->whole));
    note_batch(responder, intake.kept);
    send_queued(responder);
    prepare_refusal(responder, request);
    return intake;
}

void as_responder_answer(as_responder *responder, const ace_event *event, bool is_cut,
                         ace_buffer out)
{
    if (event->action != ACE_DO_SEND)
        return;
    ace_response response = {.datagram = {out.data, event->size},
                             .method = event->request.code,
                             .is_verified = event->secured,
                             .has_effect = event->status == ACE_OK,
                             .is_cut = is_cut};
    note_batch(responder, ace_responder_answer(&responder->core, monotonic_ms(), response));
    ace_turn turn = ace_responder_take(&responder->core);
    if (turn.kind != ACE_SEND)
        return;
    udp_server_send(responder->server, turn.peer, turn.bytes);
    if (ace_coap_read(turn.bytes).message.type == ACE_RST) /* that needs no commit */
        udp_server_send_instead(responder->server, turn.peer, turn.bytes);
}

void as_responder_answer_late(as_responder *responder, ace_bytes datagram)
{
    ace_responder_answer(&responder->core, monotonic_ms(),
                         (ace_response){.datagram = datagram, .is_verified = true});
    send_queued(responder);
}

ace_event as_refuse(const as_responder *responder, ace_status status, ace_buffer out)
{
    return (ace_event){.action = ACE_DO_SEND,
                       .status = status,
                       .size = ace_responder_refusal(&responder->core, status, -1, out)};
}

uint32_t as_acknowledge(const as_responder *responder, ace_buffer out)
{
    ace_reply_to to = as_reply_to(responder);
    return to.is_confirmable ? ace_coap_write((ace_message){.type = ACE_ACK, .id = to.id}, out).size
                             : 0;
}

/* A response that was not committed may have used a nonce that will be used again, so no byte of it may
 * leave: not for a duplicate, and not as a later block. */
void as_responder_settle(as_responder *responder, bool is_committed)
{
    for (uint32_t i = 0; !is_committed && i < ACE_REPLY_KINDS * CACHED_REPLIES; i++)
        if (responder->batches[i] == responder->batch)
            ace_responder_unremember(&responder->core,
                                     (ace_reply_place){i / CACHED_REPLIES, i % CACHED_REPLIES});
    if (!is_committed)
        ace_responder_unremember_blocks(&responder->core);
    responder->batch++;
}
