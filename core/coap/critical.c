/* Reads only the options' heads, so that its contract can speak of their bytes. */
#include <acecore/coap_critical.h>

/*@ requires nibble <= 15;
    assigns \nothing;
    ensures \result == ExtensionSize(nibble);
*/
static uint32_t bytes_after_nibble(uint32_t nibble)
{
    return nibble < 13 ? 0 : nibble - 12;
}

/*@ requires Readable(options) && nibble < 15 && at + ExtensionSize(nibble) <= options.size;
    assigns \nothing;
    ensures \result == Extended(options.data, at, nibble) && \result <= 65804;
*/
static uint32_t number_of_nibble(ace_bytes options, uint32_t at, uint32_t nibble)
{
    if (nibble < 13)
        return nibble;
    return nibble == 13 ? 13u + options.data[at]
                        : 269u + 256u * options.data[at] + options.data[at + 1];
}

/*@ assigns \nothing;
    ensures \result != 0 <==> KnownInResponse(number, is_outer);
*/
static bool is_known_in_response(uint32_t number, bool is_outer)
{
    return number <= UINT16_MAX &&
           (number % 2 == 0 || number == ACE_OPTION_BLOCK2 || number == ACE_OPTION_BLOCK1 ||
            (number == ACE_OPTION_OSCORE && is_outer));
}

bool ace_response_understood(ace_bytes options, bool is_outer)
{
    uint32_t number = 0;
    /*@ loop invariant number <= UINT16_MAX;
        loop invariant Understood(options, is_outer) <==>
          KnownFrom(options.data, options.size, at, number, is_outer);
        loop assigns at, number;
        loop variant options.size - at;
    */
    for (uint64_t at = 0; at < options.size;) {
        uint32_t delta = options.data[at] / 16u, length = options.data[at] % 16u;
        uint64_t length_at = at + 1 + bytes_after_nibble(delta);
        uint64_t value_at = length_at + bytes_after_nibble(length);
        if (delta == 15 || length == 15 || value_at > options.size)
            return false;
        number += number_of_nibble(options, (uint32_t)at + 1, delta);
        if (!is_known_in_response(number, is_outer))
            return false;
        at = value_at + number_of_nibble(options, (uint32_t)length_at, length);
    }
    return true;
}
