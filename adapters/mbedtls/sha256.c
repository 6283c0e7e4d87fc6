#include "digest.h"

bool ace_port_sha256(ace_bytes input, uint8_t *digest)
{
    return hash_pieces(input, NULL, 0, digest);
}
