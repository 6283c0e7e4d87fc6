/* Option helpers that only the core needs. */
#ifndef ACE_COAP_OPTIONS_H
#define ACE_COAP_OPTIONS_H

#include <acecore/coap.h>

#include "base/parts.h"

#define ACE_PAYLOAD_MARKER 0xFFu

/* The nibbles that say how a delta or a length is extended (RFC 7252 section 3.1). */
enum { ACE_ONE_BYTE = 13, ACE_TWO_BYTES = 14, ACE_TWO_BYTE_BASE = 269, ACE_MAX_OPTION = 65535 };

/* As ace_option_next, after an option with this end and number. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.value);
    ensures progress: \result.found != 0 ==> end < \result.end <= options.size;
    ensures \result.found != 0 ? \result.number <= 65535 && LiesIn(\result.value, options.data, options.size) :
      \result.value.size == 0 && \result.number == 0;
    ensures option:   number <= 65535 ==> OptionAt(\result, Octets(options), end, number);
*/
ACE_HOT ace_option ace_option_after(ace_bytes options, uint32_t end, uint32_t number);

/* As ace_option_put; it returns the position. */
/*@ requires Readable(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Apart(value, out) ==>
      Appended{Pre, Post}(out, at.size, \result, Join(HeadFor(number - at.number, value.size), Octets{Pre}(value)));
    ensures \result != ACE_FULL ==> at.number <= number <= 65535;
*/
ACE_HOT uint32_t ace_option_write(ace_cursor at, uint32_t number, ace_bytes value, ace_buffer out);

/* Which options to copy. ACE_OUTER and ACE_INNER are OSCORE's (RFC 8613 section 4.1); a
 * response's inner Observe is empty. ACE_TARGET names a resource and says nothing else. */
enum { ACE_ALL_OPTIONS, ACE_OUTER, ACE_INNER, ACE_INNER_RESPONSE, ACE_TARGET };

/* Copies a selection of options to position `at`, adding `extra` if it is found. */
/*@ requires Readable(options) && Readable(extra.value) && Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
ACE_HOT uint32_t ace_options_copy(uint32_t at, ace_bytes options, uint32_t selection,
                                  ace_option extra, ace_buffer out);

/* Which options these are: those around a protected request, or a request's own. */
enum { ACE_AROUND, ACE_OWN, ACE_OWN_WITH_BLOCKS };

/* ACE_OK if a server may go on with a request that has these options (RFC 7252 section 5.4). */
/*@ requires Readable(options);
    assigns \nothing;
    ensures \result == OptionsVerdict(Octets(options), 0, 0, which == ACE_AROUND, which == ACE_OWN_WITH_BLOCKS);
*/
ace_status ace_options_check(ace_bytes options, uint32_t which);

/* Joins the Uri-Path options as "/a/b". The result is empty, and so names no resource, if it does
 * not fit or a segment holds a slash. */
/*@ requires Readable(options) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
    ensures \result.data == out.data && \result.size <= out.size;
    ensures path: Apart(options, out) && \result.size > 0 ==> IsPathOf(Octets(\result), \old(Octets(options)));
*/
ace_bytes ace_options_path(ace_bytes options, ace_buffer out);

#endif
