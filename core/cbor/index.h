/* One pass over a map or array, which notes the value of each key that a schema knows. */
#ifndef ACE_CBOR_INDEX_H
#define ACE_CBOR_INDEX_H

#include "cbor/item.h"

/* One row of a schema: a key, and the kinds of value that it may have. */
typedef struct {
    int16_t key;
    int16_t kinds;
} ace_cbor_member;

/* What was found under one key. All is 0 if there is nothing. */
typedef struct {
    uint16_t at;
    uint16_t start; /* of its bytes, as in ace_item */
    uint16_t size;
    uint16_t kind;
    int64_t number;
} ace_span;

#define ACE_SPAN(s) (s).at, (s).start, (s).size, (s).kind, (s).number

/*@ predicate ValidMembers(ace_cbor_member *members, integer count) =
      (\forall integer i; 0 <= i < count ==> members[i].kinds >= 0) &&
      \forall integer i, j; 0 <= i < j < count ==> members[i].key != members[j].key;

    predicate Misplaced(uint8_t *b, integer n, integer p, integer kinds) =
      Kind(b,n,p) != ACE_ABSENT && !FitsAt(b, n, p, kinds);

    predicate AnyMisplaced(uint8_t *b, integer n, ace_cbor_member *members, integer count) =
      \exists integer k; 0 <= k < count && Misplaced(b, n, Under(b, n, members[k].key), members[k].kinds);
*/

/* Fills a zeroed span for each member, and returns the number of entries. That is -1 unless `in` is exactly
 * one map or array, as `kind` says, in which no member is repeated or of the wrong kind. */
/*@ requires Readable(in) && (kind == ACE_ARRAY || kind == ACE_MAP) && ValidMembers(members, count);
    requires \valid_read(members + (0 .. count - 1)) && \valid(spans + (0 .. count - 1));
    requires \forall integer k; 0 <= k < count ==>
      spans[k].at == 0 && spans[k].start == 0 && spans[k].size == 0 && spans[k].kind == 0 &&
      spans[k].number == 0;
    assigns spans[0 .. count - 1];
    ensures accepts: AnyMisplaced(in.data, in.size, members, count) ? \result == -1 :
      \result == Entries(in.data, in.size, kind);
    ensures filled:  Entries(in.data, in.size, kind) >= 0 ==> in.size > 0;
    ensures spans:   \forall integer k; 0 <= k < count ==> Spans(in.data, in.size, ACE_SPAN(spans[k]));
    ensures found:   Entries(in.data, in.size, kind) >= 0 ==> \forall integer k; 0 <= k < count ==>
      spans[k].at == Under(in.data, in.size, members[k].key);
*/
ACE_HOT int32_t ace_cbor_index(ace_bytes in, uint32_t kind, const ace_cbor_member *members,
                               uint32_t count, ace_span *spans);

#endif
