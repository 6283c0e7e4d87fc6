/* The arguments that all of the client's commands take. */
#ifndef CLI_CALL_OPTIONS_H
#define CLI_CALL_OPTIONS_H

#include "block_size.h"
#include "command.h"
#include "services/client/call.h"

/* clang-format off */
#define CALL_OPTIONS \
    {"--config", "FILE", "the file that `as add-client` wrote", .flags = OPTION_REQUIRED}, \
    {"--timeout", "SECONDS", .help = "give up on a request after this long in all (30)"}, \
    {"--ack-timeout", "SECONDS", .help = "the wait before the first retransmission (2)"}, \
    BLOCK_SIZE_OPTION, \
    {"--dtls", "MODE", .help = "for coaps://: rpk, psk, or psk-token to send the token as identity"}, \
    {"--plain", "URI", .help = "for coaps://: the server's coap:// endpoint, for hints and tokens"}, \
    {"--audience", "NAME", .help = "ask for a token for this server or group"}, \
    {"--server", "NAME", .help = "the server's own name in its group or certificate (the URI's host)"}, \
    {"--verbose", .help = "trace each exchange to standard error", .alias = "-v"}
/* clang-format on */

/* Sets the request's URI, and all that CALL_OPTIONS has but the configuration. */
bool read_call_options(const arguments *args, call_request *request, problem *why);

#endif
