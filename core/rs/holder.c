#include "rs/holder.h"

#include "base/bytes.h"
#include "base/numbers.h"

/* Up to seven bytes of the ID, from `at`, as a number. */
/*@ requires Readable(id);
    assigns \nothing;
    ensures 0 <= \result == Piece(id.data, id.size, at) < 0x100000000000000;
    ensures id.size <= at + 2 ==> \result < 0x10000;
*/
static int64_t piece(ace_bytes id, uint32_t at)
{
    if (at >= id.size)
        return 0;
    return (int64_t)ace_big_endian(ace_view(id.data + at, id.size - at < 7 ? id.size - at : 7));
}

/*@ requires Readable(id) && size <= ACE_MAX_MATERIAL_ID + 1 && authority < 5 * ACE_DTLS_REALM;
    requires id.size <= ACE_MAX_MATERIAL_ID;
    assigns \nothing;
    ensures \result.high == Piece(id.data, id.size, 0) && \result.middle == Piece(id.data, id.size, 7);
    ensures \result.low == (authority * 32 + size) * 0x10000 + Piece(id.data, id.size, 14);
    ensures 0 <= Piece(id.data, id.size, 14) < 0x10000;
*/
static ace_holder packed_name(uint64_t authority, ace_bytes id, uint32_t size)
{
    ace_holder holder = {piece(id, 0), piece(id, 7), piece(id, 14)};
    holder.low += ((int64_t)authority * 32 + size) * 0x10000;
    return holder;
}

bool ace_digest_kid(ace_bytes kid, uint8_t *digest)
{
    ace_key input = {kid, 0};
    return ace_port_extract(ace_view(kid.data, 0), input, digest);
}

/*@ requires Readable(id) && authority < 5 * ACE_DTLS_REALM;
    assigns \nothing;
    ensures NamesDigest(\result, authority);
*/
static ace_holder digest_name(uint64_t authority, ace_bytes id)
{
    uint8_t digest[ACE_PRK_SIZE];
    ace_holder failed = {0, 0, -1};
    if (!ace_digest_kid(id, digest))
        return failed;
    return packed_name(authority, ace_view(digest, ACE_MAX_MATERIAL_ID), ACE_MAX_MATERIAL_ID + 1);
}

ace_holder ace_holder_of(uint64_t authority, ace_bytes id)
{
    return id.size <= ACE_MAX_MATERIAL_ID ? packed_name(authority, id, id.size)
                                          : digest_name(authority, id);
}
