#include "token/holder.h"

#include "base/bytes.h"
#include "base/numbers.h"

/* Up to seven bytes of the ID, from `at`, as a number. */
/*@ requires Readable(id);
    assigns \nothing;
    ensures 0 <= \result == Piece(id.data, id.size, at) < 0x100000000000000;
*/
static int64_t piece(ace_bytes id, uint32_t at)
{
    if (at >= id.size)
        return 0;
    return (int64_t)ace_big_endian(ace_view(id.data + at, id.size - at < 7 ? id.size - at : 7));
}

ace_holder ace_holder_of(uint64_t authority, ace_bytes id)
{
    ace_holder holder = {piece(id, 0), piece(id, 7), piece(id, 14)};
    holder.low += ((int64_t)authority * 32 + id.size) * 0x10000;
    return holder;
}
