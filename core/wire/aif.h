/* Generated from spec/aif.cddl by `make generate`. Do not edit. */
#ifndef ACE_WIRE_AIF_H
#define ACE_WIRE_AIF_H

#include "cbor/item.h"
#include "wire/aif_keys.h"

#ifdef ACE_LOGIC
#include "wire/aif.acsl"
#endif

typedef struct {
    bool valid; /* it decoded; as a field, it is present */
    ace_item path;
    ace_item methods;
} ace_aif_entry;

/*@ predicate ReadableAifEntry(ace_aif_entry v) =
      Readable(v.path.bytes) &&
      Readable(v.methods.bytes);

    predicate HoldsAifEntry(ace_aif_entry v, uint8_t *b, integer n) =
      Field(v.path, b, n, ACE_AIF_ENTRY_PATH) &&
      Field(v.methods, b, n, ACE_AIF_ENTRY_METHODS);

    predicate EncodableAifEntry(ace_aif_entry v, ace_buffer out) =
      Apart(v.path.bytes, out) &&
      Apart(v.methods.bytes, out);
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures ReadableAifEntry(\result);
    ensures accepts: \result.valid != 0 <==> IsAifEntry(in.data, in.size);
    ensures fields:  \result.valid != 0 ==> in.size > 0 && HoldsAifEntry(\result, in.data, in.size);
*/
ACE_APART ace_aif_entry ace_aif_entry_decode(ace_bytes in);

/*@ requires ReadableAifEntry(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: EncodableAifEntry(value, out) ==>
      Wrote{Pre, Post}(out, at, \result, \old(ENCODED_AIF_ENTRY(value)));
*/
ACE_HOT uint32_t ace_aif_entry_encode(uint32_t at, ace_aif_entry value, ace_buffer out);

#endif
