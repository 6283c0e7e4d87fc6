/* Generated from spec/dtls.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_DTLS_KEYS_H
#define ACE_WIRE_DTLS_KEYS_H

#include <acecore/wire_keys.h>

#define ACE_PSK_IDENTITY_CNF_KINDS (ACE_KIND(ACE_MAP))
#define ACE_PSK_INFO_TYPE_KINDS (ACE_KIND(ACE_TEXT))
#define ACE_PSK_INFO_LENGTH_KINDS (ACE_KIND(ACE_UINT))
#define ACE_PSK_INFO_ACCESS_TOKEN_KINDS (ACE_KIND(ACE_BYTES))

#endif
