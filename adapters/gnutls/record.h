/* What can be read of a DTLS datagram without keys (RFC 6347 section 4.1). */
#ifndef ADAPTERS_GNUTLS_RECORD_H
#define ADAPTERS_GNUTLS_RECORD_H

#include <acecore/base.h>

enum { HELLO_RANDOM_SIZE = 32 };

/* Its first byte would be CoAP's version 0, so one port can serve both. */
bool looks_like_dtls(ace_bytes datagram);

/* Takes the next record off a datagram. It is empty if no whole one is left. */
ace_bytes record_take(ace_bytes *datagram);

/* These look at a datagram's first record. */
bool record_is_handshake(ace_bytes datagram);
bool record_is_encrypted(ace_bytes datagram);

/* The random of a ClientHello. It is empty for anything else. */
ace_bytes record_hello_random(ace_bytes datagram);

#endif
