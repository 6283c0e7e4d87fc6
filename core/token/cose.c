#include "token/cose.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "cbor/write.h"
#include "wire/cose.h"
#include "wire/cwt_keys.h"

uint32_t ace_cose_iv_size(int64_t alg)
{
    if (alg == ACE_AES_CCM_16_64_128 || alg == ACE_AES_CCM_16_128_256)
        return 13;
    return alg >= ACE_A128GCM && alg <= ACE_A256GCM ? 12 : 0;
}

uint32_t ace_cose_tag_size(int64_t alg)
{
    if (ace_cose_iv_size(alg) > 0)
        return alg == ACE_AES_CCM_16_64_128 ? 8 : 16;
    if (!ace_with(ACE_PART_SIGNED))
        return 0;
    return alg == ACE_HMAC_256_64    ? 8u
           : alg == ACE_HMAC_256_256 ? 32u
           : alg == ACE_ES256        ? 64u
                                     : 0u;
}

bool ace_cose_encrypts(int32_t alg)
{
    return !ace_with(ACE_PART_SIGNED) || ace_cose_iv_size(alg) > 0;
}

uint32_t ace_cose_key_size(int64_t alg)
{
    return alg == ACE_AES_CCM_16_64_128 ? 16u : alg == ACE_AES_CCM_16_128_256 ? 32u : 0u;
}

/*@ requires Readable(crit);
    assigns \nothing;
    ensures \result != 0 <==> Mentions(crit.data, crit.size, ACE_UINT, label, crit.data, 0);
*/
static bool critical(ace_bytes crit, int32_t label)
{
    return ace_cbor_mentions(crit, ACE_UINT, label, ace_view(crit.data, 0));
}

/*@ requires Readable(crit);
    requires has_kid != 0 <==> Has(p.data, p.size, ACE_HEADER_KID);
    requires has_iv != 0 <==> Has(p.data, p.size, ACE_HEADER_IV);
    assigns \nothing;
    ensures \result != 0 <==> CritKnown(crit.data, crit.size, p.data, p.size);
*/
static bool crit_known(ace_bytes crit, bool has_kid, bool has_iv) /*@ ghost (ace_bytes p) */
{
    return ace_cbor_all(crit, ACE_KIND(ACE_UINT), ACE_HEADER_ALG, ACE_HEADER_IV) &&
           !critical(crit, ACE_HEADER_CONTENT_TYPE) &&
           (has_kid || !critical(crit, ACE_HEADER_KID)) &&
           (has_iv || !critical(crit, ACE_HEADER_IV));
}

/* The ghost arguments are the encodings that the headers were decoded from. */
/*@ requires ReadableHeader(safe) && HoldsHeader(safe, p.data, p.size);
    requires HoldsHeader(open, u.data, u.size);
    assigns \nothing;
    ensures \result != 0 <==> Understood(p.data, p.size, u.data, u.size);
*/
static bool understood(ace_header safe, ace_header open) /*@ ghost (ace_bytes p, ace_bytes u) */
{
    if ((safe.alg.kind != ACE_UINT && safe.alg.kind != ACE_NINT) ||
        ace_cose_tag_size(safe.alg.number) == 0)
        return false;
    if (open.alg.kind != ACE_ABSENT || open.crit.kind != ACE_ABSENT)
        return false;
    if (safe.crit.kind != ACE_ABSENT && !crit_known(safe.crit.bytes, safe.kid.kind != ACE_ABSENT,
                                                    safe.iv.kind != ACE_ABSENT) /*@ ghost (p) */)
        return false;
    if (safe.kid.kind != ACE_ABSENT && open.kid.kind != ACE_ABSENT)
        return false;
    if (safe.partial_iv.kind != ACE_ABSENT || open.partial_iv.kind != ACE_ABSENT)
        return false;
    uint32_t iv_size = ace_cose_iv_size(safe.alg.number);
    if (safe.iv.kind != ACE_ABSENT)
        return open.iv.kind == ACE_ABSENT && safe.iv.bytes.size == iv_size;
    return open.iv.bytes.size == iv_size;
}

uint32_t ace_cose_leading_tag(ace_bytes cose)
{
    if (ace_cbor_untag(cose, ACE_COSE_TAG_ENCRYPT0).size < cose.size)
        return ACE_COSE_TAG_ENCRYPT0;
    if (ace_cbor_untag(cose, ACE_COSE_TAG_MAC0).size < cose.size)
        return ACE_COSE_TAG_MAC0;
    return ace_cbor_untag(cose, ACE_COSE_TAG_SIGN1).size < cose.size ? ACE_COSE_TAG_SIGN1 : 0;
}

typedef struct {
    uint32_t tag;
    ace_bytes cose;
} tagged;

/*@ requires Readable(token);
    assigns \nothing;
    ensures Readable(\result.cose) && \result.tag == CoseTag(token.data, token.size);
    ensures \result.cose.data == CoseData(token.data, token.size);
    ensures \result.cose.size == CoseSize(token.data, token.size) <= token.size;
*/
static tagged untag(ace_bytes token)
{
    ace_bytes cose = ace_cbor_untag(token, ACE_CWT_TAG);
    tagged result = {ace_cose_leading_tag(cose), cose};
    if (result.tag != 0)
        result.cose = ace_cbor_untag(cose, result.tag);
    return result;
}

