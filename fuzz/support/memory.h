/* Memory that lasts for one input. Each piece is a heap block of its exact size, so that ASan
 * sees any access beyond it. */
#ifndef FUZZ_SUPPORT_MEMORY_H
#define FUZZ_SUPPORT_MEMORY_H

#include <stddef.h>

#include "acecore/base.h"

/* Zeroed. */
void *reserve(size_t size);
/* Needs no initialising, as does `room`. Under MemorySanitizer it counts as having none. */
void *unset(size_t size);
void release_all(void);

ace_buffer room(uint32_t size);
ace_bytes written(ace_buffer out, uint32_t size);
ace_bytes copy(ace_bytes bytes);
ace_bytes join(ace_bytes first, ace_bytes second);
ace_bytes text(const char *string);
/* The bytes with a terminator. */
char *string_of(ace_bytes bytes);
bool same(ace_bytes a, ace_bytes b);

#endif
