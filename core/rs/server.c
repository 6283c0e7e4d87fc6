/* The resource server at packet level. */
#include "rs/server.h"

#include "base/bytes.h"
#include "coap/options.h"

static const uint8_t authz_info_path[] = "/authz-info";
static const uint8_t default_links[] = "</authz-info>;rt=\"ace.ai\"";

/* With hints where a token would help (RFC 9200 section 5.2). */
/*@ requires ValidRs(rs) && Readable(path) && \valid(work);
    assigns rs->counters, *work;
    ensures Readable(\result.payload);
    ensures Zeroed(&work->rules.plain[0], ACE_MAX_TOKEN);
*/
static ace_reply refusal(ace_rs *rs, int64_t now, ace_status status, bool own, uint32_t method,
                         ace_bytes path, ace_rs_server_work *work)
{
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    uint32_t size = 0;
    if (status == ACE_NO_TOKEN || status == ACE_NO_CONTEXT || status == ACE_FORBIDDEN ||
        (status == ACE_WRONG_METHOD && !own))
        size = ace_rs_hints(rs, now, method, path, &work->rules, room).size;
    /* The hints were put together there. */
    ace_port_wipe(ace_room(work->rules.plain, ACE_MAX_TOKEN));
    return ace_serve_reply(ace_status_code(status), ace_view(work->message, size));
}

/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures Readable(\result.payload);
*/
static ace_reply links_reply(const ace_rs_config *config)
{
    ace_reply reply = {ACE_CONTENT, ACE_FORMAT_LINKS, ACE_UNSET, config->links};
    if (reply.payload.size == 0)
        reply.payload = ace_view(default_links, sizeof default_links - 1);
    return reply;
}

/*@ requires Readable(options);
    assigns \nothing;
*/
static bool has_token_format(ace_bytes options)
{
    int64_t format = ace_option_uint(options, ACE_OPTION_CONTENT_FORMAT);
    return format == ACE_FORMAT_CWT || format == ACE_FORMAT_OCTETS;
}

/* The core answers these two resources itself, and not in blocks. */
/*@ requires \valid(server) && ValidState(&server->rs) && \valid_read(exchange) && ReadableEvent(*exchange);
    assigns server->rs.counters;
*/
static ace_status check_own_resource(ace_rs_server *server, int64_t now, const ace_event *exchange,
                                     bool discovery)
{
    ace_bytes options = exchange->request.options;
    /* Those of an unprotected request were checked without blocks already. */
    ace_status status =
        exchange->secured || exchange->dtls ? ace_options_check(options, ACE_OWN) : ACE_OK;
    if (status == ACE_OK)
        status = ace_serve_check(exchange->request.code, options, discovery);
    if (status == ACE_WRONG_FORMAT && ace_rs_is_bare_post(server, exchange) &&
        has_token_format(options))
        status = ACE_OK;
    bool anyones = !discovery && !exchange->secured && !exchange->uploaded;
    return status == ACE_OK && anyones ? ace_rs_throttle(&server->rs, now) : status;
}

/*@ requires ValidRs(rs) && \valid_read(exchange) && ReadableEvent(*exchange);
    assigns \nothing;
    ensures \result == ACE_OK ==> exchange->secured != 0 && Access(ACE_OK, rs, now, exchange->slot,
      exchange->request.code, exchange->path.data, exchange->path.size);
*/
static ace_status check_request(const ace_rs *rs, int64_t now, const ace_event *exchange)
{
    if (!exchange->secured)
        return ACE_NO_TOKEN;
    bool query =
        ace_with(ACE_PART_AIF) && ace_serve_has(exchange->request.options, ACE_OPTION_URI_QUERY);
    return ace_rs_authorize(rs, now, exchange->slot, exchange->request.code, exchange->path, query);
}

