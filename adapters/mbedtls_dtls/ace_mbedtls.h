/* The DTLS profile (RFC 9202) with pre-shared keys, for a server on Mbed TLS 2.28, 3.6 or 4. Cookies,
 * timers and the transport stay yours, as for any DTLS server. */
#ifndef ADAPTERS_MBEDTLS_DTLS_ACE_MBEDTLS_H
#define ADAPTERS_MBEDTLS_DTLS_ACE_MBEDTLS_H

#if __has_include(<acecore/rs_dtls.h>)
#include <acecore/rs_dtls.h>
#else
#include "acecore.h"
#endif

#include <mbedtls/ssl.h>
#include <mbedtls/version.h>

#if MBEDTLS_VERSION_NUMBER < 0x021c0000
#error "adapters/mbedtls_dtls needs Mbed TLS 2.28 or later"
#endif

typedef struct {
    ace_rs *rs;
    ace_dtls_key *keys;
    ace_rs_work *work; /* used only within a handshake call */
    int64_t (*now)(void);
    bool (*write_mark)(uint64_t mark); /* null refuses tokens with exi */
} ace_mbedtls_server;

/* Once the handshake is over, `channel` is what the core asks for with each request. Read it
 * afresh each time: a peer that reconnects changes it. */
typedef struct {
    mbedtls_ssl_context ssl;
    ace_dtls_session channel;
} ace_mbedtls_session;

/* Call this after mbedtls_ssl_config_defaults. It sets the profile's cipher suite and the PSK
 * callback, and turns renegotiation and resumption off. Every context that uses `config` must be
 * the `ssl` of an ace_mbedtls_session. `server` must outlive `config`. */
void ace_mbedtls_configure(mbedtls_ssl_config *config, ace_mbedtls_server *server);

#endif
