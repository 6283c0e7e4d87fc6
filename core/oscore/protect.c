/* Protecting requests and responses (RFC 8613 sections 8.1 and 8.3). */
#include <acecore/oscore.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "coap/message.h"
#include "coap/options.h"
#include "oscore/object.h"

/* Writes the outer message up to and with its payload marker (section 4.2). */
/*@ requires ReadableMessage(message) && Readable(option.kid) && Readable(option.kid_context);
    requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_outer(ace_message message, ace_oscore_option option, ace_buffer out)
{
    bool observe = ace_option_find(message.options, ACE_OPTION_OBSERVE).found;
    if (ace_coap_is_request(message.code))
        message.code = observe ? ACE_FETCH : ACE_POST;
    else
        message.code = observe ? ACE_CONTENT : ACE_CHANGED;

    uint8_t room[ACE_MAX_OSCORE_OPTION];
    ace_option oscore = {true, ACE_OPTION_OSCORE, {0, 0}, 0};
    oscore.value = ace_oscore_option_write(option, ace_room(room, ACE_MAX_OSCORE_OPTION));
    uint32_t at = ace_coap_put_head(message, out);
    at = ace_options_copy(at, message.options, ACE_OUTER, oscore, out);
    return ace_put_number(at, ACE_PAYLOAD_MARKER, 1, out);
}

/* Section 5.3. */
/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_plaintext(uint32_t at, ace_message message, ace_buffer out)
{
    ace_option nothing = {0};
    uint32_t inner = ace_coap_is_request(message.code) ? ACE_INNER : ACE_INNER_RESPONSE;
    at = ace_put_number(at, message.code, 1, out);
    at = ace_options_copy(at, message.options, inner, nothing, out);
    return ace_coap_put_payload(at, message.payload, out);
}

/* Encrypts out[start .. end-1] in place. */
/*@ requires \valid_read(context) && Writable(out) && start <= end <= out.size;
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result encrypt(const ace_oscore *context, ace_binding request, ace_binding source,
                          uint32_t start, uint32_t end, ace_buffer out)
{
    uint8_t room[ACE_AEAD_ROOM];
    ace_aead aead = ace_oscore_aead(context, context->sender_key, request, source, room);
    ace_result result = {ACE_NO_ROOM, 0};
    if (aead.tag_size > out.size - end)
        return result;
    result.status = ACE_PORT_FAILED;
    if (!ace_port_seal(aead, out.data + start, end - start))
        return result;
    return ace_finish(end + aead.tag_size);
}

/*@ requires \valid_read(context) && ReadableMessage(message) && Writable(out);
    requires Readable(option.kid) && Readable(option.kid_context);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result seal(const ace_oscore *context, ace_binding request, ace_message message,
                       ace_oscore_option option, ace_buffer out)
{
    ace_binding source = request;
    if (option.partial_iv != 0) {
        source.kid = context->sender_id;
        source.partial_iv = option.partial_iv;
    }
    uint32_t start = put_outer(message, option, out);
    uint32_t end = put_plaintext(start, message, out);
    ace_result result = ace_finish(ACE_FULL);
    if (end != ACE_FULL && start <= end)
        result = encrypt(context, request, source, start, end, out);
    if (result.status != ACE_OK) /* it may hold plaintext */
        ace_port_wipe(out);
    return result;
}

/*@ requires \valid_read(context) && ReadableMessage(message);
    assigns \nothing;
    ensures \result == ACE_OK && takes_number != 0 ==> context->sequence < ACE_SEQUENCE_END;
*/
static ace_status can_send(const ace_oscore *context, ace_message message, bool takes_number)
{
    if (context->alg == 0)
        return ACE_NO_CONTEXT;
    if (takes_number && context->sequence >= ACE_SEQUENCE_END)
        return ACE_EXHAUSTED;
    if (message.code > 255 || ace_option_find(message.options, ACE_OPTION_OSCORE).found ||
        ace_option_find(message.options, ACE_OPTION_PROXY_URI).found)
        return ACE_BAD_MESSAGE;
    return ACE_OK;
}

/* Spends a sequence number, and returns it as a packed Partial IV. */
/*@ requires \valid(context) && context->sequence < ACE_SEQUENCE_END;
    assigns context->sequence;
    ensures context->sequence == \old(context->sequence) + 1;
    ensures NumberIn(\result) == \old(context->sequence);
*/
static uint64_t take_number(ace_oscore *context)
{
    uint64_t number = context->sequence++;
    uint32_t size = ace_width(number);
    return number * 8 + (size == 0 ? 1 : size % 8);
}

/*@ requires \valid_read(context) && ReadableMessage(request) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result seal_request(const ace_oscore *context, ace_binding binding, ace_message request,
                               ace_buffer out)
{
    uint8_t kid[ACE_MAX_ID];
    ace_oscore_option option = {0};
    option.partial_iv = binding.partial_iv;
    option.has_kid = true;
    option.kid = ace_unpack(binding.kid, kid);
    option.has_kid_context = context->has_id_context;
    option.kid_context = ace_oscore_id_context(context);
    return seal(context, binding, request, option, out);
}

ace_protected ace_oscore_protect_request(ace_oscore *context, ace_message request, ace_buffer out)
{
    ace_protected sent = {0};
    sent.status =
        ace_coap_is_request(request.code) ? can_send(context, request, true) : ACE_BAD_MESSAGE;
    if (sent.status != ACE_OK)
        return sent;

    sent.sequence = context->sequence;
    sent.binding.kid = context->sender_id;
    sent.binding.partial_iv = take_number(context);
    ace_result result = seal_request(context, sent.binding, request, out);
    sent.status = result.status;
    sent.size = result.size;
    return sent;
}

ace_protected ace_oscore_protect_response(ace_oscore *context, ace_binding request,
                                          ace_message response, ace_buffer out)
{
    ace_protected sent = {0};
    bool own_nonce = request.partial_iv == 0 || request.partial_iv != context->unanswered;
    sent.status = ace_coap_is_response(response.code) ? can_send(context, response, own_nonce)
                                                      : ACE_BAD_MESSAGE;
    if (sent.status == ACE_OK && request.kid != context->recipient_id)
        sent.status = ACE_NO_CONTEXT;
    if (sent.status != ACE_OK)
        return sent;

    ace_oscore_option option = {0};
    sent.sequence = own_nonce ? context->sequence : ACE_SEQUENCE_END;
    if (own_nonce)
        option.partial_iv = take_number(context);
    else
        context->unanswered = 0;
    ace_result result = seal(context, request, response, option, out);
    sent.status = result.status;
    sent.size = result.size;
    return sent;
}
