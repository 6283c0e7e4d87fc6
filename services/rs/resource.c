#include "resource.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

bool resource_set(resource *target, ace_bytes value, int64_t format)
{
    if (value.size > MAX_VALUE)
        return false;
    free(target->value);
    target->value = allocate(value.size, 1);
    if (value.size > 0)
        memcpy(target->value, value.data, value.size);
    target->size = value.size;
    target->format = format;
    fill_random(BUFFER_OF(target->version));
    return true;
}

static ace_bytes one_option(uint32_t number, uint32_t value, ace_buffer out)
{
    return (ace_bytes){out.data, ace_option_put_uint((ace_cursor){0}, number, value, out).size};
}

static ace_message get(const resource *target, ace_message request, ace_buffer options)
{
    int64_t accepted = ace_option_uint(request.options, ACE_OPTION_ACCEPT);
    if (accepted >= 0 && accepted != target->format)
        return (ace_message){.code = ace_status_code(ACE_NOT_ACCEPTABLE)};
    ace_message response = {.code = ACE_CONTENT, .payload = {target->value, target->size}};
    if (target->format >= 0)
        response.options = one_option(ACE_OPTION_CONTENT_FORMAT, (uint32_t)target->format, options);
    return response;
}

static ace_message replace(resource *target, ace_message request, ace_buffer options)
{
    int64_t format = ace_option_uint(request.options, ACE_OPTION_CONTENT_FORMAT);
    if (resource_set(target, request.payload, format <= UINT16_MAX ? format : -1))
        return (ace_message){.code = ACE_CHANGED};
    return (ace_message){.code = ace_status_code(ACE_TOO_LARGE),
                         .options = one_option(ACE_OPTION_SIZE1, MAX_VALUE, options)};
}

ace_message resource_serve(resource *target, ace_message request, ace_buffer options)
{
    switch (request.code) {
    case ACE_GET:
        return get(target, request, options);
    case ACE_PUT:
    case ACE_POST:
        return replace(target, request, options);
    case ACE_DELETE:
        resource_set(target, (ace_bytes){0}, target->format);
        return (ace_message){.code = ACE_DELETED};
    default:
        return (ace_message){.code = ace_status_code(ACE_WRONG_METHOD)};
    }
}
