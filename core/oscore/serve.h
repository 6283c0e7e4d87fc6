/* The steps that the RS and the AS share in serving a datagram. `exchange` is the event in the
 * making, a local of the public function. One that may go on to the next step has ACE_DO_SERVE and
 * ACE_OK; a refusal that is still to be sent has ACE_DO_SERVE and its status. */
#ifndef ACE_OSCORE_SERVE_H
#define ACE_OSCORE_SERVE_H

#include <acecore/event.h>

#include "base/parts.h"

#define ACE_UNSET UINT32_MAX

/* A response that the core itself makes. Its options may be ACE_UNSET. */
typedef struct {
    uint32_t code;
    uint32_t format;
    uint32_t max_age;
    ace_bytes payload;
} ace_reply;

/* Parses a datagram, and rejects what is no request (RFC 7252 sections 4.2 and 4.3). */
/*@ requires \valid(exchange) && Readable(datagram) && Writable(out);
    assigns exchange->action, exchange->status, exchange->size, exchange->request, exchange->reply_id,
            out.data[0 .. out.size - 1];
    ensures ReadableMessage(exchange->request) && exchange->size <= out.size;
    ensures exchange->action <= ACE_DO_SERVE;
    ensures exchange->action == ACE_DO_SERVE ==> exchange->status == ACE_OK && IsMessage(Octets{Pre}(datagram)) &&
      MessageOf(exchange->request, Octets{Pre}(datagram)) && BodyIn(exchange->request, datagram.data, datagram.size) &&
      1 <= exchange->request.code < 32 && exchange->request.type <= ACE_NON;
    ensures exchange->action == ACE_DO_SERVE ==> NoneWritten{Pre, Post};
    ensures exchange->action != ACE_DO_SERVE ==> exchange->status == ACE_BAD_MESSAGE;
*/
ACE_APART void ace_serve_screen(ace_event *exchange, uint16_t fresh_id, ace_bytes datagram,
                                ace_buffer out);

/*@ requires Readable(options);
    assigns \nothing;
    ensures \result != 0 <==> HasOption(Octets(options), number);
*/
bool ace_serve_has(ace_bytes options, uint32_t number);

/* Puts the verified request in the place of the outer one. */
/*@ requires \valid(context) && \valid(exchange) && ReadableMessage(exchange->request);
    requires \valid(room + (0 .. ACE_MAX_MESSAGE - 1));
    assigns exchange->status, exchange->secured, exchange->request, exchange->binding,
            context->window, context->unanswered, room[0 .. ACE_MAX_MESSAGE - 1];
    ensures ReadableMessage(exchange->request);
    ensures exchange->secured == (exchange->status == ACE_OK ? 1 : 0);
    ensures exchange->secured != 0 ==> BodyIn(exchange->request, room, ACE_MAX_MESSAGE);
    ensures authentic: exchange->secured != 0 && RoomApart(context, \old(exchange->request.payload), room, ACE_MAX_MESSAGE) ==>
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER(\old(exchange->request)), CONTENTS(exchange->request));
    ensures fresh: exchange->secured != 0 ==> FirstSeen{Pre, Post}(context, SequenceIn(\old(Octets(exchange->request.options))));
    ensures remembers: Remembers(\old(context->window.top), \old(context->window.bits), context->window.top, context->window.bits);
*/
ACE_APART void ace_serve_verify(ace_oscore *context, ace_event *exchange, uint8_t *room);

/* Checks the options, and finds the path. */
/*@ requires \valid(exchange) && ReadableMessage(exchange->request);
    requires \valid(room + (0 .. ACE_MAX_PATH - 1));
    assigns exchange->status, exchange->path, room[0 .. ACE_MAX_PATH - 1];
    ensures Readable(exchange->path);
    ensures exchange->status == OptionsVerdict(\old(Octets(exchange->request.options)), 0, 0, \false, blocks != 0);
    ensures exchange->path.data == room && exchange->path.size <= ACE_MAX_PATH;
    ensures path: \separated(room + (0 .. ACE_MAX_PATH - 1), exchange->request.options.data + (0 .. exchange->request.options.size - 1)) ==>
      Routed(*exchange);
*/
ACE_APART void ace_serve_route(ace_event *exchange, bool blocks, uint8_t *room);

/* ACE_OK if the request may have /.well-known/core or, if that is not what it is for, is a POST in
 * application/ace+cbor that accepts the same in return. */
/*@ requires Readable(options);
    assigns \nothing;
*/
ace_status ace_serve_check(uint32_t method, ace_bytes options, bool discovery);

/*@ requires Readable(path);
    assigns \nothing;
    ensures \result != 0 ==> path.size > 0;
*/
bool ace_serve_is_discovery(ace_bytes path);

/* A reply with this payload, in application/ace+cbor unless it is empty. */
/*@ assigns \nothing;
    ensures \result.payload.data == payload.data && \result.payload.size == payload.size;
*/
ACE_INLINE ace_reply ace_serve_reply(uint32_t code, ace_bytes payload);

/* `response`, with the header that answers the request. */
/*@ requires ReadableMessage(request) && ReadableMessage(response);
    assigns \nothing;
    ensures ReadableMessage(\result);
*/
ACE_INLINE ace_message ace_serve_address(ace_message request, uint32_t id, ace_message response);

/* Writes the reply without protection, and ends the event. */
/*@ requires \valid(exchange) && ReadableMessage(exchange->request);
    requires Readable(reply.payload) && Writable(out);
    assigns exchange->action, exchange->size, out.data[0 .. out.size - 1];
    ensures exchange->size <= out.size && exchange->action < ACE_DO_SERVE;
*/
ACE_APART void ace_serve_plain(ace_event *exchange, ace_reply reply, ace_buffer out);

/* Writes the reply under the context, and ends the event. */
/*@ requires \valid(context) && \valid(exchange) && ReadableMessage(exchange->request);
    requires Readable(reply.payload) && Writable(out);
    assigns exchange->action, exchange->size, context->sequence, context->unanswered,
            out.data[0 .. out.size - 1];
    ensures exchange->size <= out.size && exchange->action < ACE_DO_SERVE;
*/
ACE_APART void ace_serve_protected(ace_oscore *context, ace_event *exchange, ace_reply reply,
                                   ace_buffer out);

#endif
