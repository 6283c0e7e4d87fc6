/* A CBOR writer and reader that share nothing with the core's. */
#ifndef TESTS_CORE_SUPPORT_CBOR_H
#define TESTS_CORE_SUPPORT_CBOR_H

#include "support.h"

/* Encodes, in shortest form and in the order given:
 *   12  -3  null  'text'  <hex bytes>  [1, 2]  {1: 2}  #hex, which is copied as it is */
ace_bytes encode(const char *notation);
#define cbor(...) encode(format(__VA_ARGS__))

/* The reader takes definite lengths only. Items are whole encodings. */

/* The value under `key`, or no bytes. */
ace_bytes field(ace_bytes map, int key);

/* An element of an array, which may be tagged. */
ace_bytes element(ace_bytes array, uint32_t index);

/* What a string holds. */
ace_bytes content(ace_bytes string);

#endif
