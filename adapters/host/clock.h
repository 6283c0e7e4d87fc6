#ifndef ADAPTERS_HOST_CLOCK_H
#define ADAPTERS_HOST_CLOCK_H

#include <stdint.h>

/* For timeouts and deadlines. */
int64_t monotonic_ms(void);

/* For the core: seconds since 1970. */
int64_t unix_seconds(void);

#endif
