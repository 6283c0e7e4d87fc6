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

#ifdef ACE_LOGIC
#include "coap.acsl"
#endif

/*@ predicate ReadableMessage(ace_message m) =
      Readable(m.token) && Readable(m.options) && Readable(m.payload);

    predicate BodyIn(ace_message m, uint8_t *b, integer n) = LiesIn(m.options, b, n) && LiesIn(m.payload, b, n);

    predicate HasBody(ace_message m, octets body) =
      Octets(m.options) == OptionsIn(body) && Octets(m.payload) == PayloadIn(body);

    predicate MessageOf(ace_message m, octets d) = m.type == TypeOf(d) && m.code == CodeOf(d) && m.id == IdOf(d) &&
      Octets(m.token) == TokenOf(d) && HasBody(m, BodyOf(d));

    // It is the option at `at` in o, which follows the one with `number`, exactly if there is one.
    predicate OptionAt(ace_option found, octets o, integer at, integer number) =
      (found.found != 0 <==> IsOption(o, at, number)) && (found.found != 0 ==>
        found.number == OptionNumber(o, at, number) && found.end == OptionEnd(o, at) &&
        Octets(found.value) == OptionValue(o, at) && found.value.size == OptionEnd(o, at) - ValueAt(o, at));
*/

/* Parses a datagram, into which the message then points. A malformed one is ACE_BAD_MESSAGE. */
/*@ requires Readable(datagram);
    assigns \nothing;
    ensures ReadableMessage(\result.message);
    ensures \result.status \in {ACE_OK, ACE_BAD_MESSAGE};
    ensures accepts: \result.status == ACE_OK <==> IsMessage(Octets(datagram));
    ensures fields:  \result.status == ACE_OK ==> MessageOf(\result.message, Octets(datagram)) &&
      BodyIn(\result.message, datagram.data, datagram.size);
*/
ace_parsed ace_coap_read(ace_bytes datagram);

/* Writes a message whose options are already encoded. */
/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures encoding: \result.status == ACE_OK && Apart(message.token, out) && Apart(message.options, out) &&
      Apart(message.payload, out) ==> Part(out.data, 0, \result.size) ==
      \old(Join(Join(HeaderFor(message.type, message.code, message.id, Octets(message.token)), Octets(message.options)),
                Marked(Octets(message.payload))));
*/
ace_result ace_coap_write(ace_message message, ace_buffer out) ACE_CHECK_IF_STRICT;

/* The option after `previous`; a zeroed `previous` gives the first. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.value);
    ensures progress: \result.found != 0 ==> previous.end < \result.end <= options.size;
    ensures option:   previous.number <= 65535 ==> OptionAt(\result, Octets(options), previous.end, previous.number);
*/
ace_option ace_option_next(ace_bytes options, ace_option previous);

/* The first option with this number. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.value);
    ensures option: (\result.found != 0 <==> HasOption(Octets(options), number)) &&
      Octets(\result.value) == ValueOf(Octets(options), number);
*/
ace_option ace_option_find(ace_bytes options, uint32_t number);

/* The value of a numeric option, or -1 if it is absent or longer than four bytes. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures option: \let value = ValueOf(Octets(options), number);
      \result == (HasOption(Octets(options), number) && Length(value) <= 4 ? Numeral(value) : -1);
*/
int64_t ace_option_uint(ace_bytes options, uint32_t number);

/* Appends one option. Numbers must not go down. */
/*@ requires Readable(value) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
    ensures \result.number == number && (\result.size != ACE_FULL ==> at.number <= number <= 65535);
    ensures encoding: Apart(value, out) ==>
      Appended{Pre, Post}(out, at.size, \result.size, Join(HeadFor(number - at.number, value.size), Octets{Pre}(value)));
*/
ace_cursor ace_option_put(ace_cursor at, uint32_t number, ace_bytes value, ace_buffer out);

/* Appends an option whose value is an unsigned integer, in its shortest form. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
    ensures \result.number == number;
    ensures encoding: \let size = value == 0 ? 0 : value < 0x100 ? 1 : value < 0x10000 ? 2 : value < 0x1000000 ? 3 : 4;
      Appended{Pre, Post}(out, at.size, \result.size, Join(HeadFor(number - at.number, size), Digits(value, size)));
*/
ace_cursor ace_option_put_uint(ace_cursor at, uint32_t number, uint32_t value, ace_buffer out);

/* Writes "/a/b" as one Uri-Path option for each segment. */
/*@ requires Readable(path) && Writable(out) && Within(at.size, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
ace_cursor ace_option_put_path(ace_cursor at, ace_bytes path, ace_buffer out);

#endif
