#include "keys.h"

bool ace_port_random(ace_buffer out)
{
    ace_psa_lock();
    bool made =
        psa_crypto_init() == PSA_SUCCESS && psa_generate_random(out.data, out.size) == PSA_SUCCESS;
    ace_psa_unlock();
    return made;
}
