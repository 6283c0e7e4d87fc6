#include "rs/exi.h"

#include "base/bytes.h"
#include "base/numbers.h"

#define MAX_DIGITS 18u

/*@ logic integer TenTo(integer n) =
      n <= 0 ? 1 : n == 1 ? 10 : n == 2 ? 100 : n == 3 ? 1000 : n == 4 ? 10000 : n == 5 ? 100000 :
      n == 6 ? 1000000 : n == 7 ? 10000000 : n == 8 ? 100000000 : n == 9 ? 1000000000 :
      n == 10 ? 10000000000 : n == 11 ? 100000000000 : n == 12 ? 1000000000000 :
      n == 13 ? 10000000000000 : n == 14 ? 100000000000000 : n == 15 ? 1000000000000000 :
      n == 16 ? 10000000000000000 : n == 17 ? 100000000000000000 : 1000000000000000000;
*/

/*@ requires Readable(digits) && digits.size <= MAX_DIGITS;
    assigns \nothing;
    ensures -1 <= \result == Decimal(digits.data, digits.size) < INT64_MAX;
*/
static int64_t read_decimal(ace_bytes digits)
{
    int64_t value = 0;
    /*@ loop invariant i <= digits.size && -1 <= value < TenTo(i);
        loop invariant value == Decimal(digits.data, i);
        loop assigns i, value;
        loop variant digits.size - i;
    */
    for (uint32_t i = 0; i < digits.size; i++) {
        int64_t digit = (int64_t)digits.data[i] - '0';
        value = value < 0 || digit < 0 || digit > 9 ? -1 : value * 10 + digit;
    }
    return value;
}

int64_t ace_exi_number(bool decimal, ace_bytes cti, ace_bytes audience)
{
    if (cti.size <= audience.size || !ace_same(ace_view(cti.data, audience.size), audience))
        return 0;
    ace_bytes rest = ace_view(cti.data + audience.size, cti.size - audience.size);
    if (decimal)
        return ace_with(ACE_PART_CLOCKLESS) && rest.size <= MAX_DIGITS ? read_decimal(rest) + 1 : 0;
    if (rest.size > 8)
        return 0;
    uint64_t sequence = ace_big_endian(rest);
    return sequence < INT64_MAX ? (int64_t)sequence + 1 : 0;
}

int64_t ace_exi_number_among(bool decimal, ace_bytes cti, const ace_bytes *names, uint32_t count)
{
    /*@ loop invariant i <= count && NoneCounts(decimal, cti.data, cti.size, names, i);
        loop assigns i;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        int64_t number = ace_exi_number(decimal, cti, names[i]);
        if (number != 0)
            return number;
    }
    return 0;
}

int64_t ace_exi_end(const ace_rs *rs, int64_t number)
{
    if (!ace_with(ACE_PART_CLOCKLESS) || number <= 0 || (uint64_t)number <= rs->counters.expired)
        return INT64_MIN;
    int64_t end = INT64_MAX;
    /*@ loop invariant i <= rs->capacity && Capped(rs, number, end);
        loop invariant \forall integer j; 0 <= j < i && rs->slots[j].number >= number ==>
          end <= rs->slots[j].expires;
        loop assigns i, end;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (rs->slots[i].number >= number && rs->slots[i].expires < end) {
            end = rs->slots[i].expires;
            //@ assert TimesOut(rs->slots + i, number, end);
        }
    }
    return end;
}

bool ace_exi_left_behind(const ace_rs *rs, int64_t number)
{
    uint32_t window = rs->config->exi_window;
    return ace_with(ACE_PART_CLOCKLESS) && window > 0 &&
           (uint64_t)number + window <= rs->counters.durable;
}
