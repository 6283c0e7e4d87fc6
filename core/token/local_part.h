/* A resource's path as AIF spells it: a percent-encoded URI-local-part (RFC 9237 section 2.1). */
#ifndef ACE_TOKEN_LOCAL_PART_H
#define ACE_TOKEN_LOCAL_PART_H

#include "cbor/item.h"

#ifdef ACE_LOGIC
#include "local_part.acsl"
#endif

/*@ requires Readable(part) && Readable(path);
    assigns \nothing;
    ensures \result != 0 <==> NamesPath(part.data, part.size, path.data, path.size);
*/
bool ace_local_part_names(ace_bytes part, ace_bytes path);

/* Writes the part as a CBOR text string, or the path as it is if `as_written`. */
/*@ requires Readable(path) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures at == ACE_FULL ==> \result == ACE_FULL;
    ensures \result != ACE_FULL && Apart(path, out) ==> Part(out.data, 0, \result) ==
      Join(Part{Pre}(out.data, 0, at), String(ACE_TEXT, Spelling(Octets{Pre}(path), as_written != 0, path.size)));
*/
uint32_t ace_local_part_put(uint32_t at, ace_bytes path, bool as_written, ace_buffer out);

#endif
