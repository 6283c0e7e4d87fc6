/* What each end brings to a handshake. */
#ifndef ADAPTERS_GNUTLS_LINK_KEYS_H
#define ADAPTERS_GNUTLS_LINK_KEYS_H

#include "keys.h"

/* A client's keys: `own` and the only key that the server may show, or else a PSK. With `own` and
 * no `peer`, the server must show a certificate for `name` from one of the `anchors`. */
typedef struct {
    const key_pair *own;
    public_key peer;
    ace_bytes identity;
    ace_bytes psk;
    ace_bytes anchors, name; /* these must outlast the handshake */
} dtls_keys;

/* How a server learns whom to accept. A refusal ends the handshake with illegal_parameter. */
typedef struct {
    void *state;
    ace_status (*psk)(void *state, ace_bytes identity, ace_bytes *psk);
    ace_status (*public)(void *state, const public_key *shown);
} dtls_selector;

#endif
