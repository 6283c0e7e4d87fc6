/* Responses and notifications (RFC 7641), after the request has been served. */
#include "rs/server.h"

#include <acecore/profile.h>

#include "base/bytes.h"

bool ace_rs_still_there(const ace_rs *rs, int64_t now, uint32_t slot, uint64_t serial)
{
    return ace_rs_is_live(rs, now, slot) && rs->slots[slot].serial == serial;
}

void ace_rs_send(ace_rs_server *server, ace_event *exchange, ace_reply reply, ace_buffer out)
{
    if (exchange->secured && !exchange->in_clear && !(ace_with(ACE_PART_DTLS) && exchange->dtls))
        ace_serve_protected(server->contexts + exchange->slot, exchange, reply, out);
    else
        ace_serve_plain(exchange, reply, out);
}

/*@ requires \valid(context) && ReadableMessage(response) && Writable(out);
    assigns *context, out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result protect(ace_oscore *context, ace_profile_id profile, ace_binding request,
                          ace_message response, ace_buffer out)
{
    if (ace_with(ACE_PART_DTLS) && profile == ACE_PROFILE_COAP_DTLS)
        return ace_coap_write(response, out);
    ace_protected sent = ace_oscore_protect_response(context, request, response, out);
    if (sent.status == ACE_EXHAUSTED) /* RFC 9203 section 6 */
        ace_oscore_discard(context);
    ace_result result = {sent.status, sent.size};
    return result;
}

ace_result ace_rs_respond(ace_rs_server *server, int64_t now, ace_event event, ace_message response,
                          ace_buffer out)
{
    ace_result refused = {ACE_NO_TOKEN, 0};
    if (event.action != ACE_DO_SERVE ||
        !ace_rs_still_there(&server->rs, now, event.slot, event.serial))
        return refused;
    return protect(server->contexts + event.slot, ACE_PROFILE_OF(event.dtls), event.binding,
                   ace_serve_address(event.request, event.reply_id, response), out);
}

ace_result ace_rs_protect(ace_rs_server *server, int64_t now, ace_event event, ace_message response,
                          ace_buffer out)
{
    ace_result refused = {ACE_NO_TOKEN, 0};
    if (event.action != ACE_DO_GATHER ||
        !ace_rs_still_there(&server->rs, now, event.slot, event.serial))
        return refused;
    return protect(server->contexts + event.slot, ACE_PROFILE_COAP_OSCORE, event.binding, response,
                   out);
}

bool ace_rs_is_fragment(ace_event event)
{
    int64_t block = ace_option_uint(event.request.options, ACE_OPTION_BLOCK1);
    return block >= 8; /* it has a number above 0, or the M bit (RFC 7959 section 2.2) */
}

/* The configuration's own copy of a path, or nothing. */
/*@ requires ValidConfig(config) && Readable(path);
    assigns \nothing;
    ensures Readable(\result) && (\result.size > 0 ==> Same(\result.data, \result.size, path.data, path.size));
*/
static ace_bytes lasting_path(const ace_rs_config *config, ace_bytes path)
{
    /*@ loop assigns i;
        loop variant config->rule_count - i;
    */
    for (uint32_t i = 0; i < config->rule_count; i++)
        if (ace_same(config->rules[i].path, path))
            return config->rules[i].path;
    /*@ loop assigns i;
        loop variant config->permission_count - i;
    */
    for (uint32_t i = 0; i < config->permission_count; i++)
        if (ace_same(config->permissions[i].path, path))
            return config->permissions[i].path;
    return ace_view(path.data, 0);
}

/*@ requires ReadableEvent(event);
    assigns \nothing;
    ensures \result.path.data == path.data && \result.path.size == path.size;
*/
static ace_observer observer_of(ace_event event, ace_bytes path)
{
    uint32_t slot = event.action == ACE_DO_SERVE && path.size > 0 ? event.slot : ACE_NO_SLOT;
    bool query = ace_option_find(event.request.options, ACE_OPTION_URI_QUERY).found;
    ace_observer observer = {path,       event.request.code, slot,         query,
                             event.dtls, event.serial,       event.binding};
    return observer;
}

ace_observer ace_rs_observer(ace_event event)
{
    ace_bytes none = {0};
    return observer_of(event, event.config ? lasting_path(event.config, event.path) : none);
}

ace_observer ace_rs_observer_in(ace_event event, ace_buffer room)
{
    return observer_of(event, ace_written(ace_put(0, event.path, room), room));
}

ace_status ace_rs_may_notify(const ace_rs_server *server, int64_t now, ace_observer observer)
{
    if (!ace_rs_still_there(&server->rs, now, observer.slot, observer.serial) ||
        (!observer.dtls && server->contexts[observer.slot].alg == 0))
        return ACE_NO_TOKEN;
    return ace_rs_authorize(&server->rs, now, observer.slot, observer.method, observer.path,
                            observer.has_query);
}

ace_result ace_rs_notify(ace_rs_server *server, int64_t now, ace_observer observer,
                         ace_message notification, ace_buffer out)
{
    ace_status status = ace_rs_may_notify(server, now, observer);
    if (status == ACE_OK)
        return protect(server->contexts + observer.slot, ACE_PROFILE_OF(observer.dtls),
                       observer.binding, notification, out);

    notification.code = ace_status_code(ACE_NO_TOKEN);
    notification.options.size = 0;
    notification.payload.size = 0;
    /* An expired token's keys are not used again (RFC 9203 section 6). */
    bool has_keys = status != ACE_NO_TOKEN && observer.slot < server->rs.capacity;
    ace_result last = has_keys
                          ? protect(server->contexts + observer.slot, ACE_PROFILE_OF(observer.dtls),
                                    observer.binding, notification, out)
                          : ace_coap_write(notification, out);
    last.status = status;
    return last;
}
