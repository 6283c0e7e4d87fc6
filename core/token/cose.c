#include "token/cose.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "wire/cose.h"
#include "wire/cwt_keys.h"

uint32_t ace_cose_tag_size(int64_t alg)
{
    return alg == ACE_AES_CCM_16_64_128 ? 8u : alg == ACE_AES_CCM_16_128_256 ? 16u : 0u;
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
    if (safe.alg.kind != ACE_UINT || ace_cose_tag_size(safe.alg.number) == 0)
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
    if (safe.iv.kind != ACE_ABSENT)
        return open.iv.kind == ACE_ABSENT && safe.iv.bytes.size == ACE_AEAD_NONCE;
    return open.iv.kind != ACE_ABSENT && open.iv.bytes.size == ACE_AEAD_NONCE;
}

/*@ requires Readable(token);
    assigns \nothing;
    ensures Readable(\result) && \result.size == CoseSize(token.data, token.size) <= token.size;
    ensures \result.data == CoseData(token.data, token.size);
*/
static ace_bytes untagged(ace_bytes token)
{
    return ace_cbor_untag(ace_cbor_untag(token, ACE_CWT_TAG), ACE_COSE_TAG_ENCRYPT0);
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

ace_envelope ace_cose_read(ace_bytes token)
{
    ace_encrypt0 cose = ace_encrypt0_decode(untagged(token));
    ace_envelope e = read_headers(cose.protected.bytes, cose.unprotected.bytes);
    e.header = cose.protected.bytes;
    e.ciphertext = cose.ciphertext.bytes;
    e.is_token = cose.valid && e.is_token;
    e.openable = cose.valid && e.openable && e.ciphertext.size >= ace_cose_tag_size(e.alg);
    return e;
}

static const uint8_t encrypt0_context[] = "Encrypt0";

ace_bytes ace_cose_aad(ace_bytes header, ace_bytes external, ace_buffer out)
{
    ace_enc_structure aad;
    aad.valid = true;
    aad.context = ace_item_of(ACE_TEXT, ace_view(encrypt0_context, sizeof encrypt0_context - 1));
    aad.protected = ace_item_of(ACE_BYTES, header);
    aad.external_aad = ace_item_of(ACE_BYTES, external);
    return ace_written(ace_enc_structure_encode(0, aad, out), out);
}
