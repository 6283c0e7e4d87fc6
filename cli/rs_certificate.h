/* The `certificate` key of [rs]. */
#ifndef CLI_RS_CERTIFICATE_H
#define CLI_RS_CERTIFICATE_H

#include "adapters/gnutls/chain.h"
#include "adapters/ini/config.h"

/* NULL if the key is absent or at fault. */
certificate_chain *read_certificate(const config_section *rs, const key_pair *own);

#endif
