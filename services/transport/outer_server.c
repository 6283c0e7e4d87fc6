#include "outer_server.h"

#include <acecore/port.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "upload.h"

/* Room for a message's header and options, beside its payload. */
enum { HEAD_ROOM = 1024, MESSAGE_ROOM = HEAD_ROOM + MAX_UNFRAGMENTED };

struct outer_server {
    /* Apart, so that strangers cannot push out the responses to verified requests. */
    transfers *uploads, *secured, *unsecured;
    uint8_t options[HEAD_ROOM];
    uint8_t request[UDP_MAX_RECEIVE];
    uint8_t response[UDP_MAX_SEND];
};

/* One datagram on its way through. */
typedef struct outer_passage {
    outer_server *server;
    int64_t now_ms;
    udp_service service;
    const udp_request *request;
    ace_message asked;
    block_options blocks;
    option_edits edits; /* for the response */
    uint64_t session_name[2];
    ace_buffer out;
} passage;

static const ace_event SILENCE = {.action = ACE_DO_NOTHING};

static transfers *table_for(uint32_t body_size)
{
    return transfers_new((transfer_limits){OUTER_TRANSFERS, OUTER_TRANSFERS_PER_PEER, body_size});
}

outer_server *outer_server_new(void)
{
    outer_server *server = allocate(1, sizeof *server);
    server->uploads = table_for(MAX_UNFRAGMENTED);
    server->secured = table_for(MESSAGE_ROOM);
    server->unsecured = table_for(MESSAGE_ROOM);
    return server;
}

void outer_server_forget_secured(outer_server *server)
{
    transfers_free(server->secured);
    server->secured = table_for(MESSAGE_ROOM);
}

void outer_server_free(outer_server *server)
{
    transfers_free(server->uploads);
    transfers_free(server->secured);
    transfers_free(server->unsecured);
    release_secret(server, sizeof *server);
}

static uint32_t block_size(const passage *p)
{
    return block_size_or_default(p->service.block_size);
}

static bool is_protected(ace_message message)
{
    return ace_option_find(message.options, ACE_OPTION_OSCORE).found;
}

/* What was sent in a session must not be mixed with, or fetched by, anything outside it. */
static ace_bytes owner_of(const passage *p)
{
    return p->request->session.id != 0 ? BYTES_OF(p->session_name)
                                       : address_bytes(p->request->peer);
}

static bool make_key(const passage *p, transfer_key *key)
{
    return transfer_key_make(owner_of(p), p->asked, key);
}

static ace_event reply(passage *p, ace_event event, ace_message response)
{
    bool piggybacked = p->asked.type == ACE_CON;
    response.type = piggybacked ? ACE_ACK : ACE_NON;
    response.id = piggybacked ? p->asked.id : p->request->fresh_id;
    response.token = p->asked.token;
    if (!edits_apply(&p->edits, &response, BUFFER_OF(p->server->options)))
        return SILENCE;
    ace_result written = ace_coap_write(response, p->out);
    event.action = written.status == ACE_OK ? ACE_DO_SEND : ACE_DO_NOTHING;
    event.size = written.size;
    return event;
}

static ace_event reply_with_code(passage *p, uint32_t code)
{
    if (code == CODE_BAD_OPTION && p->asked.type != ACE_CON) /* RFC 7252 section 5.4.1 */
        return SILENCE;
    ace_event event = {.status = code == CODE_CONTINUE ? ACE_OK : ACE_BAD_MESSAGE};
    return reply(p, event, (ace_message){.code = code});
}

/* A protected response needs none: its tag covers all of its blocks. */
static ace_bytes etag_of(ace_message response, uint8_t digest[ACE_PRK_SIZE])
{
    bool made = !is_protected(response) &&
                ace_port_extract(response.options, (ace_key){.bytes = response.payload}, digest);
    return (ace_bytes){digest, made ? ETAG_SIZE : 0};
}

static block wanted_block(const passage *p)
{
    return block_at_most(p->blocks.block2, block_size(p));
}

static ace_event reply_with_block(passage *p, ace_event event, ace_message response)
{
    uint8_t digest[ACE_PRK_SIZE];
    if (!block_cut(&response, wanted_block(p), etag_of(response, digest), &p->edits))
        return reply_with_code(p, CODE_BAD_REQUEST);
    return reply(p, event, response);
}

static void keep(outer_server *server, int64_t now_ms, const transfer_key *key, bool secured,
                 ace_message response)
{
    transfer *held = transfers_claim(secured ? server->secured : server->unsecured, now_ms, key);
    transfer_make_room(held, MESSAGE_ROOM);
    ace_result written = ace_coap_write(response, held->room);
    held->size = written.size;
    if (written.status != ACE_OK)
        transfer_end(held);
}

static const transfer *find_kept(passage *p)
{
    transfer_key key;
    if (!make_key(p, &key))
        return NULL;
    const transfer *held = transfers_find(p->server->secured, p->now_ms, &key);
    return held ? held : transfers_find(p->server->unsecured, p->now_ms, &key);
}

