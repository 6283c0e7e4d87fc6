#include "as_exchange.h"

bool as_derive_context(const as_device *device, ace_oscore *context, problem *why)
{
    ace_status status =
        ace_oscore_derive(context, (ace_keying){.alg = ACE_AES_CCM_16_64_128,
                                                .master_secret.bytes = BYTES_OF(device->secret),
                                                .master_salt = BYTES_OF(device->salt),
                                                .sender_id = id_bytes(&device->as_id),
                                                .recipient_id = id_bytes(&device->device_id)});
    context->sequence = device->sequence;
    context->window = device->window;
    return status == ACE_OK || FAIL(why, "%s: %s", device->name, ace_status_sentence(status));
}

bool as_reply(as_exchange *x, ace_event *event, ace_message response, ace_buffer out)
{
    ace_result written = ace_as_respond_other(&x->context, *event, false, response, out);
    event->action = ACE_DO_SEND;
    event->size = written.size;
    return written.status == ACE_OK || FAIL(x->why, "%s", ace_status_sentence(written.status));
}
