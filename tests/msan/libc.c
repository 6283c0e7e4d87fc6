/* Where MemorySanitizer's own wrappers of the C library fall short. */
#include <sanitizer/msan_interface.h>
#include <stdio.h>
#include <unistd.h>

#include "wrap.h"

WRAP(int, getentropy, (void *out, size_t size))
{
    int error = REAL(getentropy)(out, size);
    if (error == 0)
        __msan_unpoison(out, size);
    return error;
}

/* Check is not instrumented, so the results that it packs for its runner look uninitialised. What a
 * test asserts is evaluated in the test's own code. */
WRAP(size_t, fwrite, (const void *items, size_t size, size_t count, FILE *file))
{
    __msan_unpoison(items, size * count);
    return REAL(fwrite)(items, size, count, file);
}
