#include "bench/common/basics.h"

#include <stdio.h>
#include <stdlib.h>

void require(bool holds, const char *what)
{
    if (holds)
        return;
    (void)fprintf(stderr, "expected, but not so: %s\n", what);
    exit(EXIT_FAILURE);
}