/* Answers with a refusal, or with the links. */
/*@ requires ValidServer(server) && \valid(exchange) && Underway(*exchange, server);
    requires \valid(work) && Writable(out);
    assigns server->rs.counters, CONTEXTS(server), exchange->action, exchange->size, *work,
            out.data[0 .. out.size - 1];
    ensures exchange->size <= out.size && exchange->action != ACE_DO_SERVE;
    ensures ValidServer(server) && TableKept{Pre, Post}(&server->rs);
    ensures WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
static ACE_APART void answer_now(ace_rs_server *server, int64_t now, bool own, ace_event *exchange,
                                 ace_rs_server_work *work, ace_buffer out)
{
    ace_reply reply = exchange->status == ACE_OK
                          ? links_reply(server->rs.config)
                          : refusal(&server->rs, now, exchange->status, own, exchange->request.code,
                                    exchange->path, work);
    ace_rs_send(server, exchange, reply, out);
}

/* Serves a request that has a path, or is refused already. */
/*@ requires ValidServer(server) && \valid(exchange) && Underway(*exchange, server);
    requires exchange->size <= out.size && \valid(work) && Writable(out);
    assigns server->rs.counters, STORED(server), exchange->action,
            exchange->status, exchange->size, exchange->mark, exchange->token, *work,
            out.data[0 .. out.size - 1];
    ensures ValidServer(server) && exchange->size <= out.size;
    ensures access: exchange->action == ACE_DO_SERVE ==> exchange->secured != 0 &&
      Access(ACE_OK, &server->rs, now, exchange->slot, exchange->request.code,
             exchange->path.data, exchange->path.size);
    ensures refusal: exchange->status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
    ensures exchange->action == ACE_DO_SERVE ==> exchange->status == ACE_OK == \old(exchange->status) &&
      NoneWritten{Pre, Post} && (\forall uint64_t *p; *p == \old(*p)) && (\forall int64_t *p; *p == \old(*p));
    ensures exchange->path.size == 0 ==> WindowsKept{Pre, Post}(server->contexts, server->rs.capacity);
    ensures wiping: StaysWiped{Pre, Post}(server, work, out);
*/
static void dispatch(ace_rs_server *server, int64_t now, ace_event *exchange,
                     ace_rs_server_work *work, ace_buffer out)
{
    bool discovery = ace_serve_is_discovery(exchange->path);
    bool own = discovery ||
               ace_same(exchange->path, ace_view(authz_info_path, sizeof authz_info_path - 1));
    if (exchange->status == ACE_OK)
        exchange->status = own ? check_own_resource(server, now, exchange, discovery)
                               : check_request(&server->rs, now, exchange);
    if (exchange->status != ACE_OK || discovery)
        answer_now(server, now, own, exchange, work, out);
    else if (own)
        ace_rs_serve_post(server, now, exchange, work, out);
}

ace_setup_fault ace_rs_check_server(const ace_rs_server *server)
{
    ace_setup_fault fault = ace_rs_check(server->rs.config);
    if (!fault.field && server->rs.capacity == 0)
        fault.field = "capacity";
    if (!fault.field && !server->contexts)
        fault.field = "contexts";
    return fault;
}

ace_event ace_rs_receive(ace_rs_server *server, int64_t now, uint16_t fresh_id, ace_bytes datagram,
                         ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = {.status = ACE_BAD_SETUP};
    if (!server->contexts)
        return event;
    ace_serve_screen(&event, fresh_id, datagram, out);
    event.config = server->rs.config;
    if (event.action == ACE_DO_SERVE) {
        ace_rs_read_request(server, now, &event, work);
        dispatch(server, now, &event, work, out);
    }
    return event;
}

ace_event ace_rs_receive_dtls(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                              ace_dtls_session channel, ace_bytes datagram,
                              ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = {.status = ACE_BAD_SETUP};
    if (!ace_with(ACE_PART_DTLS) || !server->contexts)
        return event;
    ace_serve_screen(&event, fresh_id, datagram, out);
    event.config = server->rs.config;
    if (event.action == ACE_DO_SERVE) {
        ace_rs_read_record(server, now, channel, &event, work);
        dispatch(server, now, &event, work, out);
    }
    return event;
}

ace_event ace_rs_receive_upload(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                                ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = {.status = ACE_BAD_SETUP};
    if (!ace_with(ACE_PART_WORKFLOW) || !server->contexts)
        return event;
    ace_serve_screen(&event, fresh_id, datagram, out);
    if (event.action == ACE_DO_SERVE) {
        event.uploaded = true;
        ace_rs_sweep_if_due(server, now);
        ace_serve_route(&event, false, work->path);
        dispatch(server, now, &event, work, out);
    }
    return event;
}

/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
static bool is_own_block(ace_event event)
{
    return event.status == ACE_OK && event.secured &&
           (ace_serve_has(event.request.options, ACE_OPTION_BLOCK1) ||
            ace_serve_has(event.request.options, ACE_OPTION_BLOCK2)) &&
           (ace_serve_is_discovery(event.path) ||
            ace_same(event.path, ace_view(authz_info_path, sizeof authz_info_path - 1)));
}

ace_event ace_rs_receive_blocks(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                                ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = {.status = ACE_BAD_SETUP};
    if (!server->contexts)
        return event;
    ace_serve_screen(&event, fresh_id, datagram, out);
    event.config = server->rs.config;
    if (event.action != ACE_DO_SERVE)
        return event;
    ace_rs_read_request(server, now, &event, work);
    if (is_own_block(event))
        event.action = ACE_DO_GATHER;
    else
        dispatch(server, now, &event, work, out);
    return event;
}

ace_event ace_rs_receive_whole(ace_rs_server *server, int64_t now, ace_event block,
                               ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = {.status = ACE_NO_CONTEXT};
    if (block.action != ACE_DO_GATHER ||
        !ace_rs_still_there(&server->rs, now, block.slot, block.serial))
        return event;
    ace_serve_screen(&event, (uint16_t)(block.reply_id % 0x10000), datagram, out);
    if (event.action != ACE_DO_SERVE)
        return event;
    event.secured = true;
    event.in_clear = true;
    event.slot = block.slot;
    event.serial = block.serial;
    event.binding = block.binding;
    ace_serve_route(&event, false, work->path);
    dispatch(server, now, &event, work, out);
    if (event.action == ACE_DO_SERVE) /* the application's resources take their own blocks */
        event.action = ACE_DO_NOTHING;
    return event;
}
