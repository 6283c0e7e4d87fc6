/* Putting a hash in the room for revoked tokens (RFC 9770 section 11.1). */
#include "rs/hashes.h"

#include "rs/revoked.h"

/* The entry at `last` goes. */
/*@ requires \valid(list + (0 .. last)) && first <= last && 0 < fingerprint <= ACE_MAX_FINGERPRINT;
    assigns list[first .. last];
    ensures FingerprintAt(list, first) == fingerprint;
    ensures \forall integer j; first <= j < last ==> FingerprintAt(list, j + 1) == FingerprintAt{Pre}(list, j);
    ensures \forall integer j; j < first || j > last ==> FingerprintAt(list, j) == FingerprintAt{Pre}(list, j);
*/
static void put_first(ace_revoked *list, uint32_t first, uint32_t last, int64_t fingerprint)
{
    /*@ loop invariant first <= i <= last;
        loop invariant \forall integer j; j <= i || j > last ==>
          list[j].high == \at(list[j].high, Pre) && list[j].low == \at(list[j].low, Pre);
        loop invariant \forall integer j; i <= j < last ==>
          list[j + 1].high == \at(list[j].high, Pre) && list[j + 1].low == \at(list[j].low, Pre);
        loop assigns i, list[first .. last];
        loop variant i;
    */
    for (uint32_t i = last; i > first; i--) {
        list[i].high = list[i - 1].high;
        list[i].low = list[i - 1].low;
    }
    list[first].high = (int32_t)(fingerprint / 0x40000000);
    list[first].low = (int32_t)(fingerprint % 0x40000000);
}

/*@ requires \valid(list);
    assigns list[0].low;
    ensures \forall integer j; FingerprintAt(list, j) == FingerprintAt{Pre}(list, j);
    ensures overflowed != 0 ==> !(0 <= list[0].low < ACE_OVERFLOW_BIT);
*/
static void set_overflow(ace_revoked *list, bool overflowed)
{
    int32_t low = list[0].low >= ACE_OVERFLOW_BIT ? list[0].low - ACE_OVERFLOW_BIT : list[0].low;
    list[0].low = overflowed && low >= 0 ? low + ACE_OVERFLOW_BIT : low;
}

/* The entry whose place a hash takes: its own if it is there, else the last. */
/*@ requires bucket.size > 0 && bucket.start + bucket.size <= UINT32_MAX;
    requires \valid_read(list + (0 .. bucket.start + bucket.size - 1)) && fingerprint > 0;
    assigns \nothing;
    ensures bucket.start <= \result < bucket.start + bucket.size;
    ensures FingerprintAt(list, \result) == fingerprint || \result == bucket.start + bucket.size - 1;
*/
static uint32_t place_for(const ace_revoked *list, ace_bucket bucket, int64_t fingerprint)
{
    uint32_t found = ace_bucket_find(list, bucket, fingerprint);
    return found < bucket.start + bucket.size ? found : found - 1;
}

/* Each entry is still in its bucket, at most one further back, but for one that has given way. */
/*@ predicate Moved{A,B}(ace_revoked *list, integer from, integer size, integer displaced) =
      \forall integer j; FingerprintAt{A}(list, j) > 0 ==>
        FingerprintAt{B}(list, j) == FingerprintAt{A}(list, j) ||
        (from <= j < from + size &&
         (FingerprintAt{B}(list, from) == FingerprintAt{A}(list, j) ||
          (j + 1 < from + size ? FingerprintAt{B}(list, j + 1) == FingerprintAt{A}(list, j) : displaced != 0)));
*/

/* True if another hash gave way. */
/*@ requires bucket.size > 0 && bucket.start + bucket.size <= UINT32_MAX && 0 < fingerprint <= ACE_MAX_FINGERPRINT;
    requires \valid(list + (0 .. bucket.start + bucket.size - 1));
    assigns list[0 .. bucket.start + bucket.size - 1];
    ensures FingerprintAt(list, bucket.start) == fingerprint && Moved{Pre, Post}(list, bucket.start, bucket.size, \result);
    ensures overflowed != 0 || \result != 0 ==> !(0 <= list[0].low < ACE_OVERFLOW_BIT);
*/
static bool insert(ace_revoked *list, ace_bucket bucket, int64_t fingerprint, bool overflowed)
{
    uint32_t last = place_for(list, bucket, fingerprint);
    int64_t leaving = ace_fingerprint_at(list, last);
    bool displaces = leaving > 0 && leaving != fingerprint;
    put_first(list, bucket.start, last, fingerprint);
    set_overflow(list, overflowed || displaces);
    return displaces;
}

/* Any two buckets are the same or lie apart. */
/*@ requires \valid_read(config);
    assigns \nothing;
    ensures \result.start == BucketStart(config, fingerprint % 0x80000000) && \result.size == BucketSize(config);
    ensures \result.start + \result.size <= config->revoked_count;
    ensures \forall integer half; \let start = BucketStart(config, half); start == \result.start ||
      start + \result.size <= \result.start || \result.start + \result.size <= start;
*/
static ace_bucket bucket_for(const ace_rs_config *config, uint64_t fingerprint)
{
    return ace_bucket_of(config, (uint32_t)(fingerprint % 0x80000000));
}

bool ace_rs_keep_hash(const ace_rs *rs, int64_t listed)
{
    ace_revoked *list = rs->config->revoked;
    ace_bucket bucket = bucket_for(rs->config, (uint64_t)listed);
    bool displaced = insert(list, bucket, listed, ace_room_overflowed(rs));
    /*@ assert \forall integer half, latest, other; \let start = BucketStart(rs->config, half);
          latest < bucket.size && Listed{Pre}(list, start, latest, other) ==>
          Listed(list, start, latest + 1, other); */
    /*@ assert \forall integer half, other; \let start = BucketStart(rs->config, half);
          displaced == 0 && Listed{Pre}(list, start, bucket.size, other) ==>
          Listed(list, start, bucket.size, other); */
    /*@ assert \forall integer other; Matches(other, listed) ==>
          Listed(list, bucket.start, 1, other) && Listed(list, bucket.start, bucket.size, other); */
    return displaced;
}

uint32_t ace_rs_room_for(const ace_rs *rs, ace_bytes hash)
{
    int64_t fingerprint = ace_fingerprint_of_hash(hash);
    ace_bucket bucket = bucket_for(rs->config, (uint64_t)fingerprint);
    if (fingerprint == 0 || bucket.size == 0)
        return fingerprint == 0 ? ACE_HASH_FITS : ACE_HASH_DISPLACES;
    int64_t leaving = ace_fingerprint_at(rs->config->revoked,
                                         place_for(rs->config->revoked, bucket, fingerprint));
    return leaving == fingerprint ? ACE_HASH_KNOWN
           : leaving > 0          ? ACE_HASH_DISPLACES
                                  : ACE_HASH_FITS;
}

bool ace_rs_has_overflowed(const ace_rs *rs)
{
    return ace_room_overflowed(rs);
}

void ace_rs_list_read(ace_rs *rs, uint32_t count)
{
    if (ace_room_overflowed(rs) && count <= ace_bucket_of(rs->config, 0).size)
        set_overflow(rs->config->revoked, false);
}
