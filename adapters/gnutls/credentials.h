/* The cipher suites and keys of one handshake. Private to this folder. */
#ifndef ADAPTERS_GNUTLS_CREDENTIALS_H
#define ADAPTERS_GNUTLS_CREDENTIALS_H

#include <gnutls/abstract.h>

#include "link_keys.h"

/* Zero it first. */
typedef struct {
    bool has_peer;      /* the peer's key is settled, though not yet proved */
    ace_status refusal; /* why it was not accepted */
    const char *fault;  /* what was wrong with its certificate, or NULL */
    /* Private. */
    dtls_selector selector;
    public_key expected;
    ace_bytes anchors, name;
    struct certificate_chain *chain;
    gnutls_privkey_t signer;
    gnutls_pcert_st shown;
    gnutls_psk_client_credentials_t psk_client;
    gnutls_psk_server_credentials_t psk_server;
} credentials;

bool credentials_for_client(credentials *keys, gnutls_session_t session, const dtls_keys *given);
bool credentials_for_server(credentials *keys, gnutls_session_t session, const key_pair *own,
                            dtls_selector selector);

/* After the session is gone. */
void credentials_free(credentials *keys);

#endif
