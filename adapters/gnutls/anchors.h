/* Validates a server's certificates against the trust anchors in anchor_cnf (section 3.5 of the
 * workflow draft). Private to this folder. */
#ifndef ADAPTERS_GNUTLS_ANCHORS_H
#define ADAPTERS_GNUTLS_ANCHORS_H

#include <acecore/base.h>
#include <gnutls/gnutls.h>

#if GNUTLS_VERSION_NUMBER < 0x030704
#error "acecore needs GnuTLS 3.7.4 or later"
#endif

/* What is wrong with the certificates that a server showed, in DER, or NULL if they are valid now,
 * for `name`, under one of the anchors. */
const char *anchors_fault(ace_bytes anchors, ace_bytes name, const gnutls_datum_t *shown,
                          unsigned count);

#endif
