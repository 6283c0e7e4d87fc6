/* Comparing, copying and writing bytes. Writers take a position and return the next; once
 * something does not fit they return ACE_FULL, so a run of writes needs one check at its end. */
#ifndef ACE_BASE_BYTES_H
#define ACE_BASE_BYTES_H

#include "base/parts.h"

/*@ assigns \nothing;
    ensures \result.data == data && \result.size == size;
*/
ACE_INLINE ace_bytes ace_view(const uint8_t *data, uint32_t size);

/*@ assigns \nothing;
    ensures \result.data == data && \result.size == size;
*/
ACE_INLINE ace_buffer ace_room(uint8_t *data, uint32_t size);

/*@ requires Readable(bytes) && from + size <= bytes.size;
    assigns \nothing;
    ensures \result.data == bytes.data + from && \result.size == size && Readable(\result);
    ensures Octets(\result) == Slice(Octets(bytes), from, from + size);
*/
ACE_INLINE ace_bytes ace_subview(ace_bytes bytes, uint32_t from, uint32_t size);

/* The bytes before a writer's position, or none if it is ACE_FULL. */
/*@ requires Writable(out) && Within(at, out);
    assigns \nothing;
    ensures Readable(\result) && \result.data == out.data;
    ensures \result.size == (at == ACE_FULL ? 0 : at);
*/
ace_bytes ace_written(uint32_t at, ace_buffer out);

/*@ assigns \nothing;
    ensures at == ACE_FULL ==> \result.status == ACE_NO_ROOM && \result.size == 0;
    ensures at != ACE_FULL ==> \result.status == ACE_OK && \result.size == at;
*/
ace_result ace_finish(uint32_t at);

/* Not for secrets: it stops at the first difference. */
/*@ requires Readable(a) && Readable(b);
    assigns \nothing;
    ensures \result != 0 <==> Same(a.data, a.size, b.data, b.size);
*/
ACE_HOT bool ace_same(ace_bytes a, ace_bytes b);

/*@ requires Readable(from) && \valid(to + (0 .. from.size - 1));
    assigns to[0 .. from.size - 1];
    ensures \separated(to + (0 .. from.size - 1), from.data + (0 .. from.size - 1)) ==>
      \forall integer i; 0 <= i < from.size ==> to[i] == \old(from.data[i]);
    ensures \separated(to + (0 .. from.size - 1), from.data + (0 .. from.size - 1)) ==>
      Part(to, 0, from.size) == \old(Octets(from));
*/
ACE_HOT void ace_copy(ace_bytes from, uint8_t *to);

/*@ requires Readable(bytes) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result == Fitted(at + bytes.size, out);
    ensures encoding: Apart(bytes, out) ==> Wrote{Pre, Post}(out, at, \result, \old(Octets(bytes)));
*/
ACE_HOT uint32_t ace_put(uint32_t at, ace_bytes bytes, ace_buffer out);

/* Writes the low byte of `value`. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result != ACE_FULL ==> out.data[at] == value % 256;
    ensures encoding: Wrote{Pre, Post}(out, at, \result, Octet(value % 256));
*/
ACE_HOT uint32_t ace_put_byte(uint32_t at, uint32_t value, ace_buffer out);

/* Writes the `size` low bytes of `value`, the most significant first. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Wrote{Pre, Post}(out, at, \result, Digits(value, size));
*/
ACE_HOT uint32_t ace_put_number(uint32_t at, uint64_t value, uint32_t size, ace_buffer out);

#endif
