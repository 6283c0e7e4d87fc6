/* What a server's own certificate must say, whoever signed it. Private to this folder. */
#ifndef ADAPTERS_GNUTLS_LEAF_H
#define ADAPTERS_GNUTLS_LEAF_H

#include <acecore/base.h>
#include <gnutls/x509.h>

/* What keeps it from serving now for the server with this name, or NULL. */
const char *leaf_fault(gnutls_x509_crt_t leaf, ace_bytes name);

#endif
