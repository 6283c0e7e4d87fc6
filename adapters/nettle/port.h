/* The port on Nettle, for hosts: it uses the processor's AES and SHA instructions where there are any. It has
 * no key handles, and ES256 uses the heap. Link with -lhogweed -lnettle -lgmp. */
#ifndef ADAPTERS_NETTLE_PORT_H
#define ADAPTERS_NETTLE_PORT_H

#if __has_include(<acecore/port.h>)
#include <acecore/port.h>
#else
#include "acecore.h"
#endif

#include <nettle/version.h>

#if NETTLE_VERSION_MAJOR != 3 || NETTLE_VERSION_MINOR < 6
#error "adapters/nettle needs Nettle 3, from 3.6 on"
#endif

#define WIPE(secret) ace_port_wipe((ace_buffer){(uint8_t *)&(secret), sizeof(secret)})

/* Nettle passes a pointer on to memcpy, which takes no null one even for no bytes. */
static inline const uint8_t *data_of(ace_bytes bytes)
{
    return bytes.size > 0 ? bytes.data : (const uint8_t *)"";
}

/* Verifies an ES256 signature, for ace_port_verify. */
bool ace_nettle_verify_es256(ace_aead aead, ace_bytes payload, const uint8_t *signature);

#endif
