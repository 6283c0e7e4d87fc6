/* The options of the `acecore as` commands that choose profiles and key pairs. */
#ifndef CLI_DTLS_OPTIONS_H
#define CLI_DTLS_OPTIONS_H

#include "adapters/gnutls/keys.h"
#include "command.h"

/* clang-format off */
#define KEY_OPTIONS \
    {"--curve", "NAME", .help = "make its key pair on P-256 (the default) or Ed25519"}, \
    {"--key", "FILE", .help = "take its key from this PEM or DER file instead"}
#define PROFILE_OPTIONS \
    {"--profile", "NAME", "oscore (the default), dtls-psk or dtls-rpk; repeat for more", \
     .flags = OPTION_REPEATS}, \
    KEY_OPTIONS
/* clang-format on */

/* Gives a sum of AS_PROFILE values. */
bool option_profiles(const arguments *args, uint32_t *profiles, problem *why);

/* Gives ACE_KEY_P256 or ACE_KEY_ED25519. */
bool option_curve(const arguments *args, uint32_t *type, problem *why);

/* Makes or imports a key pair. An imported one may lack its secret. */
bool option_key_pair(const arguments *args, key_pair *pair, problem *why);

#endif
