/* The authorization server at packet level, for clients that OSCORE or DTLS authenticates.
 *
 * For each datagram: ace_as_sender, load that device's context, ace_as_receive. On ACE_DO_SERVE:
 * ace_as_audience, load the policy, ace_as_issue, ace_as_respond_token. Whenever the event is
 * `secured`, store the context's `window` and `sequence` before anything is sent. */
#ifndef ACECORE_AS_SERVER_H
#define ACECORE_AS_SERVER_H

#include "as.h"
#include "as_revocation.h"
#include "event.h"

typedef struct {
    bool found;
    ace_bytes id; /* the sender's Sender ID, unverified */
} ace_sender;

/* The fields are private. */
typedef struct {
    uint8_t message[ACE_MAX_MESSAGE];
    uint8_t path[ACE_MAX_PATH];
} ace_as_server_work;

/* Who an OSCORE request says it is from, to look its context up by. */
/*@ requires Readable(datagram);
    assigns \nothing;
    ensures Readable(\result.id);
*/
ace_sender ace_as_sender(ace_bytes datagram);

/* `context` is zeroed if the sender is unknown. `fresh_id` is the Message ID to use if the
 * request is non-confirmable. ACE_DO_SERVE means a verified POST to /token, ACE_DO_INTROSPECT one to
 * /introspect, and ACE_DO_LIST a verified GET of /revoke/trl, which may have Block2. */
/*@ requires \valid(context) && Readable(datagram) && \valid(work) && Writable(out);
    assigns context->window, context->unanswered, context->sequence, *work,
            out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size;
    ensures authenticated: \result.action >= ACE_DO_SERVE ==> \result.secured != 0;
    ensures authentic: \result.action >= ACE_DO_SERVE && RoomApart(context, datagram, &work->message[0], ACE_MAX_MESSAGE) ==>
      IsMessage(Octets{Pre}(datagram)) && Routed(\result) &&
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER_IN(datagram), CONTENTS(\result.request)) &&
      FirstSeen{Pre, Post}(context, SequenceIn(OptionsIn(BodyOf(Octets{Pre}(datagram)))));
    ensures remembers: Remembers(\old(context->window.top), \old(context->window.bits), context->window.top, context->window.bits);
    ensures method: \result.action >= ACE_DO_SERVE ==> \result.request.code == (\result.action == ACE_DO_LIST ? ACE_GET : ACE_POST);
*/
ace_event ace_as_receive(ace_oscore *context, uint16_t fresh_id, ace_bytes datagram,
                         ace_as_server_work *work, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Takes the plaintext of a DTLS record as ace_as_receive takes a datagram, from a client that the handshake authenticated. What is
 * written for this event is plaintext to send in that session; pass ace_as_respond_token a zeroed context. */
/*@ requires Readable(datagram) && \valid(work) && Writable(out);
    assigns *work, out.data[0 .. out.size - 1];
    ensures ReadableEvent(\result) && \result.size <= out.size;
*/
ace_event ace_as_receive_dtls(uint16_t fresh_id, ace_bytes datagram, ace_as_server_work *work,
                              ace_buffer out) ACE_CHECK_IF_STRICT;

/* Writes the protected response to an ACE_DO_SERVE event. It reads the status, payload, lifetime and
 * `problem` of `issued`. */
/*@ requires \valid(context) && ReadableEvent(event) && Readable(issued.payload) && Writable(out);
    assigns context->sequence, context->unanswered, out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_respond_token(ace_oscore *context, ace_event event, ace_issued issued,
                                ace_buffer out) ACE_CHECK_IF_STRICT;

/* What a GET of the revocation list asks for (RFC 9770 section 6.3). On a refusal, answer 4.00 with
 * ace_as_write_trl_error. */
typedef struct {
    ace_status status;
    bool diff;
    uint32_t limit; /* at most this many updates; 0 means all that are kept */
} ace_trl_query;

/* Reads the query of an ACE_DO_LIST event. */
/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
ace_trl_query ace_as_trl_query(ace_event event);

/* Reads that query at an AS with the cursor extension. Pass the result to ace_as_trl_select. */
/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
ace_trl_request ace_as_trl_request(ace_event event);

/* Writes the protected response to ACE_DO_INTROSPECT or ACE_DO_LIST, from the code, options and
 * payload of `response`. A `notification` has its own type, ID and token too; of its event, only the
 * private fields are read. */
/*@ requires \valid(context) && ReadableMessage(response) && Writable(out);
    requires notification == 0 ==> ReadableEvent(event);
    assigns context->sequence, context->unanswered, out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_respond_other(ace_oscore *context, ace_event event, bool notification,
                                ace_message response, ace_buffer out) ACE_CHECK_IF_STRICT;

#endif
