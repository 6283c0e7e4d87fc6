/* One CBOR value, as decoders give it and encoders take it. */
#ifndef ACE_CBOR_ITEM_H
#define ACE_CBOR_ITEM_H

#include "base/parts.h"

#define ACE_CBOR_MAX_INPUT 65534u
#define ACE_CBOR_REPEATED 65535u /* a position beyond any input */

/* From ACE_UINT to ACE_TAG, the major type plus one. */
enum {
    ACE_ABSENT,
    ACE_UINT,
    ACE_NINT,
    ACE_BYTES,
    ACE_TEXT,
    ACE_ARRAY,
    ACE_MAP,
    ACE_TAG,
    ACE_FLOAT, /* finite */
    ACE_BOOL,
    ACE_NULL,
    ACE_OTHER,
    ACE_BROKEN /* malformed, repeated, or not of a kind that the schema allows */
};

/* Sets of kinds are sums of these. */
#define ACE_KIND(kind) (1u << (kind))

typedef struct {
    uint32_t kind;
    ace_bytes bytes; /* a string's content, or else the whole encoding */
    int64_t number;  /* of an integer, a boolean, or a float without its fraction */
} ace_item;

#ifdef ACE_LOGIC
#include "fields.acsl"
#endif

/*@ assigns \nothing;
    ensures \result.kind == kind && \result.number == 0;
    ensures \result.bytes.data == bytes.data && \result.bytes.size == bytes.size;
*/
ACE_INLINE ace_item ace_item_of(uint32_t kind, ace_bytes bytes);

/* The same, but absent if there are no bytes. */
/*@ assigns \nothing;
    ensures \result.kind == (bytes.size == 0 ? ACE_ABSENT : kind) && \result.number == 0;
    ensures \result.bytes.data == bytes.data && \result.bytes.size == bytes.size;
*/
ACE_INLINE ace_item ace_item_if_any(uint32_t kind, ace_bytes bytes);

/*@ assigns \nothing;
    ensures \result.kind == (number < 0 ? ACE_NINT : ACE_UINT);
    ensures \result.number == number && \result.bytes.size == 0;
*/
ACE_INLINE ace_item ace_item_number(int64_t number);

#endif
