#include "token/cose.h"

#include "base/bytes.h"
#include "cbor/read.h"
#include "wire/cose.h"
#include "wire/cwt_keys.h"

uint32_t ace_cose_iv_size(int32_t alg)
{
    if (alg == ACE_AES_CCM_16_64_128 || alg == ACE_AES_CCM_16_128_128 ||
        alg == ACE_AES_CCM_16_128_256)
        return 13;
    return alg >= ACE_A128GCM && alg <= ACE_A256GCM ? 12 : 0;
}

uint32_t ace_cose_tag_size(int32_t alg)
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

uint32_t ace_cose_key_size(int32_t alg)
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

/* 0 unless it is supported. */
/*@ assigns \nothing;
    ensures alg.kind \in {ACE_UINT, ACE_NINT} && TagLength(alg.number) > 0 ? \result == alg.number : \result == 0;
*/
static ACE_INLINE int32_t algorithm_in(ace_item alg)
{
    int32_t number = alg.number >= INT32_MIN && alg.number <= INT32_MAX ? (int32_t)alg.number : 0;
    return (alg.kind == ACE_UINT || alg.kind == ACE_NINT) && ace_cose_tag_size(number) > 0 ? number
                                                                                           : 0;
}

/* The ghost arguments are the encodings that the headers were decoded from. */
/*@ requires Readable(safe.crit.bytes) && HoldsHeader(safe, p.data, p.size) && HoldsHeader(open, u.data, u.size);
    requires safe.alg.kind \in {ACE_UINT, ACE_NINT} && TagLength(safe.alg.number) > 0 ? alg == safe.alg.number : alg == 0;
    assigns \nothing;
    ensures \result != 0 <==> Understood(p.data, p.size, u.data, u.size);
*/
static ACE_INLINE bool understood(int32_t alg, ace_header safe,
                                  ace_header open) /*@ ghost (ace_bytes p, ace_bytes u) */
{
    bool has_kid = safe.kid.kind != ACE_ABSENT, has_iv = safe.iv.kind != ACE_ABSENT;
    if (alg == 0 || open.alg.kind != ACE_ABSENT || open.crit.kind != ACE_ABSENT ||
        (has_kid && open.kid.kind != ACE_ABSENT) || (has_iv && open.iv.kind != ACE_ABSENT) ||
        safe.partial_iv.kind != ACE_ABSENT || open.partial_iv.kind != ACE_ABSENT)
        return false;
    if (safe.crit.kind != ACE_ABSENT &&
        !crit_known(safe.crit.bytes, has_kid, has_iv) /*@ ghost (p) */)
        return false;
    return (has_iv ? safe.iv.bytes.size : open.iv.bytes.size) == ace_cose_iv_size(alg);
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
    bool formed;
    bool has_proof;
    uint32_t tag;
    ace_bytes protected;
    ace_bytes unprotected;
    ace_bytes content;
    ace_bytes proof;
} pieces;

/*@ requires Readable(token);
    assigns \nothing;
    ensures Readable(\result.protected) && Readable(\result.unprotected) && Readable(\result.content);
    ensures Readable(\result.proof) && \result.tag == CoseTag(token.data, token.size);
    ensures \result.formed != 0 <==> IsCose(COSE(token.data, token.size)) && (\result.tag != 0 ==>
      (HasProof(token.data, token.size) <==> \result.tag != ACE_COSE_TAG_ENCRYPT0));
    ensures \result.formed != 0 ==> (\result.has_proof != 0 <==> HasProof(token.data, token.size)) &&
      BytesOf(\result.protected, COSE(token.data, token.size), ACE_COSE_PROTECTED) &&
      BytesOf(\result.unprotected, COSE(token.data, token.size), ACE_COSE_UNPROTECTED) &&
      IsContent(\result.content, token.data, token.size) && IsProof(\result.proof, token.data, token.size) &&
      \result.content.size <= token.size;
*/
static ACE_INLINE pieces take_apart(ace_bytes token)
{
    ace_bytes in = ace_cbor_untag(token, ACE_CWT_TAG);
    uint32_t tag = ace_cose_leading_tag(in);
    if (tag != 0)
        in = ace_cbor_untag(in, tag);
    //@ assert in.data == CoseData(token.data, token.size) && in.size == CoseSize(token.data, token.size);
    ace_cose cose = ace_cose_decode(in);
    bool has_proof = cose.proof.kind != ACE_ABSENT;
    pieces p = {cose.valid && (tag == 0 || has_proof != (tag == ACE_COSE_TAG_ENCRYPT0)),
                has_proof,
                tag,
                cose.protected.bytes,
                cose.unprotected.bytes,
                cose.content.bytes,
                cose.proof.bytes};
    return p;
}

/* The structure is the one that the algorithm belongs in. */
/*@ assigns \nothing;
    ensures TagLength(alg) > 0 ==> (\result != 0 <==> p.tag \in {0, Form(alg)} &&
      (Encrypts(alg) ? p.has_proof == 0 && p.content.size >= TagLength(alg) : p.proof.size == TagLength(alg)));
*/
static ACE_INLINE bool suits(int32_t alg, pieces p)
{
    if (ace_cose_encrypts(alg))
        return (p.tag == 0 || p.tag == ACE_COSE_TAG_ENCRYPT0) && !p.has_proof &&
               p.content.size >= ace_cose_tag_size(alg);
    return (p.tag == 0 || p.tag == (alg == ACE_ES256 ? ACE_COSE_TAG_SIGN1 : ACE_COSE_TAG_MAC0)) &&
           p.proof.size == ace_cose_tag_size(alg);
}

ace_envelope ace_cose_read(ace_bytes token)
{
    pieces p = take_apart(token);
    ace_header safe = ace_header_decode(p.protected);
    ace_header open = ace_header_decode(p.unprotected);
    int32_t alg = algorithm_in(safe.alg);
    bool is_token = p.formed && open.valid && (p.protected.size == 0 || safe.valid);
    bool openable = is_token && safe.valid && p.protected.size <= ACE_MAX_HEADER &&
                    understood(alg, safe, open) /*@ ghost (p.protected, p.unprotected) */ &&
                    suits(alg, p);
    ace_envelope e = {is_token,
                      openable,
                      safe.kid.kind != ACE_ABSENT || open.kid.kind != ACE_ABSENT,
                      alg,
                      safe.kid.kind != ACE_ABSENT ? safe.kid.bytes : open.kid.bytes,
                      safe.iv.kind != ACE_ABSENT ? safe.iv.bytes : open.iv.bytes,
                      p.protected,
                      p.content,
                      p.proof};
    return e;
}
