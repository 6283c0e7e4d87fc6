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

/*@ requires ReadableHeader(safe) && ReadableHeader(open);
    assigns \nothing;
    ensures \forall uint8_t *p, *u, integer pn, un;
      HoldsHeader(safe, p, pn) && HoldsHeader(open, u, un) ==>
      (\result != 0 <==> Understood(p, pn, u, un));
*/
static bool understood(ace_header safe, ace_header open)
{
    if (safe.alg.kind != ACE_UINT || ace_cose_tag_size(safe.alg.number) == 0)
        return false;
    if (open.alg.kind != ACE_ABSENT || open.crit.kind != ACE_ABSENT)
        return false;
    if (safe.crit.kind != ACE_ABSENT &&
        !ace_cbor_all(safe.crit.bytes, ACE_KIND(ACE_UINT), ACE_HEADER_ALG, ACE_HEADER_IV))
        return false;
    if (safe.kid.kind != ACE_ABSENT && open.kid.kind != ACE_ABSENT)
        return false;
    if (safe.partial_iv.kind != ACE_ABSENT || open.partial_iv.kind != ACE_ABSENT)
        return false;
    if (safe.iv.kind != ACE_ABSENT)
        return open.iv.kind == ACE_ABSENT && safe.iv.bytes.size == ACE_AEAD_NONCE;
    return open.iv.kind != ACE_ABSENT && open.iv.bytes.size == ACE_AEAD_NONCE;
}

ace_envelope ace_cose_read(ace_bytes token)
{
    ace_bytes body = ace_cbor_untag(ace_cbor_untag(token, ACE_CWT_TAG), ACE_COSE_TAG_ENCRYPT0);
    //@ assert body.data == CoseData(token.data, token.size);
    //@ assert body.size == CoseSize(token.data, token.size);
    ace_encrypt0 cose = ace_encrypt0_decode(body);
    ace_header safe = ace_header_decode(cose.protected.bytes);
    ace_header open = cose.unprotected;
    uint32_t tag_size = ace_cose_tag_size(safe.alg.number);

    ace_envelope e;
    e.header = cose.protected.bytes;
    e.ciphertext = cose.ciphertext.bytes;
    e.iv = safe.iv.kind != ACE_ABSENT ? safe.iv.bytes : open.iv.bytes;
    e.kid = safe.kid.kind != ACE_ABSENT ? safe.kid.bytes : open.kid.bytes;
    e.names_key = safe.kid.kind != ACE_ABSENT || open.kid.kind != ACE_ABSENT;
    e.alg = tag_size > 0 ? (int32_t)safe.alg.number : 0;
    e.is_token = cose.valid && (e.header.size == 0 || safe.valid);
    bool known = understood(safe, open);
    e.openable = cose.valid && safe.valid && e.header.size <= ACE_MAX_HEADER && known &&
                 e.ciphertext.size >= tag_size;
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
