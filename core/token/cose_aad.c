/* What a COSE algorithm authenticates beside the payload (RFC 9052 sections 4.4, 5.3 and 6.3). */
#include "token/cose.h"

#include "base/bytes.h"
#include "cbor/write.h"
#include "wire/cose.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/writing.acsl"
#endif

static const uint8_t encrypt0_context[] = "Encrypt0";
static const uint8_t mac0_context[] = "MAC0";
static const uint8_t sign1_context[] = "Signature1";

/*@ requires Readable(context) && Readable(header) && Readable(external) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures has_payload == 0 && Apart(context, out) && Apart(header, out) && Apart(external, out) ==>
      Wrote{Pre, Post}(out, 0, \result, \old(ENCODE_ENC_STRUCTURE(String(ACE_TEXT, Octets(context)),
        String(ACE_BYTES, Octets(header)), String(ACE_BYTES, Octets(external)), NoOctets)));
*/
static ACE_HOT uint32_t put_structure(ace_bytes context, ace_bytes header, ace_bytes external,
                                      bool has_payload, ace_buffer out)
{
    ace_bytes none = {0};
    ace_enc_structure structure;
    structure.valid = true;
    structure.context = ace_item_of(ACE_TEXT, context);
    structure.protected = ace_item_of(ACE_BYTES, header);
    structure.external_aad = ace_item_of(ACE_BYTES, external);
    structure.payload = ace_item_of(has_payload ? ACE_BYTES : ACE_ABSENT, none);
    return ace_enc_structure_encode(0, structure, out);
}

ace_bytes ace_cose_aad(ace_bytes header, ace_bytes external, ace_buffer out)
{
    ace_bytes context = ace_view(encrypt0_context, sizeof encrypt0_context - 1);
    //@ ghost spell_out(context.data, context.size);
    //@ assert Octets(context) == Encrypt0 && Apart(context, out);
    return ace_written(put_structure(context, header, external, false, out), out);
}

ace_bytes ace_cose_covered(int32_t alg, ace_bytes header, uint32_t payload_size, ace_buffer out)
{
    ace_bytes none = {0};
    if (!ace_with(ACE_PART_SIGNED) || ace_cose_encrypts(alg))
        return ace_cose_aad(header, none, out);
    ace_bytes context = alg == ACE_ES256 ? ace_view(sign1_context, sizeof sign1_context - 1)
                                         : ace_view(mac0_context, sizeof mac0_context - 1);
    uint32_t at = put_structure(context, header, none, true, out);
    /* The real payload's head takes the place of the empty one. */
    at = at != ACE_FULL && at > 0 ? ace_cbor_put_head(at - 1, ACE_BYTES, payload_size, out)
                                  : ACE_FULL;
    return ace_written(at, out);
}
