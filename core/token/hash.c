#include "token/hash.h"

#include <acecore/port.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "wire/revocation_keys.h"

#define MAX_TEXT ((ACE_MAX_TOKEN * 4 + 2) / 3)

/* Digit `i` of the token in base64url (RFC 4648 section 5). */
/*@ requires Readable(token) && i <= MAX_TEXT;
    assigns \nothing;
*/
static uint8_t digit_at(ace_bytes token, uint32_t i)
{
    uint32_t at = i * 3 / 4;
    uint32_t high = at < token.size ? token.data[at] : 0;
    uint32_t low = at + 1 < token.size ? token.data[at + 1] : 0;
    uint32_t pair = high * 256 + low;
    uint32_t shifted = i % 4 == 0   ? pair / 1024
                       : i % 4 == 1 ? pair / 16
                       : i % 4 == 2 ? pair / 64
                                    : pair / 256;
    uint32_t digit = shifted % 64;
    if (digit < 52)
        return (uint8_t)(digit < 26 ? 'A' + digit : 'a' + digit - 26);
    return (uint8_t)(digit < 62 ? '0' + digit - 52 : digit == 62 ? '-' : '_');
}

ace_status ace_token_hash(ace_bytes token, uint8_t *hash)
{
    if (token.size > ACE_MAX_TOKEN)
        return ACE_TOO_LARGE;
    uint8_t text[MAX_TEXT];
    uint32_t size = (token.size * 4 + 2) / 3;
    /*@ loop invariant i <= size;
        loop assigns i, text[0 .. MAX_TEXT - 1];
        loop variant size - i;
    */
    for (uint32_t i = 0; i < size; i++)
        text[i] = digit_at(token, i);
    hash[0] = ACE_HASH_SHA_256;
    return ace_port_sha256(ace_view(text, size), hash + 1) ? ACE_OK : ACE_PORT_FAILED;
}

int64_t ace_tag_of_hash(ace_bytes hash)
{
    if (hash.size != ACE_TOKEN_HASH_SIZE || hash.data[0] != ACE_HASH_SHA_256)
        return 0;
    return (int64_t)ace_big_endian(ace_view(hash.data + 1, 7)) + 1;
}

int64_t ace_tag_of_token(ace_bytes token)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    if (ace_token_hash(token, hash) != ACE_OK)
        return 0;
    return ace_tag_of_hash(ace_view(hash, ACE_TOKEN_HASH_SIZE));
}
