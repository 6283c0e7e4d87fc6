/* OSCORE (RFC 8613): security contexts, and the protection of requests and responses. */
#ifndef ACECORE_OSCORE_H
#define ACECORE_OSCORE_H

#include "coap.h"
#include "port.h"

#define ACE_SEQUENCE_END 1099511627776u /* 2^40, RFC 8613 section 7.2.1 */
#define ACE_WINDOW_SIZE 32u

/* The numbers received so far: the highest, and a bit for it and each of those just below. */
typedef struct {
    uint64_t top;
    uint64_t bits;
} ace_window;

/* A security context. A zeroed one protects and accepts nothing.
 *
 * A context that is derived again after a restart must get `sequence` and `window` back
 * (RFC 8613 section 7.5): store `sequence`, or a bound above it, before a request leaves, and
 * `window` before acting on a request. The other fields are private. */
typedef struct {
    uint64_t sequence; /* the next number to send */
    ace_window window;
    uint64_t unanswered; /* the Partial IV whose nonce one response may still use */
    uint64_t sender_id;
    uint64_t recipient_id;
    uint16_t alg;
    uint16_t id_context_size;
    bool has_id_context;
    uint8_t sender_key[ACE_MAX_KEY];
    uint8_t recipient_key[ACE_MAX_KEY];
    uint8_t common_iv[ACE_AEAD_NONCE];
    uint8_t id_context[ACE_MAX_ID_CONTEXT];
} ace_oscore;

/* Ties a response to its request (RFC 8613 section 7.1). The fields are private. */
typedef struct {
    uint64_t kid;
    uint64_t partial_iv;
} ace_binding;

/* A protected message of `size` bytes. */
typedef struct {
    ace_status status;
    uint32_t size;
    ace_binding binding; /* of a request */
    uint64_t sequence;   /* the number used, or ACE_SEQUENCE_END for the request's nonce */
} ace_protected;

/* A verified message. It has the outer header and the inner code, options and payload; the
 * outer options, which nothing protects, stay with the outer message. */
typedef struct {
    ace_status status;
    ace_message message;
    ace_binding binding; /* of a request */
    uint64_t order;      /* of a response: one more than its own sequence number, or 0 */
} ace_verified;

#ifdef ACE_LOGIC
#include "protection.acsl"
#include "replay.acsl"
#endif

/* Derives a context (RFC 8613 section 3.2). A failure leaves `context` as it was. */
/*@ requires \valid(context) && ReadableKeying(keying);
    assigns *context;
    ensures keys: \result == ACE_OK ==> Derived(context, keying.alg, \old(PrkOf(keying)), \old(Octets(keying.sender_id)),
      \old(Octets(keying.recipient_id)), \old(IdContextOf(keying)));
    ensures fresh: \result == ACE_OK ==> context->sequence == 0 && context->unanswered == 0 &&
      context->window.top == 0 && context->window.bits == 0 && IsPacked(context->recipient_id) &&
      Unpacked(context->sender_id) != Unpacked(context->recipient_id);
    ensures usable: \result == ACE_BAD_SETUP <==> KeyLength(keying.alg) == 0 || keying.sender_id.size > ACE_MAX_ID ||
      keying.recipient_id.size > ACE_MAX_ID || keying.id_context.size > ACE_MAX_ID_CONTEXT ||
      \old(Octets(keying.sender_id) == Octets(keying.recipient_id));
*/
ace_status ace_oscore_derive(ace_oscore *context, ace_keying keying) ACE_CHECK_IF_STRICT;

/* Wipes the keys. */
/*@ requires \valid(context);
    assigns context->alg, context->sender_key[0 .. ACE_MAX_KEY - 1],
            context->recipient_key[0 .. ACE_MAX_KEY - 1];
    ensures wiping: Wiped(context);
*/
void ace_oscore_discard(ace_oscore *context);

/* Writes the protected datagram (section 8.1). Proxy-Uri is refused: pass its parts as
 * Proxy-Scheme and Uri-* options. */
/*@ requires \valid(context) && ReadableMessage(request) && Writable(out);
    assigns context->sequence, out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures forward: context->sequence >= \old(context->sequence);
    ensures fresh:   \result.status == ACE_OK ==>
      \result.sequence == \old(context->sequence) < context->sequence <= ACE_SEQUENCE_END &&
      NumberIn(\result.binding.partial_iv) == \result.sequence;
    ensures nonce:   \result.status == ACE_OK && Outside(context, out.data, out.size) ==>
      \result.binding.kid == context->sender_id &&
      Protected(Part(out.data, 0, \result.size), context->alg, SenderKey{Pre}(context),
                Nonce(CommonIvOf{Pre}(context), Unpacked(context->sender_id), \result.sequence), \result.binding);
*/
ace_protected ace_oscore_protect_request(ace_oscore *context, ace_message request, ace_buffer out)
    ACE_CHECK_IF_STRICT;