static bool needs_cutting(const passage *p, ace_message response)
{
    const udp_service *service = &p->service;
    bool is_cut = service->has_inner_blocks ||
                  (service->has_cut_response && service->has_cut_response(service->state));
    if (p->blocks.block2.size == 0 && is_cut && is_protected(response))
        return false;
    return p->blocks.block2.number > 0 || response.payload.size > wanted_block(p).size;
}

/* Empty if the options are too long. */
static ace_bytes whole_request(passage *p, ace_bytes body)
{
    if (p->blocks.block1.size == 0 && p->blocks.block2.size == 0)
        return p->request->datagram;
    ace_message whole = p->asked;
    whole.payload = body;
    option_edits edits = {0};
    edits_drop(&edits, ACE_OPTION_BLOCK1);
    edits_drop(&edits, ACE_OPTION_BLOCK2);
    if (!edits_apply(&edits, &whole, BUFFER_OF(p->server->options)))
        return (ace_bytes){0};
    ace_result written = ace_coap_write(whole, BUFFER_OF(p->server->request));
    return (ace_bytes){p->server->request, written.status == ACE_OK ? written.size : 0};
}

static ace_event pass_up(passage *p, ace_bytes body)
{
    udp_request whole = *p->request;
    whole.datagram = whole_request(p, body);
    whole.passage = p;
    if (whole.datagram.size == 0)
        return reply_with_code(p, CODE_BAD_REQUEST);
    ace_event event = p->service.answer(p->service.state, &whole, BUFFER_OF(p->server->response));
    if (event.action != ACE_DO_SEND)
        return event;
    ace_bytes datagram = {p->server->response, event.size};
    ace_message response = ace_coap_read(datagram).message;
    if (event.size == 0 || response.code == 0) { /* the response will be a separate one */
        memcpy(p->out.data, datagram.data, datagram.size);
        return event;
    }
    if (!needs_cutting(p, response))
        return reply(p, event, response);
    transfer_key key;
    if (make_key(p, &key))
        keep(p->server, p->now_ms, &key, event.secured, response);
    return reply_with_block(p, event, response);
}

static ace_event serve_first_block(passage *p)
{
    upload taken = upload_take((upload_policy){p->server->uploads, block_size(p)}, p->now_ms,
                               owner_of(p), p->asked, p->blocks.block1, &p->edits);
    if (taken.code)
        return reply_with_code(p, taken.code);
    ace_event event = pass_up(p, taken.body);
    /* An unprotected refusal is worked out again when the last block is repeated. */
    if (taken.source && (event.secured || event.status == ACE_OK))
        transfer_end(taken.source);
    return event;
}

static ace_event serve_later_block(passage *p)
{
    const transfer *held = find_kept(p);
    if (held)
        return reply_with_block(p, (ace_event){.status = ACE_OK},
                                ace_coap_read((ace_bytes){held->room.data, held->size}).message);
    /* Only a GET may be carried out again. */
    if (p->asked.code == ACE_GET && !is_protected(p->asked))
        return pass_up(p, p->asked.payload);
    return reply_with_code(p, CODE_INCOMPLETE);
}

udp_blocks outer_server_blocks(const udp_request *request)
{
    udp_blocks blocks = {0};
    const passage *p = request->passage;
    if (!p)
        return blocks;
    blocks.edits = p->edits;
    bool stays_whole =
        p->blocks.block2.size == 0 && p->service.has_inner_blocks && is_protected(p->asked);
    if (!stays_whole && make_key(p, &blocks.key))
        blocks.wanted = wanted_block(p);
    return blocks;
}

void outer_server_cut(outer_server *server, int64_t now_ms, udp_blocks *blocks, bool verified,
                      ace_message *response)
{
    uint8_t digest[ACE_PRK_SIZE];
    if (blocks->wanted.size == 0 || response->payload.size <= blocks->wanted.size)
        return;
    keep(server, now_ms, &blocks->key, verified, *response);
    block_cut(response, blocks->wanted, etag_of(*response, digest), &blocks->edits);
}

bool outer_server_is_request(ace_parsed parsed)
{
    return parsed.status == ACE_OK && parsed.message.type <= ACE_NON &&
           parsed.message.code >= ACE_GET && parsed.message.code < ACE_CODE(1, 0);
}

ace_event outer_server_answer(outer_server *server, int64_t now_ms, udp_service service,
                              const udp_request *request, ace_buffer out)
{
    ace_parsed parsed = ace_coap_read(request->datagram);
    if (!outer_server_is_request(parsed) ||
        (request->session.id != 0 && service.takes_blocks && service.takes_blocks(parsed.message)))
        return service.answer(service.state, request, out);
    passage p = {.server = server,
                 .now_ms = now_ms,
                 .service = service,
                 .request = request,
                 .asked = parsed.message,
                 .blocks = block_read(parsed.message.options),
                 .session_name = {UINT64_MAX /* no address family */, request->session.id},
                 .out = out};
    if (p.blocks.refusal)
        return reply_with_code(&p, p.blocks.refusal);
    return p.blocks.block2.number > 0 ? serve_later_block(&p) : serve_first_block(&p);
}
