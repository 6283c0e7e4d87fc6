/* The keys that a resource server's configuration trusts, in [as] and each [key NAME]. */
#ifndef SERVICES_RS_TRUSTED_KEYS_H
#define SERVICES_RS_TRUSTED_KEYS_H

#include <acecore/rs.h>

#include "services/common/settings.h"

#define TRUST_KEYS "issuer token_alg token_key token_kid shared_key derivation_key time_unit"

enum { POINT_SIZE = 65 };

typedef struct {
    ace_trusted_key keys[ACE_MAX_KEYS];
    uint32_t count;
    uint8_t points[ACE_MAX_KEYS][POINT_SIZE]; /* of the ES256 keys */
} trusted_keys;

void read_trusted_keys(const config_section *as, trusted_keys *trusted);

#endif
