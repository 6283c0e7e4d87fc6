/* The COSE object of a message: its option, nonce and AAD (RFC 8613 sections 5 and 6.1). */
#ifndef ACE_OSCORE_OBJECT_H
#define ACE_OSCORE_OBJECT_H

#include <acecore/oscore.h>

#include "base/parts.h"

#define ACE_MAX_PARTIAL_IV 5u
#define ACE_MAX_OSCORE_OPTION (2u + ACE_MAX_PARTIAL_IV + ACE_MAX_ID_CONTEXT + ACE_MAX_ID)
#define ACE_AEAD_ROOM 80u

typedef struct {
    bool valid;
    bool has_kid;
    bool has_kid_context;
    uint64_t partial_iv; /* packed; 0 if absent */
    ace_bytes kid;
    ace_bytes kid_context;
} ace_oscore_option;

/*@ predicate FieldsOf(ace_oscore_option o, octets v) =
      (o.has_kid != 0 <==> HasKid(v)) && (o.has_kid_context != 0 <==> HasKidContext(v)) &&
      (o.has_kid != 0 ==> Octets(o.kid) == Kid(v)) && (o.has_kid == 0 ==> o.kid.size == 0) &&
      (o.has_kid_context != 0 ==> Octets(o.kid_context) == KidContext(v)) &&
      NumberIn(o.partial_iv) < ACE_SEQUENCE_END && (o.partial_iv != 0 <==> Length(PartialIv(v)) > 0) &&
      (o.partial_iv != 0 ==> Unpacked(o.partial_iv) == PartialIv(v) && NumberIn(o.partial_iv) == Numeral(PartialIv(v)));
*/

/* Not valid if the message has no OSCORE option, or no ciphertext. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.kid) && Readable(\result.kid_context);
    ensures \let v = ValueOf(Octets(options), ACE_OPTION_OSCORE);
      \result.valid != 0 <==> HasOption(Octets(options), ACE_OPTION_OSCORE) && payload_size > 0 && IsOscoreValue(v);
    ensures \result.valid != 0 ==> FieldsOf(\result, ValueOf(Octets(options), ACE_OPTION_OSCORE));
*/
ACE_HOT ace_oscore_option ace_oscore_option_read(ace_bytes options, uint32_t payload_size);

/* These two write the value of the option. */
/*@ requires \valid_read(context) && \valid(room + (0 .. ACE_MAX_OSCORE_OPTION - 1));
    assigns room[0 .. ACE_MAX_OSCORE_OPTION - 1];
    ensures Readable(\result);
*/
ACE_HOT ace_bytes ace_oscore_request_option(const ace_oscore *context, ace_binding request,
                                            uint8_t *room);

/*@ requires \valid(room + (0 .. ACE_MAX_OSCORE_OPTION - 1));
    assigns room[0 .. ACE_MAX_OSCORE_OPTION - 1];
    ensures Readable(\result);
*/
ace_bytes ace_oscore_response_option(uint64_t partial_iv, uint8_t *room);

/*@ requires \valid_read(context);
    assigns \nothing;
    ensures Readable(\result);
    ensures \result.data == &context->id_context[0] &&
      \result.size == (context->id_context_size <= ACE_MAX_ID_CONTEXT ? context->id_context_size : 0);
*/
ace_bytes ace_oscore_id_context(const ace_oscore *context);

/* The AEAD inputs for a message of the exchange `request`, with the nonce of `source`: a Partial
 * IV and the ID of whoever chose it. They are built in `room`. */
/*@ requires \valid_read(context) && \valid_read(key + (0 .. ACE_MAX_KEY - 1));
    requires \valid(room + (0 .. ACE_AEAD_ROOM - 1));
    assigns room[0 .. ACE_AEAD_ROOM - 1];
    ensures ReadableAead(\result) && \result.tag_size <= 64 && \result.key.bytes.data == key;
    ensures \result.alg == context->alg && \result.key.bytes.size == KeyLength(context->alg) && \result.key.handle == 0;
    ensures \result.tag_size == TagLength(context->alg);
    ensures Outside(context, room, ACE_AEAD_ROOM) ==>
      Octets(\result.nonce) == Nonce(CommonIvOf{Pre}(context), Unpacked(source.kid), NumberIn(source.partial_iv));
    ensures Octets(\result.aad) == Aad(context->alg, Unpacked(request.kid), Unpacked(request.partial_iv));
    ensures LiesIn(\result.nonce, room, ACE_AEAD_ROOM) && LiesIn(\result.aad, room, ACE_AEAD_ROOM);
*/
ACE_HOT ace_aead ace_oscore_aead(const ace_oscore *context, const uint8_t *key, ace_binding request,
                                 ace_binding source, uint8_t *room);

#endif
