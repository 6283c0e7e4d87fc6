/* Writes CBOR in its shortest form (RFC 8949 section 4.2.1). Positions are as in base/bytes.h. */
#ifndef ACE_CBOR_WRITE_H
#define ACE_CBOR_WRITE_H

#include "base/bytes.h"
#include "cbor/item.h"

/*@ requires Writable(out) && ACE_UINT <= kind <= ACE_TAG;
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Wrote{Pre, Post}(out, at, \result, Head(kind, argument));
    ensures \result != ACE_FULL && argument < 24 ==> out.data[at] == (kind - 1) * 32 + argument;
*/
ACE_HOT uint32_t ace_cbor_put_head(uint32_t at, uint32_t kind, uint64_t argument, ace_buffer out);

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Wrote{Pre, Post}(out, at, \result, Int(number));
*/
ACE_HOT uint32_t ace_cbor_put_int(uint32_t at, int64_t number, ace_buffer out);

/*@ requires Readable(string) && Writable(out) && (kind == ACE_BYTES || kind == ACE_TEXT);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Apart(string, out) ==> Wrote{Pre, Post}(out, at, \result, String(kind, \old(Octets(string))));
    ensures at == ACE_FULL ==> \result == ACE_FULL;
*/
ACE_HOT uint32_t ace_cbor_put_string(uint32_t at, uint32_t kind, ace_bytes string, ace_buffer out);

/* An absent item fails. A float is written as the integer that it was read as. */
/*@ requires Readable(item.bytes) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: item.kind != ACE_ABSENT && Encodable(item, out) ==> Wrote{Pre, Post}(out, at, \result, \old(Item(item)));
    ensures item.kind == ACE_ABSENT || item.kind >= ACE_BROKEN ==> \result == ACE_FULL;
    ensures at == ACE_FULL ==> \result == ACE_FULL;
*/
ACE_HOT uint32_t ace_cbor_put(uint32_t at, ace_item item, ace_buffer out);

/* Writes a key, and counts it in the head at `map`, which must stay below 24 entries. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Entered{Pre, Post}(out, map, at, \result, 1, Int(key));
*/
ACE_HOT uint32_t ace_cbor_put_key(uint32_t at, uint32_t map, int32_t key, ace_buffer out);

/* Writes the key and the item, or nothing if the item is absent. */
/*@ requires Readable(item.bytes) && Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: \let value = Item{Pre}(item); Encodable(item, out) ==>
      Entered{Pre, Post}(out, map, at, \result, Present(value), Entry(key, value));
*/
uint32_t ace_cbor_put_entry(uint32_t at, uint32_t map, int32_t key, ace_item item, ace_buffer out);

/* The same for an item that is a string or absent. */
/*@ requires Readable(string) && Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: \let value = Encoded(kind, 0, Octets{Pre}(string));
      Apart(string, out) && kind \in {ACE_ABSENT, ACE_BYTES, ACE_TEXT} ==>
      Entered{Pre, Post}(out, map, at, \result, Present(value), Entry(key, value));
*/
uint32_t ace_cbor_put_string_entry(uint32_t at, uint32_t map, int32_t key, uint32_t kind,
                                   ace_bytes string, ace_buffer out);

#endif