/* Verifies a request and decrypts it into `out` (section 8.2). */
/*@ requires \valid(context) && ReadableMessage(outer) && Writable(out);
    assigns context->window, context->unanswered, out.data[0 .. out.size - 1];
    ensures ReadableMessage(\result.message);
    ensures addressed: \result.status == ACE_OK ==> \result.binding.kid == context->recipient_id &&
      \let piv = PartialIv(ValueOf(Octets{Pre}(outer.options), ACE_OPTION_OSCORE));
      Unpacked(\result.binding.partial_iv) == piv && NumberIn(\result.binding.partial_iv) == Numeral(piv);
    ensures fresh: \result.status == ACE_OK ==>
      !Seen(\old(context->window.top), \old(context->window.bits),
            NumberIn(\result.binding.partial_iv)) &&
      Seen(context->window.top, context->window.bits, NumberIn(\result.binding.partial_iv)) &&
      context->unanswered == \result.binding.partial_iv && NumberIn(context->unanswered) < ACE_SEQUENCE_END &&
      context->window.top == \max(\old(context->window.top), NumberIn(context->unanswered));
    ensures remembers: Remembers(\old(context->window.top), \old(context->window.bits),
                                 context->window.top, context->window.bits);
    ensures refusal: \result.status != ACE_OK ==>
      context->window.top == \old(context->window.top) &&
      context->window.bits == \old(context->window.bits) &&
      context->unanswered == \old(context->unanswered);
    ensures \result.status == ACE_OK ==> BodyIn(\result.message, out.data, out.size);
    ensures authentic: \result.status == ACE_OK && RoomApart(context, outer.payload, out.data, out.size) ==>
      RequestHolds(RECIPIENT_AT(Pre, context), OUTER(outer), CONTENTS(\result.message));
    ensures complete: IsPacked(context->recipient_id) && RoomApart(context, outer.payload, out.data, out.size) ==>
      OscoreVerdict{Pre}(\result.status, context, OUTER(outer), out.size);
*/
ace_verified ace_oscore_verify_request(ace_oscore *context, ace_message outer, ace_buffer out)
    ACE_CHECK_IF_STRICT;

/* Writes a protected response (section 8.3). The first response to the latest request uses that
 * request's nonce; any other takes a sequence number. */
/*@ requires \valid(context) && ReadableMessage(response) && Writable(out);
    assigns context->sequence, context->unanswered, out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures forward: context->sequence >= \old(context->sequence);
    ensures spends:  context->unanswered \in {0, \old(context->unanswered)};
    ensures fresh:   \result.status == ACE_OK && \result.sequence != ACE_SEQUENCE_END ==>
      \result.sequence == \old(context->sequence) < context->sequence <= ACE_SEQUENCE_END;
    ensures once:    \result.status == ACE_OK && \result.sequence == ACE_SEQUENCE_END ==>
      \old(context->unanswered) == request.partial_iv > 0 && context->unanswered == 0;
    ensures nonce:   \result.status == ACE_OK && Outside(context, out.data, out.size) ==>
      Protected(Part(out.data, 0, \result.size), context->alg, SenderKey{Pre}(context), \result.sequence != ACE_SEQUENCE_END ?
        Nonce(CommonIvOf{Pre}(context), Unpacked(context->sender_id), \result.sequence) :
        Nonce(CommonIvOf{Pre}(context), Unpacked(context->recipient_id), NumberIn(request.partial_iv)), request);
*/
ace_protected ace_oscore_protect_response(ace_oscore *context, ace_binding request,
                                          ace_message response, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Verifies a response and decrypts it into `out` (section 8.4). Accept one for each request. */
/*@ requires \valid_read(context) && ReadableMessage(outer) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures ReadableMessage(\result.message);
    ensures \result.status == ACE_OK ==> BodyIn(\result.message, out.data, out.size);
    ensures authentic: \result.status == ACE_OK && RoomApart(context, outer.payload, out.data, out.size) ==>
      ResponseHolds(RECIPIENT_AT(Pre, context), request, OUTER(outer), CONTENTS(\result.message));
    ensures order: \result.status == ACE_OK ==> \let piv = PartialIv(ValueOf(Octets{Pre}(outer.options), ACE_OPTION_OSCORE));
      \result.order == (Length(piv) > 0 ? Numeral(piv) + 1 : 0);
*/
ace_verified ace_oscore_verify_response(const ace_oscore *context, ace_binding request,
                                        ace_message outer, ace_buffer out) ACE_CHECK_IF_STRICT;

#endif
