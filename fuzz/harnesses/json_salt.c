/* The Master Salt in its JSON form, against Mbed TLS's base64. The fields are its three parts. */
#include <mbedtls/base64.h>

#include "acecore/json_salt.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

static ace_bytes counted(ace_bytes part)
{
    return join(big_endian(part.size, 1), part);
}

HARNESS(json_salt)
{
    ace_bytes salt = take_field(&input), nonce1 = take_field(&input), nonce2 = take_field(&input);
    ace_buffer ours = room(1024), theirs = room(1025);
    ace_result result = ace_master_salt_json(salt, nonce1, nonce2, ours);
    EXPECT("salt", (result.status == ACE_OK) == ((salt.size | nonce1.size | nonce2.size) < 256));
    if (result.status != ACE_OK)
        return;
    ace_bytes parts = CAT(counted(salt), counted(nonce1), counted(nonce2));
    size_t size = 0;
    EXPECT("harness",
           !mbedtls_base64_encode(theirs.data, theirs.size, &size, parts.data, parts.size));
    EXPECT("salt", same(written(ours, result.size), written(theirs, (uint32_t)size)));
    EXPECT("salt",
           ace_master_salt_json(salt, nonce1, nonce2, room(result.size - 1)).status == ACE_NO_ROOM);
}
