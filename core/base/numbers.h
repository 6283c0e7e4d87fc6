/* Big-endian numbers, IDs packed into numbers, and time. */
#ifndef ACE_BASE_NUMBERS_H
#define ACE_BASE_NUMBERS_H

#include "base/parts.h"

/*@ logic integer Limit(integer size) =
      size == 0 ? 1 : size == 1 ? 0x100 : size == 2 ? 0x10000 : size == 3 ? 0x1000000 :
      size == 4 ? 0x100000000 : size == 5 ? 0x10000000000 : size == 6 ? 0x1000000000000 :
      size == 7 ? 0x100000000000000 : 0x10000000000000000;
*/

/*@ requires Readable(bytes) && bytes.size <= 8;
    assigns \nothing;
    ensures \result == BigEndian(bytes.data, bytes.size) && \result < Limit(bytes.size);
*/
ACE_HOT uint64_t ace_big_endian(ace_bytes bytes);

/* How many bytes `value` needs; none for zero. */
/*@ assigns \nothing;
    ensures \result <= 8 && value < Limit(\result) && (\result > 0 ==> value >= Limit(\result - 1));
*/
uint32_t ace_width(uint64_t value);

/*@ requires Readable(id) && id.size <= ACE_MAX_ID;
    assigns \nothing;
    ensures \result == Packed(id.data, id.size) && \result % 8 == id.size;
    ensures id.size == 0 ==> \result == 0;
    ensures Unpacked(\result) == Octets(id) && NumberIn(\result) == Numeral(Octets(id)) < Limit(id.size);
*/
ACE_HOT uint64_t ace_pack(ace_bytes id);

/*@ requires \valid(room + (0 .. packed % 8 - 1));
    assigns room[0 .. packed % 8 - 1];
    ensures \result.data == room && \result.size == packed % 8 <= ACE_MAX_ID && Readable(\result);
    ensures Octets(\result) == Unpacked(packed);
*/
ACE_HOT ace_bytes ace_unpack(uint64_t packed, uint8_t *room);

/* The same 64 bits in the other type, with no implementation-defined conversion. */
/*@ assigns \nothing;
    ensures Unsigned(\result) == bits;
*/
int64_t ace_signed(uint64_t bits);

/*@ assigns \nothing;
    ensures \result == Unsigned(bits);
*/
uint64_t ace_unsigned(int64_t bits);

/*@ assigns \nothing;
    ensures \result == number / 1000;
*/
uint64_t ace_thousandth(uint64_t number);

/* `seconds` after `time`, or the end of time. */
/*@ assigns \nothing;
    ensures \result == \min(time + \min(seconds, INT64_MAX), INT64_MAX);
*/
int64_t ace_later(int64_t time, uint64_t seconds);

#endif
