#include "port.h"

#include <mbedtls/platform_util.h>

void ace_port_wipe(ace_buffer secret)
{
    if (secret.size > 0)
        mbedtls_platform_zeroize(secret.data, secret.size);
}
