/* Marks memory as uninitialised for MemorySanitizer. In any other build it does nothing. */
#ifndef TESTS_MSAN_POISON_H
#define TESTS_MSAN_POISON_H

#include <stddef.h>

#ifdef WITH_MSAN
#include <sanitizer/msan_interface.h>
#endif

static inline void *poisoned(void *memory, size_t size)
{
#ifdef WITH_MSAN
    __msan_poison(memory, size);
#else
    (void)size;
#endif
    return memory;
}

#endif
