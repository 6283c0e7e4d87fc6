/* The DTLS profile (RFC 9202) with pre-shared keys, for a server on libcoap 4.3 with GnuTLS. It uses
 * the core's rule level. Call it from libcoap's thread only. */
#ifndef ADAPTERS_LIBCOAP_ACE_LIBCOAP_H
#define ADAPTERS_LIBCOAP_ACE_LIBCOAP_H

#if __has_include(<acecore/rs_dtls.h>)
#include <acecore/coap.h>
#include <acecore/rs_dtls.h>
#else
#include "acecore.h"
#endif

#include <coap3/coap.h>

#if LIBCOAP_VERSION < 4003001
#error "adapters/libcoap needs libcoap 4.3.1 or later"
#endif

typedef struct ace_libcoap ace_libcoap;

typedef struct {
    const ace_rs_config *config; /* must outlive the adapter */
    uint64_t mark;               /* as for ace_rs_init */
    int64_t (*now)(void);
    bool (*write_mark)(uint64_t mark); /* null refuses tokens with exi */
} ace_libcoap_setup;

/* Adds /authz-info to `context`, and takes over its PSK callback: call it before making the DTLS
 * endpoint. A failure is logged, and gives null. */
ace_libcoap *ace_libcoap_new(coap_context_t *context, ace_libcoap_setup setup);

/* Call this first in each handler that needs a token. If it is false, `response` holds the refusal:
 * return at once. A rule's path is "/" and the path as libcoap spells it, percent-encoded.
 *
 * With COAP_BLOCK_USE_LIBCOAP, libcoap calls no handler for the later blocks of a response from
 * coap_add_data_large_response. With COAP_BLOCK_SINGLE_BODY, it gathers a request before this check. */
bool ace_libcoap_allows(ace_libcoap *ace, coap_session_t *session, const coap_pdu_t *request,
                        coap_pdu_t *response);

/* Drops expired tokens and ends their sessions. Call it after each coap_io_process, and so at least
 * once a second. If it is true, the next call will end a session: notify the observers of your
 * resources now, so that those in that session get their 4.01 (section 5). */
bool ace_libcoap_sweep(ace_libcoap *ace);

/* Wipes the keys. Call it just before coap_free_context. */
void ace_libcoap_free(ace_libcoap *ace);

#endif
