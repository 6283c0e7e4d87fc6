/* Verifying requests and responses (RFC 8613 sections 8.2 and 8.4). */
#include <acecore/oscore.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "coap/message.h"
#include "oscore/object.h"
#include "oscore/window.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/reading.acsl"
#endif

/* What the port is given. */
/* clang-format off */
#define INPUTS(sealed)                                                                             \
    context->alg, RecipientKey{Pre}(context),                                                      \
        Nonce(CommonIvOf{Pre}(context), Unpacked(source.kid), NumberIn(source.partial_iv)),        \
        Aad(context->alg, Unpacked(request.kid), Unpacked(request.partial_iv)), Octets{Pre}(sealed)
/* clang-format on */

/*@ requires \valid_read(context) && Readable(sealed) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.status == ACE_OK ==> 0 < \result.size <= out.size;
    ensures \let size = sealed.size - TagLength(context->alg); size <= 0 ? \result.status == ACE_BAD_TAG :
      size > out.size ? \result.status == ACE_TOO_LARGE : \result.status \in {ACE_OK, ACE_BAD_TAG};
    ensures \result.status == ACE_OK && RoomApart(context, sealed, out.data, out.size) ==>
      Opened(INPUTS(sealed), Part(out.data, 0, \result.size));
    ensures \result.status == ACE_BAD_TAG && RoomApart(context, sealed, out.data, out.size) ==>
      sealed.size <= TagLength(context->alg) || Refused(INPUTS(sealed));
*/
static ace_result decrypt(const ace_oscore *context, ace_binding request, ace_binding source,
                          ace_bytes sealed, ace_buffer out)
{
    uint8_t room[ACE_AEAD_ROOM];
    ace_aead aead = ace_oscore_aead(context, context->recipient_key, request, source, room);
    ace_result result = {ACE_BAD_TAG, 0};
    if (sealed.size <= aead.tag_size)
        return result;
    result.size = sealed.size - aead.tag_size;
    if (result.size > out.size)
        result.status = ACE_TOO_LARGE;
    else if (ace_port_open(aead, sealed, out.data))
        result.status = ACE_OK;
    return result;
}

/*@ requires \valid_read(context) && ReadableMessage(outer) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures ReadableMessage(\result.message);
    ensures \let size = outer.payload.size - TagLength(context->alg); size <= 0 ? \result.status == ACE_BAD_TAG :
      size > out.size ? \result.status == ACE_TOO_LARGE : \result.status \in {ACE_OK, ACE_BAD_TAG, ACE_BAD_MESSAGE};
    ensures \result.status == ACE_OK ==> BodyIn(\result.message, out.data, out.size);
    ensures \result.status \in {ACE_OK, ACE_BAD_MESSAGE} && RoomApart(context, outer.payload, out.data, out.size) ==>
      \exists octets plaintext; Opened(INPUTS(outer.payload), plaintext) && (\result.status == ACE_OK ?
        IsPlaintext(plaintext, CONTENTS(\result.message)) : !IsBody(Slice(plaintext, 1, Length(plaintext))));
    ensures \result.status == ACE_BAD_TAG && RoomApart(context, outer.payload, out.data, out.size) ==>
      outer.payload.size <= TagLength(context->alg) || Refused(INPUTS(outer.payload));
*/
static ace_parsed unseal(const ace_oscore *context, ace_binding request, ace_binding source,
                         ace_message outer, ace_buffer out)
{
    ace_result plain = decrypt(context, request, source, outer.payload, out);
    if (plain.status != ACE_OK) {
        ace_parsed refused = {plain.status, outer};
        return refused;
    }
    outer.code = out.data[0];
    return ace_coap_read_body(outer, ace_view(out.data, plain.size), 1);
}

/* Whatever the option says about its sender agrees with the context. */
/*@ requires \valid_read(context) && Readable(option.kid) && Readable(option.kid_context);
    assigns \nothing;
    ensures \result != 0 ==> context->alg != 0 && (option.has_kid != 0 ==> Octets(option.kid) == Unpacked(context->recipient_id));
    ensures \forall octets v; FieldsOf(option, v) && option.has_kid != 0 && IsPacked(context->recipient_id) ==>
      (\result != 0 <==> context->alg != 0 && Kid(v) == Unpacked(context->recipient_id) && ContextFits(context, v));
*/
static bool from_peer(const ace_oscore *context, ace_oscore_option option)
{
    if (context->alg == 0 || option.kid.size > ACE_MAX_ID)
        return false;
    if (option.has_kid && ace_pack(option.kid) != context->recipient_id)
        return false;
    ace_bytes own = ace_oscore_id_context(context);
    //@ ghost same_octets(option.kid_context.data, own.data, own.size);
    return !option.has_kid_context ||
           (context->has_id_context && ace_same(option.kid_context, own));
}

ace_verified ace_oscore_verify_request(ace_oscore *context, ace_message outer, ace_buffer out)
{
    ace_verified v = {0};
    ace_oscore_option option = ace_oscore_option_read(outer.options, outer.payload.size);
    v.binding.kid = context->recipient_id;
    v.binding.partial_iv = option.partial_iv;
    if (!option.valid || !option.has_kid || option.partial_iv == 0)
        v.status = ACE_BAD_OSCORE;
    else if (!from_peer(context, option))
        v.status = ACE_NO_CONTEXT;
    else if (ace_window_seen(context->window, option.partial_iv / 8))
        v.status = ACE_REPLAY;
    if (v.status != ACE_OK)
        return v;

    ace_parsed inner = unseal(context, v.binding, v.binding, outer, out);
    v.status = inner.status;
    if (v.status == ACE_OK && !ace_coap_is_request(inner.message.code))
        v.status = ACE_BAD_MESSAGE;
    if (v.status != ACE_OK)
        return v;

    ace_window marked = ace_window_mark(context->window, option.partial_iv / 8);
    context->window.top = marked.top;
    context->window.bits = marked.bits;
    context->unanswered = option.partial_iv;
    v.message = inner.message;
    return v;
}

ace_verified ace_oscore_verify_response(const ace_oscore *context, ace_binding request,
                                        ace_message outer, ace_buffer out)
{
    ace_verified v = {0};
    ace_oscore_option option = ace_oscore_option_read(outer.options, outer.payload.size);
    if (!option.valid)
        v.status = ACE_BAD_OSCORE;
    else if (!from_peer(context, option))
        v.status = ACE_NO_CONTEXT;
    if (v.status != ACE_OK)
        return v;

    ace_binding source = request;
    if (option.partial_iv != 0) {
        source.kid = context->recipient_id;
        source.partial_iv = option.partial_iv;
    }
    ace_parsed inner = unseal(context, request, source, outer, out);
    v.status = inner.status;
    if (v.status == ACE_OK && !ace_coap_is_response(inner.message.code))
        v.status = ACE_BAD_MESSAGE;
    if (v.status == ACE_OK) {
        v.message = inner.message;
        v.order = option.partial_iv != 0 ? option.partial_iv / 8 + 1 : 0;
    }
    return v;
}
