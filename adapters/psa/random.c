#include "keys.h"

bool ace_port_random(ace_buffer out)
{
    return psa_crypto_init() == PSA_SUCCESS &&
           psa_generate_random(out.data, out.size) == PSA_SUCCESS;
}
