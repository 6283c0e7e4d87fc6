/* The other ACE stacks that an RS can be registered as, and the tokens that each needs. */
#ifndef SERVICES_AS_AS_PEERS_H
#define SERVICES_AS_AS_PEERS_H

#include <acecore/as.h>

#define AS_PEER_NAMES "ace-java, coapcore or dcaf"

typedef struct {
    const char *name;
    bool milliseconds, decimal_cti, kid_in_key, untagged; /* as in ace_policy */
    bool omits_absent_salt;
    bool has_short_numbers; /* it reads the number in a cti as a 32-bit integer */
    bool has_one_form;      /* it cannot read RFC 9770's form of a token */
    bool is_minimal;        /* it takes only OSCORE, AIF, algorithm 31, no salt and exp */
} as_peer;

/* The empty name is that of an ordinary RS. An unknown one gives NULL. */
const as_peer *as_peer_named(ace_bytes name);

#endif
