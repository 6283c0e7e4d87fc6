/* Protecting requests and responses (RFC 8613 sections 8.1 and 8.3). */
#include <acecore/oscore.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "coap/message.h"
#include "coap/options.h"
#include "oscore/object.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#endif

/* Writes the outer message up to and with its payload marker (section 4.2). */
/*@ requires ReadableMessage(message) && Readable(option) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static ACE_INLINE uint32_t put_outer(ace_message message, bool observe, ace_bytes option,
                                     ace_buffer out)
{
    if (ace_coap_is_request(message.code))
        message.code = observe ? ACE_FETCH : ACE_POST;
    else
        message.code = observe ? ACE_CONTENT : ACE_CHANGED;
    ace_option oscore = {true, ACE_OPTION_OSCORE, option, 0};
    uint32_t at = ace_coap_put_head(message, out);
    at = ace_options_copy(at, message.options, ACE_OUTER, oscore, out);
    return ace_put_byte(at, ACE_PAYLOAD_MARKER, out);
}

/* Section 5.3. */
/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static ACE_HOT uint32_t put_plaintext(uint32_t at, ace_message message, ace_buffer out)
{
    ace_option nothing = {0};
    uint32_t inner = ace_coap_is_request(message.code) ? ACE_INNER : ACE_INNER_RESPONSE;
    at = ace_put_byte(at, message.code, out);
    at = ace_options_copy(at, message.options, inner, nothing, out);
    return ace_coap_put_payload(at, message.payload, out);
}

/* Encrypts out[start .. end-1] in place. */
/*@ requires \valid_read(context) && Writable(out) && start <= end <= out.size;
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures \result.status == ACE_OK && Outside(context, out.data, out.size) ==>
      Protected(Part(out.data, 0, \result.size), context->alg, SenderKey{Pre}(context),
                Nonce(CommonIvOf{Pre}(context), Unpacked(source.kid), NumberIn(source.partial_iv)), request);
*/
static ACE_HOT ace_result encrypt(const ace_oscore *context, ace_binding request,
                                  ace_binding source, uint32_t start, uint32_t end, ace_buffer out)
{
    uint8_t room[ACE_AEAD_ROOM];
    ace_aead aead = ace_oscore_aead(context, context->sender_key, request, source, room);
    ace_result result = {ACE_NO_ROOM, 0};
    if (aead.tag_size > out.size - end)
        return result;
    result.status = ACE_PORT_FAILED;
    if (!ace_port_seal(aead, out.data + start, end - start))
        return result;
    //@ ghost part_within(out.data, start, end - start + aead.tag_size);
    return ace_finish(end + aead.tag_size);
}

/*@ requires \valid_read(context) && ReadableMessage(message) && Readable(option) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures \result.status == ACE_OK && Outside(context, out.data, out.size) ==>
      Protected(Part(out.data, 0, \result.size), context->alg, SenderKey{Pre}(context),
                Nonce(CommonIvOf{Pre}(context), Unpacked(source.kid), NumberIn(source.partial_iv)), request);
    ensures \result.status != ACE_OK ==> Zeroed(out.data, out.size);
*/
static ACE_HOT ace_result seal(const ace_oscore *context, ace_binding request, ace_binding source,
                               ace_message message, bool observe, ace_bytes option, ace_buffer out)
{
    uint32_t start = put_outer(message, observe, option, out);
    uint32_t end = put_plaintext(start, message, out);
    ace_result result = ace_finish(ACE_FULL);
    if (end != ACE_FULL && start <= end)
        result = encrypt(context, request, source, start, end, out);
    if (result.status != ACE_OK) /* it may hold plaintext */
        ace_port_wipe(out);
    return result;
}

typedef struct {
    ace_status status;
    bool observe;
} sendable;

/*@ requires \valid_read(context) && Readable(options);
    assigns \nothing;
    ensures \result.status == ACE_OK && takes_number != 0 ==> context->sequence < ACE_SEQUENCE_END;
*/
static ACE_HOT sendable can_send(const ace_oscore *context, ace_bytes options, bool takes_number)
{
    sendable s = {context->alg == 0 ? ACE_NO_CONTEXT : ACE_EXHAUSTED, false};
    if (context->alg == 0 || (takes_number && context->sequence >= ACE_SEQUENCE_END))
        return s;
    s.status = ACE_BAD_MESSAGE;
    ace_option option = {0};
    bool observe = false;
    /*@ loop invariant option.end <= options.size;
        loop assigns option, observe;
        loop variant options.size - option.end;
    */
    for (;;) {
        option = ace_option_after(options, option.end, option.number);
        if (!option.found)
            break;
        if (option.number == ACE_OPTION_OSCORE || option.number == ACE_OPTION_PROXY_URI)
            return s;
        observe = observe || option.number == ACE_OPTION_OBSERVE;
    }
    s.status = ACE_OK;
    s.observe = observe;
    return s;
}

/* Spends a sequence number, and returns it as a packed Partial IV. */
/*@ requires \valid(context) && context->sequence < ACE_SEQUENCE_END;
    assigns context->sequence;
    ensures context->sequence == \old(context->sequence) + 1;
    ensures NumberIn(\result) == \old(context->sequence);
    ensures 0 < \result % 8 <= ACE_MAX_PARTIAL_IV && NumberIn(\result) < Limit(\result % 8);
*/
static uint64_t take_number(ace_oscore *context)
{
    uint64_t number = context->sequence++;
    uint32_t size = ace_width(number);
    return number * 8 + (size == 0 ? 1 : size % 8);
}

ace_protected ace_oscore_protect_request(ace_oscore *context, ace_message request, ace_buffer out)
{
    sendable s = can_send(context, request.options, true);
    ace_protected sent = {
        ace_coap_is_request(request.code) ? s.status : ACE_BAD_MESSAGE, 0, {0, 0}, 0};
    if (sent.status != ACE_OK)
        return sent;

    sent.sequence = context->sequence;
    sent.binding.kid = context->sender_id;
    sent.binding.partial_iv = take_number(context);
    uint8_t room[ACE_MAX_OSCORE_OPTION];
    ace_bytes option = ace_oscore_request_option(context, sent.binding, room);
    ace_result result = seal(context, sent.binding, sent.binding, request, s.observe, option, out);
    sent.status = result.status;
    sent.size = result.size;
    return sent;
}

ace_protected ace_oscore_protect_response(ace_oscore *context, ace_binding request,
                                          ace_message response, ace_buffer out)
{
    bool own_nonce = request.partial_iv == 0 || request.partial_iv != context->unanswered;
    sendable s = can_send(context, response.options, own_nonce);
    ace_protected sent = {
        ace_coap_is_response(response.code) ? s.status : ACE_BAD_MESSAGE, 0, {0, 0}, 0};
    if (sent.status == ACE_OK && request.kid != context->recipient_id)
        sent.status = ACE_NO_CONTEXT;
    if (sent.status != ACE_OK)
        return sent;

    ace_binding source = request;
    sent.sequence = own_nonce ? context->sequence : ACE_SEQUENCE_END;
    if (own_nonce) {
        source.kid = context->sender_id;
        source.partial_iv = take_number(context);
    } else {
        context->unanswered = 0;
    }
    uint8_t room[ACE_MAX_OSCORE_OPTION];
    ace_bytes option = ace_oscore_response_option(own_nonce ? source.partial_iv : 0, room);
    ace_result result = seal(context, request, source, response, s.observe, option, out);
    sent.status = result.status;
    sent.size = result.size;
    return sent;
}
