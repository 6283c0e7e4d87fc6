/* CoAP datagrams, and the peer's side of OSCORE. */
#ifndef TESTS_CORE_SUPPORT_PACKET_H
#define TESTS_CORE_SUPPORT_PACKET_H

#include <acecore/event.h>

#include "support.h"

enum { DATAGRAM_ROOM = 2400, FRESH_ID = 0x7777 };

/* The Message ID and token of every datagram made here. */
#define EXCHANGE "1234 c0de"

/* Content-Format application/ace+cbor, after Uri-Path and as the first option. */
#define THEN_ACE_CBOR " 11 13"
#define ACE_CBOR "c1 13"

/* A confirmable request, and a piggybacked response. The options are in hex. */
ace_bytes request(uint32_t code, const char *options, ace_bytes payload);
ace_bytes response(uint32_t code, const char *options, ace_bytes payload);

/* A response with no options or payload. */
ace_bytes bare(uint32_t code);

/* The unprotected refusal with no payload, which has a Max-Age of zero. */
ace_bytes bare_refusal(uint32_t class_, uint32_t detail);

/* The datagram must be well-formed. */
ace_message parse(ace_bytes datagram);

/* What a server made of a datagram, and what it sent. */
typedef struct {
    ace_event event;
    ace_bytes datagram;
} answer;

/* The inputs of RFC 8613 Appendix C.1, with other IDs, in hex. */
ace_keying keying_between(const char *sender, const char *recipient);
ace_keying mirrored(ace_keying keying);
ace_oscore *derive(ace_keying keying);

typedef struct {
    ace_bytes datagram;
    ace_binding binding;
} sealed;

/* Both must succeed. */
sealed seal_request(ace_oscore *context, ace_bytes plain);
ace_bytes seal_response(ace_oscore *context, ace_binding binding, ace_bytes plain);

ace_verified verify_request(ace_oscore *context, ace_bytes datagram);
ace_verified verify_response(const ace_oscore *context, ace_binding binding, ace_bytes datagram);

/* The datagram that a message, which must have verified, would be without protection. */
ace_bytes in_clear(ace_verified verified);

/* The value of the OSCORE option, which must be there. */
ace_bytes oscore_option(ace_bytes datagram);

#endif
