#include <acecore/json_salt.h>

#include "base/bytes.h"

/* RFC 4648 section 4. */
/*@ requires digit < 64;
    assigns \nothing;
*/
static uint32_t base64(uint32_t digit)
{
    if (digit < 52)
        return digit < 26 ? 'A' + digit : 'a' + digit - 26;
    return digit < 62 ? '0' + digit - 52 : digit == 62 ? '+' : '/';
}

/* Byte `i` of the part with its size in front; zero outside it. */
/*@ requires Readable(part) && part.size <= 255;
    assigns \nothing;
    ensures \result <= 255;
*/
static uint32_t part_byte(ace_bytes part, uint32_t i)
{
    return i == 0 ? part.size : i <= part.size ? part.data[i - 1] : 0;
}

/*@ requires Readable(a) && Readable(b) && Readable(c);
    requires a.size <= 255 && b.size <= 255 && c.size <= 255;
    assigns \nothing;
    ensures \result <= 255;
*/
static uint32_t joined_byte(ace_bytes a, ace_bytes b, ace_bytes c, uint32_t i)
{
    if (i <= a.size)
        return part_byte(a, i);
    i -= a.size + 1;
    return i <= b.size ? part_byte(b, i) : part_byte(c, i - b.size - 1);
}

ace_result ace_master_salt_json(ace_bytes salt, ace_bytes nonce1, ace_bytes nonce2, ace_buffer out)
{
    if (salt.size > 255 || nonce1.size > 255 || nonce2.size > 255) {
        ace_result refused = {ACE_TOO_LARGE, 0};
        return refused;
    }
    uint32_t size = 3 + salt.size + nonce1.size + nonce2.size;
    uint32_t at = 0;
    /*@ loop invariant i <= size + 2 && Within(at, out);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant size + 2 - i;
    */
    for (uint32_t i = 0; i < size; i += 3) {
        uint32_t high = joined_byte(salt, nonce1, nonce2, i);
        uint32_t middle = joined_byte(salt, nonce1, nonce2, i + 1);
        uint32_t low = joined_byte(salt, nonce1, nonce2, i + 2);
        at = ace_put_byte(at, base64(high / 4), out);
        at = ace_put_byte(at, base64(high % 4 * 16 + middle / 16), out);
        at = ace_put_byte(at, i + 1 < size ? base64(middle % 16 * 4 + low / 64) : '=', out);
        at = ace_put_byte(at, i + 2 < size ? base64(low % 64) : '=', out);
    }
    return ace_finish(at);
}
