/* A wipe that an optimiser may leave out, for the check to catch. */
#include <acecore/port.h>
#include <string.h>

void ace_port_wipe(ace_buffer secret)
{
    if (secret.size > 0)
        memset(secret.data, 0, secret.size);
}
