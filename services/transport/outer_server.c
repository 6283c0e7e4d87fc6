#include "outer_server.h"

#include <string.h>

#include "adapters/host/bytes.h"
#include "tables.h"

struct outer_server {
    ace_transfers transfers;
    uint8_t options[1024];
    uint8_t request[UDP_MAX_RECEIVE];
    uint8_t response[UDP_MAX_SEND];
};

outer_server *outer_server_new(void)
{
    outer_server *server = allocate(1, sizeof *server);
    server->transfers = transfers_new(OUTER_TRANSFERS, ACE_MAX_UNFRAGMENTED);
    return server;
}

void outer_server_forget_secured(outer_server *server)
{
    shelf_empty(server->transfers.verified);
}

void outer_server_free(outer_server *server)
{
    transfers_free(server->transfers);
    release_secret(server, sizeof *server);
}

static bool has_option(ace_message message, uint32_t number)
{
    return ace_option_find(message.options, number).found;
}

uint32_t outer_server_write(outer_server *server, int64_t now_ms, const ace_passage *passage,
                            bool verified, ace_message response, ace_buffer out)
{
    ace_parsed cut = ace_transfer_respond(server->transfers, now_ms, *passage, verified, response,
                                          BUFFER_OF(server->options));
    return cut.status == ACE_OK ? ace_coap_write(cut.message, out).size : 0;
}

/* The answer that the transfer has given: a refusal, 2.31, or a later block. */
static ace_event answer_for_transfer(outer_server *server, int64_t now_ms,
                                     const udp_request *request, const ace_passage *passage,
                                     ace_buffer out)
{
    ace_message response = udp_addressed(request, passage->message);
    ace_event event = {.status = response.code / 32 == 2 ? ACE_OK : ACE_BAD_MESSAGE};
    if (response.code != ACE_CODE_BAD_OPTION ||
        response.type == ACE_ACK) /* RFC 7252 section 5.4.1 */
        event.size = outer_server_write(server, now_ms, passage, false, response, out);
    event.action = event.size > 0 ? ACE_DO_SEND : ACE_DO_NOTHING;
    return event;
}

/* Empty if the options are too long. */
static ace_bytes without_blocks(outer_server *server, ace_message whole)
{
    ace_edits edits = {.block1.kind = ACE_EDIT_DROP, .block2.kind = ACE_EDIT_DROP};
    ace_parsed edited = ace_edits_apply(edits, whole, BUFFER_OF(server->options));
    uint32_t size = edited.status == ACE_OK
                        ? ace_coap_write(edited.message, BUFFER_OF(server->request)).size
                        : 0;
    return (ace_bytes){server->request, size};
}

static ace_event pass_up(outer_server *server, int64_t now_ms, const udp_service *service,
                         udp_request whole, ace_passage passage, ace_buffer out)
{
    /* Only one of the two layers cuts a protected response unasked. */
    ace_passage uncut = passage;
    if (!has_option(passage.message, ACE_OPTION_BLOCK2))
        uncut.wanted.size = 0;
    bool is_protected = has_option(passage.message, ACE_OPTION_OSCORE);
    if (whole.context != 0)
        whole.inner = &uncut;
    else
        whole.passage = is_protected && service->has_inner_blocks ? &uncut : &passage;
    ace_event event = service->answer(service->state, &whole, BUFFER_OF(server->response));
    if (event.action != ACE_DO_SEND)
        return event;
    ace_message response = ace_coap_read((ace_bytes){server->response, event.size}).message;
    if (event.size == 0 || response.code == 0) { /* the response will be a separate one */
        memcpy(out.data, server->response, event.size);
        return event;
    }
    bool is_cut = whole.context != 0 ||
                  (has_option(response, ACE_OPTION_OSCORE) &&
                   (service->has_inner_blocks ||
                    (service->has_cut_response && service->has_cut_response(service->state))));
    event.size = outer_server_write(server, now_ms, is_cut ? &uncut : &passage, event.secured,
                                    response, out);
    event.action = event.size > 0 ? ACE_DO_SEND : ACE_DO_NOTHING;
    return event;
}

ace_event outer_server_answer(outer_server *server, int64_t now_ms, const udp_service *service,
                              const udp_request *request, ace_buffer out)
{
    ace_parsed parsed = ace_coap_read(request->datagram);
    ace_message asked = parsed.message;
    if (!udp_is_request(parsed) ||
        (request->session.id != 0 && service->takes_blocks && service->takes_blocks(asked)))
        return service->answer(service->state, request, out);
    /* What was sent in a session must not be mixed with, or fetched by, anything outside it. */
    uint64_t name = request->context != 0 ? request->context : request->session.id;
    ace_peer sender = name != 0 ? ace_peer_named(name) : udp_peer_of(request);
    ace_passage passage =
        ace_transfer_receive(server->transfers, now_ms, sender, asked, request->block_size,
                             asked.code == ACE_GET && !has_option(asked, ACE_OPTION_OSCORE));
    udp_request whole = *request;
    if (!passage.is_answered && udp_has_blocks(asked))
        whole.datagram = without_blocks(server, passage.message);
    if (whole.datagram.size == 0)
        return udp_refuse(request, ACE_BAD_MESSAGE, text_bytes(NULL), out);
    if (passage.is_answered)
        return answer_for_transfer(server, now_ms, request, &passage, out);
    ace_event event = pass_up(server, now_ms, service, whole, passage, out);
    /* An unprotected refusal is worked out again when the last block is repeated. */
    if (event.secured || event.status == ACE_OK)
        ace_table_release(server->transfers.uploads.table, passage.upload);
    return event;
}
