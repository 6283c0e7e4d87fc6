#include "error_text.h"

#include <acecore/error.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "output.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

enum { MAX_REMARK = 128, REMARKS = 3 };

typedef struct {
    bool found;
    int64_t code;
    ace_item remarks[REMARKS];
} peer_error;

static peer_error read_error(ace_message response)
{
    if (response.code < ACE_CODE(4, 0))
        return (peer_error){0};
    ace_problem_details details = ace_problem_details_decode(response.payload);
    if (details.valid)
        return (peer_error){true,
                            details.ace_error.error_code.number,
                            {details.title, details.detail, details.instance}};
    ace_error_response plain = ace_error_response_decode(response.payload);
    if (plain.valid)
        return (peer_error){true, plain.error.number, {plain.error_description, plain.error_uri}};
    return (peer_error){0};
}

__attribute__((format(printf, 2, 3))) static void append(error_text *out, const char *format, ...)
{
    size_t used = strlen(out->text);
    va_list values;
    va_start(values, format);
    vsnprintf(out->text + used, sizeof out->text - used, format, values);
    va_end(values);
}

static error_text describe(ace_message response, bool with_name)
{
    error_text out = {""};
    peer_error error = read_error(response);
    ace_status status = ace_error_read(response.payload);
    if (error.found && status == ACE_AS_REFUSED)
        append(&out, " (error %" PRId64, error.code);
    else if (error.found && with_name)
        append(&out, " (%s", ace_status_name(status));
    for (const ace_item *each = error.remarks; each < error.remarks + REMARKS; each++) {
        bool is_long = each->bytes.size > MAX_REMARK;
        if (each->kind == ACE_TEXT && each->bytes.size > 0)
            append(&out, "%s\"%.*s%s\"", out.text[0] ? ", " : " (",
                   is_long ? MAX_REMARK : (int)each->bytes.size, (const char *)each->bytes.data,
                   is_long ? "..." : "");
    }
    if (out.text[0])
        append(&out, ")");
    return out;
}

error_text describe_error(ace_message response)
{
    return describe(response, true);
}

error_text describe_error_details(ace_message response)
{
    return describe(response, false);
}

error_text describe_response(ace_message response)
{
    error_text out = {""};
    append(&out, "%s%s", describe_code(response.code).text, describe_error(response).text);
    return out;
}
