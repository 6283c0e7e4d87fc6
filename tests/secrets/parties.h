/* A client and an RS at endpoint level, and an AS at packet level, which tell the watcher of each call.
 * Unlike the support files of tests/core, they look at no byte that may be a key's. */
#ifndef TESTS_SECRETS_PARTIES_H
#define TESTS_SECRETS_PARTIES_H

#include <acecore/endpoint_client.h>

#include "tests/core/support_endpoint.h"
#include "tests/core/support_session.h"
#include "watcher.h"

/* Calls a function of the core. The second is for one with a result. */
#define RUN(function, ...) (function(__VA_ARGS__), returned_from(#function))
#define CALL(function, ...)                                                                        \
    __extension__({                                                                                \
        __auto_type result = function(__VA_ARGS__);                                                \
        returned_from(#function);                                                                  \
        result;                                                                                    \
    })

/* The configurations and the time. */
extern world *w;

static inline ace_time time_now(void)
{
    return (ace_time){(w->now - NOW) * 1000, w->now};
}

static inline ace_bytes copy_of(ace_bytes bytes)
{
    return prefix(bytes, bytes.size);
}

ace_key key_named(const char *name, const char *digits);

/* Both ends of a context with the AS, under a Master Secret of their own. */
void share_context(ace_oscore *device, ace_oscore *as, const char *master_secret);

void start_as(void);
ace_oscore *as_context_with_rs(void);
ace_bytes as_hears_client(ace_bytes datagram);
ace_bytes as_hears_rs(ace_bytes datagram);

void start_rs(ace_oscore *as_context, ace_bytes (*as_hears)(ace_bytes datagram));
/* The response to a datagram or, if `peer` has a session, to a record of the last handshake's. */
ace_bytes rs_hears(ace_peer peer, ace_bytes datagram);
/* The number of the new session, or 0 if the RS refuses it. */
uint64_t rs_shakes_hands(ace_handshake keys);
/* Every token must have expired. */
void rs_drops_tokens(void);

void start_client(void);
void restart_client(void);
/* The request must be served. */
void client_asks(uint32_t method);
/* Its token must have expired. */
void client_drops_token(void);

#endif
