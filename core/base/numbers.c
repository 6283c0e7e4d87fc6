#include "base/numbers.h"

#include "base/bytes.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#endif

uint64_t ace_big_endian(ace_bytes bytes)
{
    uint64_t value = 0;
    /*@ loop invariant i <= bytes.size && value < Limit(i);
        loop invariant value == BigEndian(bytes.data, i);
        loop assigns i, value;
        loop variant bytes.size - i;
    */
    for (uint32_t i = 0; i < bytes.size; i++)
        value = value * 256 + bytes.data[i];
    return value;
}

/*@ logic integer Above(integer n, integer size) =
      size == 0 ? n : size == 1 ? n / 0x100 : size == 2 ? n / 0x10000 : size == 3 ? n / 0x1000000 :
      size == 4 ? n / 0x100000000 : size == 5 ? n / 0x10000000000 : size == 6 ? n / 0x1000000000000 :
      size == 7 ? n / 0x100000000000000 : 0;
*/

uint32_t ace_width(uint64_t value)
{
    uint32_t size = 0;
    /*@ loop invariant size <= 8 && value == Above(\at(value, Pre), size);
        loop invariant size > 0 ==> \at(value, Pre) >= Limit(size - 1);
        loop assigns size, value;
        loop variant 8 - size;
    */
    for (; size < 8 && value > 0; size++)
        value /= 256;
    return size;
}

uint64_t ace_pack(ace_bytes id)
{
    //@ ghost big_endian(id.data, id.size);
    return ace_big_endian(id) * 8 + id.size;
}

ace_bytes ace_unpack(uint64_t packed, uint8_t *room)
{
    uint32_t size = (uint32_t)(packed % 8);
    (void)ace_put_number(0, packed / 8, size, ace_room(room, size));
    return ace_view(room, size);
}

int64_t ace_signed(uint64_t bits)
{
    return bits > INT64_MAX ? -1 - (int64_t)(UINT64_MAX - bits) : (int64_t)bits;
}

uint64_t ace_unsigned(int64_t bits)
{
    return bits < 0 ? UINT64_MAX - (uint64_t)(-1 - bits) : (uint64_t)bits;
}

int64_t ace_later(int64_t time, uint64_t seconds)
{
    int64_t span = seconds > INT64_MAX ? INT64_MAX : (int64_t)seconds;
    return time > INT64_MAX - span ? INT64_MAX : time + span;
}

typedef struct {
    uint32_t quotient, rest;
} thousands;

/*@ assigns \nothing;
    ensures number == \result.quotient * 1000 + \result.rest && \result.rest < 1000;
*/
static thousands in_thousands(uint32_t number)
{
    thousands split = {number / 1000, number % 1000};
    return split;
}

typedef struct {
    uint32_t high, middle, low;
} long_digits;

/*@ assigns \nothing;
    ensures number == \result.high * 0x100000000 + \result.middle * 0x10000 + \result.low;
    ensures \result.middle < 0x10000 && \result.low < 0x10000;
*/
static long_digits digits_of(uint64_t number)
{
    uint32_t rest = (uint32_t)(number % 0x100000000);
    long_digits digits = {(uint32_t)(number / 0x100000000), rest / 0x10000, rest % 0x10000};
    return digits;
}

/* Long division in steps of 16 bits, so that a 32-bit processor needs no library routine. */
uint64_t ace_thousandth(uint64_t number)
{
    long_digits digits = digits_of(number);
    thousands high = in_thousands(digits.high);
    thousands middle = in_thousands(high.rest * 0x10000 + digits.middle);
    thousands low = in_thousands(middle.rest * 0x10000 + digits.low);
    uint64_t quotient =
        (uint64_t)high.quotient * 0x100000000 + (uint64_t)middle.quotient * 0x10000 + low.quotient;
    //@ assert number == quotient * 1000 + low.rest;
    return quotient;
}
