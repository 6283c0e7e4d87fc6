#include "call_options.h"

enum { DEFAULT_TIMEOUT_MS = 30000 };

bool read_call_options(const arguments *args, call_request *request, problem *why)
{
    request->uri = operand(args, 0);
    request->dtls_mode = option_text(args, "--dtls");
    request->plain_uri = option_text(args, "--plain");
    request->timeout_ms = DEFAULT_TIMEOUT_MS;
    request->ack_timeout_ms = DEFAULT_ACK_TIMEOUT_MS;
    request->trace.out = option_text(args, "--verbose") ? stderr : NULL;
    return option_duration(args, "--timeout", &request->timeout_ms, why) &&
           option_duration(args, "--ack-timeout", &request->ack_timeout_ms, why) &&
           option_block_size(args, &request->block_size, why);
}
