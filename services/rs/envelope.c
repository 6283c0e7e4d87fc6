#include "envelope.h"

#include "adapters/host/bytes.h"
#include "rs_state.h"
#include "services/common/output.h"

ace_event refuse_unprotected(const udp_request *request, ace_status status, ace_buffer out)
{
    uint8_t options[4];
    ace_cursor end =
        ace_option_put_uint((ace_cursor){0}, ACE_OPTION_MAX_AGE, 0, BUFFER_OF(options));
    ace_event event = udp_refuse(request, status, (ace_bytes){options, end.size}, out);
    event.request = ace_coap_read(request->datagram).message;
    return event;
}

static ace_result seal_for_as(lasting_context *context, ace_binding binding, ace_message response,
                              ace_buffer out)
{
    problem why;
    if (!context_reserve_number(context, &why)) {
        log_line("rs: cannot answer the AS: %s", why.text);
        return (ace_result){ACE_NOT_STORED, 0};
    }
    ace_protected sealed = ace_oscore_protect_response(&context->oscore, binding, response, out);
    return (ace_result){sealed.status, sealed.size};
}

ace_event envelope_seal(rs_state *rs, const envelope *cover, const udp_request *request,
                        ace_event event, ace_message response, ace_buffer out)
{
    ace_result sealed = cover->is_upload ? seal_for_as(&rs->with_as, cover->binding, response, out)
                                         : ace_rs_protect(&rs->server, rs_time_ms(rs) / 1000,
                                                          cover->block, response, out);
    event.secured = true;
    event.size = sealed.size;
    return sealed.status == ACE_OK ? event : refuse_unprotected(request, sealed.status, out);
}
