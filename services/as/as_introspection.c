/* POST /introspect (RFC 9200 section 5.9). */
#include <inttypes.h>

#include "adapters/host/clock.h"
#include "as_exchange.h"

static void describe_answer(as_exchange *x, ace_introspection answer)
{
    const as_token *asked = &x->asked;
    const char *state = answer.status != ACE_OK ? "not its own"
                        : answer.active         ? "active"
                        : asked->record.revoked ? "revoked"
                                                : "expired";
    if (asked->record.found)
        problem_set(&x->detail, "asks about token %" PRId64 ", which is %s", asked->number, state);
    else if (answer.status == ACE_OK)
        problem_set(&x->detail, "asks about an unknown token");
}

bool as_serve_introspection(as_exchange *x, ace_event *event, ace_buffer out)
{
    ace_bytes request = event->request.payload;
    if (!as_store_find_token(x->store, ace_as_asked_token(request), &x->device, &x->asked))
        return false;
    ace_device device = {text_bytes(x->device.name), x->device.is_client};
    ace_device asker = ace_as_asker(device, x->asked.is_for_own_group, x->asked.record);
    ace_introspection answer =
        ace_as_introspect(asker, x->asked.record, unix_seconds(), request, BUFFER_OF(x->payload));
    describe_answer(x, answer);
    event->status = answer.status;

    ace_message response = {.code = ACE_CREATED, .payload = {x->payload, answer.size}};
    bool has_details = answer.status != ACE_OK && x->device.workflow;
    if (answer.status != ACE_OK)
        response = (ace_message){
            .code = ace_status_code(answer.status),
            .payload = ace_error_write(answer.status, has_details, BUFFER_OF(x->payload))};
    uint8_t options[4];
    ace_cursor end = {0};
    if (response.payload.size > 0)
        end = ace_option_put_uint(end, ACE_OPTION_CONTENT_FORMAT,
                                  has_details ? ACE_FORMAT_PROBLEM : ACE_FORMAT_ACE,
                                  BUFFER_OF(options));
    response.options = (ace_bytes){options, end.size};
    return as_reply(x, event, response, out);
}
