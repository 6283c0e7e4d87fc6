/* Reads only the options' heads, so that its contract can speak of their bytes. */
#include <acecore/coap_critical.h>

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#endif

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
    ensures \result == Extended(Octets(options), at, nibble) && \result <= 65804;
*/
static uint32_t number_of_nibble(ace_bytes options, uint64_t at, uint32_t nibble)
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

typedef struct {
    bool is_whole;
    uint32_t number;
    uint64_t end;
} option_head;

/*@ requires Readable(options) && at < options.size && number <= UINT16_MAX;
    assigns \nothing;
    ensures \result.is_whole != 0 <==> OptionHead(Octets(options), at);
    ensures \result.is_whole != 0 ==> \result.number == OptionNumber(Octets(options), at, number);
    ensures \result.is_whole != 0 ==> at < \result.end == OptionEnd(Octets(options), at);
*/
static option_head read_option_head(ace_bytes options, uint64_t at, uint32_t number)
{
    uint32_t delta = options.data[at] / 16u, length = options.data[at] % 16u;
    uint64_t length_at = at + 1 + bytes_after_nibble(delta);
    uint64_t value_at = length_at + bytes_after_nibble(length);
    option_head head = {delta < 15 && length < 15 && value_at <= options.size, 0, 0};
    if (head.is_whole) {
        head.number = number + number_of_nibble(options, at + 1, delta);
        head.end = value_at + number_of_nibble(options, length_at, length);
    }
    return head;
}

bool ace_response_understood(ace_bytes options, bool is_outer)
{
    uint32_t number = 0;
    /*@ loop invariant number <= UINT16_MAX;
        loop invariant Understood(options, is_outer) <==>
          KnownFrom(Octets(options), at, number, is_outer);
        loop assigns at, number;
        loop variant options.size - at;
    */
    for (uint64_t at = 0; at < options.size;) {
        option_head head = read_option_head(options, at, number);
        if (!head.is_whole || !is_known_in_response(head.number, is_outer))
            return false;
        at = head.end;
        number = head.number;
    }
    return true;
}
