#ifndef ADAPTERS_HOST_CLOCK_H
#define ADAPTERS_HOST_CLOCK_H

#include <stdint.h>

/* For timeouts and deadlines. */
int64_t monotonic_ms(void);

/* For the core: seconds since 1970. */
int64_t unix_seconds(void);
int64_t unix_ms(void);

/* For a core with no clock: it only counts up, and goes on while the machine is suspended. */
int64_t uptime_ms(void);

int64_t earlier(int64_t a, int64_t b);

#endif
