/* The `certificate` key of [rs]. */
#ifndef SERVICES_RS_RS_CERTIFICATE_H
#define SERVICES_RS_RS_CERTIFICATE_H

#include "adapters/gnutls/chain.h"
#include "adapters/ini/config.h"

/* NULL if the key is absent or at fault. */
certificate_chain *read_certificate(const config_section *rs, const key_pair *own);

#endif
