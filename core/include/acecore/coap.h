/* CoAP messages (RFC 7252 section 3), read in place. */
#ifndef ACECORE_COAP_H
#define ACECORE_COAP_H

#include "base.h"

enum { ACE_CON, ACE_NON, ACE_ACK, ACE_RST };

enum {
    ACE_OPTION_URI_HOST = 3,
    ACE_OPTION_ETAG = 4,
    ACE_OPTION_OBSERVE = 6,
    ACE_OPTION_URI_PORT = 7,
    ACE_OPTION_OSCORE = 9,
    ACE_OPTION_URI_PATH = 11,
    ACE_OPTION_CONTENT_FORMAT = 12,
    ACE_OPTION_MAX_AGE = 14,
    ACE_OPTION_URI_QUERY = 15,
    ACE_OPTION_HOP_LIMIT = 16,
    ACE_OPTION_ACCEPT = 17,
    ACE_OPTION_BLOCK2 = 23,
    ACE_OPTION_BLOCK1 = 27,
    ACE_OPTION_SIZE2 = 28,
    ACE_OPTION_PROXY_URI = 35,
    ACE_OPTION_PROXY_SCHEME = 39,
    ACE_OPTION_SIZE1 = 60,
    ACE_OPTION_ECHO = 252
};

enum {
    ACE_FORMAT_TEXT = 0,
    ACE_FORMAT_ACE = 19,
    ACE_FORMAT_LINKS = 40,
    ACE_FORMAT_OCTETS = 42,
    ACE_FORMAT_CWT = 61,
    ACE_FORMAT_PROBLEM = 257,
    ACE_FORMAT_TRL = 262
};

typedef struct {
    uint32_t type;
    uint32_t code;
    uint32_t id;
    ace_bytes token;
    ace_bytes options; /* as encoded, without the payload marker */
    ace_bytes payload;
} ace_message;

typedef struct {
    ace_status status;
    ace_message message;
} ace_parsed;

/* One option, and the place to go on reading from. */
typedef struct {
    bool found;
    uint32_t number;
    ace_bytes value;
    uint32_t end;
} ace_option;

/* The end of the options written so far; start from zero. Once an option did not fit or came out
 * of order, `size` stays ACE_FULL. */
typedef struct {
    uint32_t size;
    uint32_t number;
} ace_cursor;

/*@ predicate ReadableMessage(ace_message m) =
      Readable(m.token) && Readable(m.options) && Readable(m.payload);
*/

/* Parses a datagram, into which the message then points. A malformed one is ACE_BAD_MESSAGE. */
/*@ requires Readable(datagram);
    assigns \nothing;
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_coap_read(ace_bytes datagram);

/* Writes a message whose options are already encoded. */
/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_coap_write(ace_message message, ace_buffer out) ACE_CHECK_IF_STRICT;

/* The option after `previous`; a zeroed `previous` gives the first. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.value);
    ensures progress: \result.found != 0 ==> previous.end < \result.end <= options.size;
*/
ace_option ace_option_next(ace_bytes options, ace_option previous);

/* The first option with this number. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.value);
*/
ace_option ace_option_find(ace_bytes options, uint32_t number);

/* The value of a numeric option, or -1 if it is absent or longer than four bytes. */
/*@ requires Readable(options);
    assigns \nothing;
*/
int64_t ace_option_uint(ace_bytes options, uint32_t number);

/* Appends one option. Numbers must not go down. */
/*@ requires Readable(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
ace_cursor ace_option_put(ace_cursor at, uint32_t number, ace_bytes value, ace_buffer out);

/* Appends an option whose value is an unsigned integer, in its shortest form. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
ace_cursor ace_option_put_uint(ace_cursor at, uint32_t number, uint32_t value, ace_buffer out);

/* Writes "/a/b" as one Uri-Path option for each segment. */
/*@ requires Readable(path) && Writable(out) && Within(at.size, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
ace_cursor ace_option_put_path(ace_cursor at, ace_bytes path, ace_buffer out);

#endif
