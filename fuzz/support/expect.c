#include "fuzz/support/expect.h"

#include <stdio.h>
#include <stdlib.h>

void broken(const char *claim, const char *condition, const char *file, int line)
{
    fprintf(stderr, "BROKEN %s: %s (%s:%d)\n", claim, condition, file, line);
    abort();
}
