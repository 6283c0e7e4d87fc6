#include "upload_seal.h"

#include <string.h>

#include "adapters/host/bytes.h"
#include "services/common/output.h"

opened_upload upload_open(lasting_context *context, ace_bytes datagram, ace_buffer room,
                          problem *why)
{
    uint8_t clear[ACE_MAX_MESSAGE];
    ace_verified inner =
        context_verify_request(context, ace_coap_read(datagram).message, BUFFER_OF(clear), why);
    if (inner.status != ACE_OK)
        return (opened_upload){.status = inner.status};
    ace_result written = ace_coap_write(inner.message, room);
    return (opened_upload){written.status, {room.data, written.size}, inner.binding};
}

ace_event refuse_unprotected(const udp_request *request, ace_status status, ace_buffer out)
{
    uint8_t options[4];
    ace_cursor end =
        ace_option_put_uint((ace_cursor){0}, ACE_OPTION_MAX_AGE, 0, BUFFER_OF(options));
    ace_event event = udp_refuse(request, status, (ace_bytes){options, end.size}, out);
    event.request = ace_coap_read(request->datagram).message;
    return event;
}

ace_event upload_seal(lasting_context *context, const udp_request *request, ace_binding binding,
                      ace_event event, ace_buffer out)
{
    uint8_t plain[UDP_MAX_SEND];
    problem why;
    event.secured = true;
    if (event.action != ACE_DO_SEND || event.size > sizeof plain)
        return (ace_event){.action = ACE_DO_NOTHING};
    if (!context_reserve_number(context, &why)) {
        log_line("rs: cannot answer the AS: %s", why.text);
        return refuse_unprotected(request, ACE_NOT_STORED, out);
    }
    memcpy(plain, out.data, event.size);
    ace_message response = ace_coap_read((ace_bytes){plain, event.size}).message;
    ace_protected sealed = ace_oscore_protect_response(&context->oscore, binding, response, out);
    event.size = sealed.size;
    return sealed.status == ACE_OK ? event : refuse_unprotected(request, sealed.status, out);
}
