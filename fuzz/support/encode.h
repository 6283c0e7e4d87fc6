/* Writes CBOR and CoAP for the peers that the harnesses play, without the core. */
#ifndef FUZZ_SUPPORT_ENCODE_H
#define FUZZ_SUPPORT_ENCODE_H

#include "cbor/item.h"
#include "fuzz/support/harness.h"

#define RAW(literal) ((ace_bytes)ACE_LITERAL(literal))
#define NOTHING ((ace_bytes){0})

/* Its arguments in a row. */
#define CAT(...) concatenate((ace_bytes[]){__VA_ARGS__}, COUNT(((ace_bytes[]){__VA_ARGS__})))
ace_bytes concatenate(const ace_bytes *parts, uint32_t count);

ace_bytes big_endian(uint64_t value, uint32_t size);
ace_bytes head(uint32_t kind, uint32_t argument);
ace_bytes integer(int32_t value);
ace_bytes bstr(ace_bytes content);
ace_bytes tstr(const char *content);

/* A CoAP option of at most 268 bytes, `delta` after the one before. */
ace_bytes coap_option(uint32_t delta, ace_bytes value);
/* The payload marker and the payload, or nothing if it is empty. */
ace_bytes marked(ace_bytes payload);

/* A copy with one bit of the last byte changed. */
ace_bytes tampered(ace_bytes bytes);

#endif
