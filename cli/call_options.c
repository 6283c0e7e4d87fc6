#include "call_options.h"

enum { DEFAULT_TIMEOUT_MS = 30000 };

static bool option_name(const arguments *args, const char *key, ace_bytes *name, problem *why)
{
    *name = text_bytes(option_text(args, key));
    return !option_text(args, key) || (name->size > 0 && name->size <= URI_MAX_PART) ||
           FAIL(why, "%s must have 1 to %d bytes", key, URI_MAX_PART);
}

bool read_call_options(const arguments *args, call_request *request, problem *why)
{
    request->uri = operand(args, 0);
    request->dtls_mode = option_text(args, "--dtls");
    request->plain_uri = option_text(args, "--plain");
    request->timeout_ms = DEFAULT_TIMEOUT_MS;
    request->ack_timeout_ms = ACE_ACK_TIMEOUT_MS;
    request->trace.out = option_text(args, "--verbose") ? stderr : NULL;
    return option_name(args, "--audience", &request->audience, why) &&
           option_name(args, "--server", &request->server, why) &&
           option_duration(args, "--timeout", &request->timeout_ms, why) &&
           option_duration(args, "--ack-timeout", &request->ack_timeout_ms, why) &&
           option_block_size(args, &request->block_size, why);
}
