/* The options that the `acecore as` commands share. */
#ifndef CLI_AS_OPTIONS_H
#define CLI_AS_OPTIONS_H

#include "command.h"
#include "services/admin/admin.h"

/* clang-format off */
#define DB_OPTION {"--db", "FILE", "the authorization server's database", .flags = OPTION_REQUIRED}
#define OUT_OPTION \
    {"--out", "FILE", "the configuration file to create for it", .flags = OPTION_REQUIRED}
#define WORKFLOW_OPTION \
    {"--workflow", .help = "it follows the workflow draft: uploads and problem details"}
#define URI_OPTION {"--uri", "URI", .help = "where the AS uploads its tokens: coap://ADDRESS:PORT"}
#define GROUP_OPTION \
    {"--group", "NAME", "make it a member of this group; repeat for more", .flags = OPTION_REPEATS}
#define KEY_OPTIONS \
    {"--curve", "NAME", .help = "make its key pair on P-256 (the default) or Ed25519"}, \
    {"--key", "FILE", .help = "take its key from this PEM or DER file instead"}
#define PROFILE_OPTIONS \
    {"--profile", "NAME", "oscore (the default), dtls-psk or dtls-rpk; repeat for more", \
     .flags = OPTION_REPEATS}, \
    KEY_OPTIONS
/* clang-format on */

const char *option_database(const arguments *args);

/* The operands from this one on. */
text_list operands_from(const arguments *args, size_t first);

/* The first operand, and the options that describe a device or group. */
registration option_registration(const arguments *args);

/* CLIENT AUDIENCE [SCOPE]..., and each --aif. */
registration option_grant(const arguments *args);

#endif
