/* The port's randomness, straight from the operating system, so that there is no state for a
 * fork to copy. A device replaces this file with its own generator. */
#include "port.h"

#include <sys/random.h>

enum { MOST_PER_CALL = 256 };

bool ace_port_random(ace_buffer out)
{
    while (out.size > 0) {
        uint32_t size = out.size < MOST_PER_CALL ? out.size : MOST_PER_CALL;
        if (getentropy(out.data, size) != 0)
            return false;
        out.data += size;
        out.size -= size;
    }
    return true;
}
