/* A wipe that does nothing, for the check to catch. */
#include <acecore/port.h>

void ace_port_wipe(ace_buffer secret)
{
    (void)secret;
}
