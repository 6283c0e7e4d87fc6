/* The crypto port of the harnesses: the real algorithms, with randomness that repeats for each
 * input, and failures on demand. */
#ifndef FUZZ_SUPPORT_PORT_H
#define FUZZ_SUPPORT_PORT_H

#include "acecore/port.h"

void reset_port(void);

/* Fails the nth call from now that seals, signs, derives or draws; 0 fails none. */
void fail_port_call(uint32_t nth);
/* Whether a call has failed since fail_port_call. */
bool port_failed(void);
void fail_hashing(bool fails);

/* Seals for a peer that the harness plays: it never fails on demand, and may reuse a nonce.
 * Any other sealing aborts if its key and nonce were used before. */
bool seal_as_peer(ace_aead aead, uint8_t *text, uint32_t size) __asm__("__real_ace_port_seal");

#endif