/*@ requires Readable(protected) && Readable(unprotected);
    assigns \nothing;
    ensures Readable(\result.kid) && Readable(\result.iv);
    ensures \result.is_token != 0 <==> IsHeader(unprotected.data, unprotected.size) &&
      (protected.size == 0 || IsHeader(protected.data, protected.size));
    ensures \result.openable != 0 <==> \result.is_token != 0 &&
      0 < protected.size <= ACE_MAX_HEADER &&
      Understood(protected.data, protected.size, unprotected.data, unprotected.size);
    ensures \result.openable != 0 ==> TagLength(\result.alg) > 0 &&
      HeadersOf(\result, protected.data, protected.size, unprotected.data, unprotected.size);
*/
static ace_envelope read_headers(ace_bytes protected, ace_bytes unprotected)
{
    ace_envelope e = {0};
    ace_header safe = ace_header_decode(protected);
    ace_header open = ace_header_decode(unprotected);
    e.is_token = open.valid && (protected.size == 0 || safe.valid);
    if (!open.valid || !safe.valid || protected.size > ACE_MAX_HEADER ||
        !understood(safe, open) /*@ ghost (protected, unprotected) */)
        return e;

    e.openable = true;
    e.alg = (int32_t)safe.alg.number;
    e.iv = safe.iv.kind != ACE_ABSENT ? safe.iv.bytes : open.iv.bytes;
    e.kid = safe.kid.kind != ACE_ABSENT ? safe.kid.bytes : open.kid.bytes;
    e.names_key = safe.kid.kind != ACE_ABSENT || open.kid.kind != ACE_ABSENT;
    return e;
}

/* The structure is the one that the algorithm belongs in. */
/*@ assigns \nothing;
    ensures TagLength(alg) > 0 ==> (\result != 0 <==> tag \in {0, Form(alg)} &&
      (Encrypts(alg) ? proof.kind == ACE_ABSENT && content_size >= TagLength(alg) :
                       proof.bytes.size == TagLength(alg)));
*/
static bool suits(int32_t alg, uint32_t tag, uint32_t content_size, ace_item proof)
{
    if (ace_cose_encrypts(alg))
        return (tag == 0 || tag == ACE_COSE_TAG_ENCRYPT0) && proof.kind == ACE_ABSENT &&
               content_size >= ace_cose_tag_size(alg);
    return (tag == 0 || tag == (alg == ACE_ES256 ? ACE_COSE_TAG_SIGN1 : ACE_COSE_TAG_MAC0)) &&
           proof.bytes.size == ace_cose_tag_size(alg);
}

ace_envelope ace_cose_read(ace_bytes token)
{
    tagged in = untag(token);
    ace_cose cose = ace_cose_decode(in.cose);
    bool formed = cose.valid && (in.tag == 0 || (cose.proof.kind == ACE_ABSENT) ==
                                                    (in.tag == ACE_COSE_TAG_ENCRYPT0));
    ace_envelope e = read_headers(cose.protected.bytes, cose.unprotected.bytes);
    bool suited = suits(e.alg, in.tag, cose.content.bytes.size, cose.proof);
    e.header = cose.protected.bytes;
    e.content = cose.content.bytes;
    e.proof = cose.proof.bytes;
    e.is_token = formed && e.is_token;
    e.openable = formed && e.openable && suited;
    return e;
}

static const uint8_t encrypt0_context[] = "Encrypt0";
static const uint8_t mac0_context[] = "MAC0";
static const uint8_t sign1_context[] = "Signature1";

/*@ requires Readable(context) && Readable(header) && Readable(external) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static ACE_HOT uint32_t put_structure(ace_bytes context, ace_bytes header, ace_bytes external,
                                      bool payload_follows, ace_buffer out)
{
    ace_bytes none = {0};
    ace_enc_structure structure;
    structure.valid = true;
    structure.context = ace_item_of(ACE_TEXT, context);
    structure.protected = ace_item_of(ACE_BYTES, header);
    structure.external_aad = ace_item_of(ACE_BYTES, external);
    structure.payload = ace_item_of(payload_follows ? ACE_OTHER : ACE_ABSENT, none);
    return ace_enc_structure_encode(0, structure, out);
}

ace_bytes ace_cose_aad(ace_bytes header, ace_bytes external, ace_buffer out)
{
    ace_bytes context = ace_view(encrypt0_context, sizeof encrypt0_context - 1);
    return ace_written(put_structure(context, header, external, false, out), out);
}

ace_bytes ace_cose_covered(int32_t alg, ace_bytes header, uint32_t payload_size, ace_buffer out)
{
    ace_bytes none = {0};
    if (ace_cose_encrypts(alg))
        return ace_cose_aad(header, none, out);
    ace_bytes context = alg == ACE_ES256 ? ace_view(sign1_context, sizeof sign1_context - 1)
                                         : ace_view(mac0_context, sizeof mac0_context - 1);
    uint32_t at = put_structure(context, header, none, true, out);
    return ace_written(ace_cbor_put_head(at, ACE_BYTES, payload_size, out), out);
}
