/* The resource server at packet level. */
#include "rs/server.h"

#include "base/bytes.h"
#include "coap/options.h"

static const uint8_t authz_info_path[] = "/authz-info";
static const uint8_t default_links[] = "</authz-info>;rt=\"ace.ai\"";

/* The refusal that the event holds, with hints where a token would help (RFC 9200 section 5.2). */
/*@ requires ValidRs(rs) && ReadableEvent(event) && \valid(work);
    assigns rs->counters, *work;
    ensures Readable(\result.payload);
*/
static ace_reply refusal(ace_rs *rs, int64_t now, ace_event event, ace_rs_server_work *work)
{
    uint32_t size = 0;
    if (event.status == ACE_NO_TOKEN || event.status == ACE_NO_CONTEXT)
        size = ace_rs_hints(rs, now, event.request.code, event.path, &work->rules,
                            ace_room(work->message, ACE_MAX_MESSAGE))
                   .size;
    ace_reply reply = ace_serve_reply(ace_status_code(event.status), ace_view(work->message, size));
    if (event.status == ACE_TOO_MANY) /* RFC 8516 section 4 */
        reply.max_age = 1;
    return reply;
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

ace_event ace_rs_send(ace_rs_server *server, ace_event event, ace_reply reply, ace_buffer out)
{
    if (event.secured && !event.dtls)
        return ace_serve_protected(server->contexts + event.slot, event, reply, out);
    return ace_serve_plain(event, reply, out);
}

/* The core answers these two resources itself, and not in blocks. */
/*@ requires \valid(server) && ValidRs(&server->rs) && ReadableEvent(event);
    assigns server->rs.counters;
*/
static ace_status check_own_resource(ace_rs_server *server, int64_t now, ace_event event,
                                     bool discovery)
{
    ace_status status = ace_options_check(event.request.options, ACE_OWN);
    if (status != ACE_OK || discovery)
        return status != ACE_OK ? status : ace_serve_check_discovery(event);
    status = ace_serve_check_post(event);
    int64_t format = ace_option_number(event.request.options, ACE_OPTION_CONTENT_FORMAT);
    if (status == ACE_WRONG_FORMAT && ace_rs_is_bare_post(server, event) &&
        (format == ACE_FORMAT_CWT || format == ACE_FORMAT_OCTETS))
        status = ACE_OK;
    return status == ACE_OK && !event.secured && !event.uploaded ? ace_rs_throttle(&server->rs, now)
                                                                 : status;
}

ace_status ace_rs_check_access(const ace_rs *rs, int64_t now, uint32_t slot, uint32_t method,
                               ace_bytes path, bool has_query)
{
    ace_status status = ace_rs_authorize(rs, now, slot, method, path);
    return status == ACE_OK && has_query && rs->slots[slot].aif != 0 ? ACE_FORBIDDEN : status;
}

/*@ requires ValidRs(rs) && ReadableEvent(event);
    assigns \nothing;
    ensures \result == ACE_OK ==> event.secured != 0 &&
      Access(ACE_OK, rs, now, event.slot, event.request.code, event.path.data, event.path.size);
*/
static ace_status check_request(const ace_rs *rs, int64_t now, ace_event event)
{
    if (!event.secured)
        return ACE_NO_TOKEN;
    bool query = ace_option_find(event.request.options, ACE_OPTION_URI_QUERY).found;
    return ace_rs_check_access(rs, now, event.slot, event.request.code, event.path, query);
}

/* Serves a request that has a path, or is refused already. */
/*@ requires ValidServer(server) && ReadableEvent(event) && \valid(work) && Writable(out);
    requires event.secured != 0 ==> event.slot < server->rs.capacity;
    assigns server->rs.counters, SLOTS(server), CONTEXTS(server), KEYS(server),
            *work, out.data[0 .. out.size - 1];
    ensures ValidServer(server) && ReadableEvent(\result) && \result.size <= out.size;
    ensures access: \result.action == ACE_SERVE ==> \result.secured != 0 &&
      Access(ACE_OK, &server->rs, now, \result.slot, \result.request.code,
             \result.path.data, \result.path.size);
    ensures same:   \result.action == ACE_SERVE ==> \result.slot == event.slot && \result.serial == event.serial;
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(&server->rs);
*/
static ace_event dispatch(ace_rs_server *server, int64_t now, ace_event event,
                          ace_rs_server_work *work, ace_buffer out)
{
    event.size = 0;
    bool discovery = ace_serve_is_discovery(event);
    bool own =
        discovery || ace_same(event.path, ace_view(authz_info_path, sizeof authz_info_path - 1));
    if (event.status == ACE_OK)
        event.status = own ? check_own_resource(server, now, event, discovery)
                           : check_request(&server->rs, now, event);
    if (event.status != ACE_OK)
        return ace_rs_send(server, event, refusal(&server->rs, now, event, work), out);
    if (discovery)
        return ace_rs_send(server, event, links_reply(server->rs.config), out);
    return own ? ace_rs_serve_post(server, now, event, work, out) : event;
}

ace_event ace_rs_receive(ace_rs_server *server, int64_t now, uint16_t fresh_id, ace_bytes datagram,
                         ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = ace_serve_screen(fresh_id, datagram, out);
    if (event.action != ACE_SERVE)
        return event;
    return dispatch(server, now, ace_rs_read_request(server, now, event, work), work, out);
}

ace_event ace_rs_receive_dtls(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                              ace_channel channel, ace_bytes datagram, ace_rs_server_work *work,
                              ace_buffer out)
{
    ace_event event = ace_serve_screen(fresh_id, datagram, out);
    if (event.action != ACE_SERVE)
        return event;
    return dispatch(server, now, ace_rs_read_record(server, now, channel, event, work), work, out);
}

ace_event ace_rs_receive_upload(ace_rs_server *server, int64_t now, uint16_t fresh_id,
                                ace_bytes datagram, ace_rs_server_work *work, ace_buffer out)
{
    ace_event event = ace_serve_screen(fresh_id, datagram, out);
    if (event.action != ACE_SERVE)
        return event;
    event.uploaded = true;
    if (ace_serve_has_oscore(event))
        event.status = ACE_BAD_OPTION;
    return dispatch(server, now, ace_rs_read_request(server, now, event, work), work, out);
}
