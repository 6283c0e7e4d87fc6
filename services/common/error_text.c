#include "error_text.h"

#include <acecore/error.h>
#include <acecore/token_readers.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "output.h"

enum { MAX_REMARK = 128 };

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
    if (response.code < ACE_CODE(4, 0))
        return out;
    ace_error_summary error = ace_error_summarise(response.payload);
    ace_status status = ace_error_read(response.payload);
    if (error.found && status == ACE_AS_REFUSED)
        append(&out, " (error %" PRId64, error.code);
    else if (error.found && with_name)
        append(&out, " (%s", ace_status_name(status));
    for (const ace_bytes *each = error.remarks; each < error.remarks + ACE_ERROR_REMARKS; each++) {
        bool is_long = each->size > MAX_REMARK;
        if (each->size > 0)
            append(&out, "%s\"%.*s%s\"", out.text[0] ? ", " : " (",
                   is_long ? MAX_REMARK : (int)each->size, (const char *)each->data,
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
