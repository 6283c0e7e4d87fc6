/* The steps that the RS and the AS share in serving a datagram. An event that may go on to the
 * next step has ACE_SERVE and ACE_OK; a refusal that is still to be sent has ACE_SERVE and its
 * status. */
#ifndef ACE_OSCORE_SERVE_H
#define ACE_OSCORE_SERVE_H

#include <acecore/event.h>

#define ACE_UNSET UINT32_MAX

/* A response that the core itself makes. Its options may be ACE_UNSET. */
typedef struct {
    uint32_t code;
    uint32_t format;
    uint32_t max_age;
    ace_bytes payload;
} ace_reply;

/* Parses a datagram, and rejects what is no request (RFC 7252 sections 4.2 and 4.3). */
/*@ requires Readable(datagram) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size && \result.secured == 0;
    ensures \result.action <= ACE_SERVE;
*/
ace_event ace_serve_screen(uint16_t fresh_id, ace_bytes datagram, ace_buffer out);

/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
bool ace_serve_has_oscore(ace_event event);

/* Puts the verified request in the place of the outer one. */
/*@ requires \valid(context) && ReadableEvent(event) && \valid(room + (0 .. ACE_MAX_MESSAGE - 1));
    assigns context->window, context->unanswered, room[0 .. ACE_MAX_MESSAGE - 1];
    ensures ReadableEvent(\result) && \result.size == event.size && \result.slot == event.slot;
    ensures \result.secured != 0 <==> \result.status == ACE_OK;
*/
ace_event ace_serve_verify(ace_oscore *context, ace_event event, uint8_t *room);

/* Checks the options, and finds the path. */
/*@ requires ReadableEvent(event) && \valid(room + (0 .. ACE_MAX_PATH - 1));
    assigns room[0 .. ACE_MAX_PATH - 1];
    ensures ReadableEvent(\result) && \result.size == event.size && \result.slot == event.slot;
    ensures \result.secured == event.secured && \result.serial == event.serial;
*/
ace_event ace_serve_route(ace_event event, bool blocks, uint8_t *room);

/* ACE_OK if the request is a POST in application/ace+cbor, and accepts that in return. */
/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
ace_status ace_serve_check_post(ace_event event);

/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
bool ace_serve_is_discovery(ace_event event);

/* ACE_OK if the request may have /.well-known/core. */
/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
ace_status ace_serve_check_discovery(ace_event event);

/* A reply with this payload, in application/ace+cbor unless it is empty. */
/*@ assigns \nothing;
    ensures \result.payload.data == payload.data && \result.payload.size == payload.size;
*/
ace_reply ace_serve_reply(uint32_t code, ace_bytes payload);

/* `response`, with the header that answers the event's request. */
/*@ requires ReadableEvent(event) && ReadableMessage(response);
    assigns \nothing;
    ensures ReadableMessage(\result);
*/
ace_message ace_serve_address(ace_event event, ace_message response);

/* Writes the reply without protection, and ends the event. */
/*@ requires ReadableEvent(event) && Readable(reply.payload) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size && \result.action < ACE_SERVE;
    ensures \result.status == event.status && \result.secured == event.secured;
*/
ace_event ace_serve_plain(ace_event event, ace_reply reply, ace_buffer out);

/* Writes the reply under the context, and ends the event. */
/*@ requires \valid(context) && ReadableEvent(event) && Readable(reply.payload) && Writable(out);
    assigns context->sequence, context->unanswered, out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size && \result.action < ACE_SERVE;
    ensures \result.status == event.status && \result.secured == event.secured;
*/
ace_event ace_serve_protected(ace_oscore *context, ace_event event, ace_reply reply,
                              ace_buffer out);

#endif
