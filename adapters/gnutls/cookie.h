/* The cookie exchange (RFC 6347 section 4.2.1). A cookie is a MAC of the address, the hello's
 * random and the period of time, so a server keeps nothing for an unverified address. */
#ifndef ADAPTERS_GNUTLS_COOKIE_H
#define ADAPTERS_GNUTLS_COOKIE_H

#include <acecore/base.h>

enum { COOKIE_PERIOD_MS = 60000, COOKIE_MAX_ADDRESS = 32, COOKIE_REQUEST_ROOM = 64 };

typedef struct {
    uint8_t bytes[16];
} cookie_key;

/* Where the numbering of records and messages goes on after the exchange. */
typedef struct {
    unsigned record, read, written;
} cookie_numbers;

/* A cookie holds for the rest of its period and all of the next. */
bool cookie_holds(const cookie_key *key, int64_t now_ms, ace_bytes address, ace_bytes hello,
                  cookie_numbers *numbers);

/* Writes a HelloVerifyRequest, which is shorter than any hello. It is empty on failure. */
ace_bytes cookie_request(const cookie_key *key, int64_t now_ms, ace_bytes address, ace_bytes hello,
                         ace_buffer out);

#endif
