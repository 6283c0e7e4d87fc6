/* What the port takes from the operating system and its C library. Randomness has no state that a fork
 * could copy. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif
#include "port.h"

#include <errno.h>
#include <string.h>
#include <sys/random.h>

bool ace_port_random(ace_buffer out)
{
    for (uint32_t at = 0; at < out.size;) {
        ssize_t got = getrandom(out.data + at, out.size - at, 0);
        if (got < 0 && errno != EINTR)
            return false;
        at += got > 0 ? (uint32_t)got : 0;
    }
    return true;
}

void ace_port_wipe(ace_buffer secret)
{
    if (secret.size > 0)
        explicit_bzero(secret.data, secret.size);
}
