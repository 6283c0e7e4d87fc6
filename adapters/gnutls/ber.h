/* Reads ASN.1 as keys have it: DER, or BER with its longer and indefinite lengths (X.690). */
#ifndef ADAPTERS_GNUTLS_BER_H
#define ADAPTERS_GNUTLS_BER_H

#include <acecore/base.h>

enum {
    BER_INTEGER = 2,
    BER_BITS = 3,
    BER_OCTETS = 4,
    BER_OID = 6,
    BER_SEQUENCE = 0x30,
    BER_IMPLICIT = 0x80, /* plus the field's number */
    BER_EXPLICIT = 0xa0
};

/* If `input` starts with a whole element that has this tag, takes it off and gives its content.
 * Otherwise changes neither. */
bool ber_take(ace_bytes *input, uint8_t tag, ace_bytes *content);

#endif
