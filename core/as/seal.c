#include "as/seal.h"

#include "base/bytes.h"
#include "cbor/write.h"
#include "token/cose.h"
#include "wire/cose.h"

/* One of the two headers. The key's parameters go in the protected one only in RFC 9770's form. */
/*@ requires ValidPolicy(policy) && Readable(iv) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes write_header(const ace_policy *policy, bool protected, ace_bytes iv,
                              ace_buffer out)
{
    ace_header header = {0};
    if (protected)
        header.alg = ace_item_number(policy->token_alg);
    if (protected == policy->rfc9770_form) {
        header.kid = ace_item_if_any(ACE_BYTES, policy->token_kid);
        header.iv = ace_item_if_any(ACE_BYTES, iv);
    }
    return ace_written(ace_header_encode(0, header, out), out);
}

/* Only a signed token has a `signature`. */
/*@ requires Readable(protected) && Readable(unprotected) && Readable(content) && Readable(signature);
    requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result write_cose(bool cwt_tag, bool cose_tag, ace_bytes protected,
                             ace_bytes unprotected, ace_bytes content, ace_bytes signature,
                             ace_buffer out)
{
    ace_cose cose = {true, ace_item_of(ACE_BYTES, protected), ace_item_if_any(ACE_MAP, unprotected),
                     ace_item_of(ACE_BYTES, content), ace_item_if_any(ACE_BYTES, signature)};
    uint32_t at = cwt_tag ? ace_cbor_put_head(0, ACE_TAG, ACE_CWT_TAG, out) : 0;
    if (cose_tag)
        at = ace_cbor_put_head(
            at, ACE_TAG, signature.size > 0 ? ACE_COSE_TAG_SIGN1 : ACE_COSE_TAG_ENCRYPT0, out);
    return ace_finish(ace_cose_encode(at, cose, out));
}

/* Encrypts or signs the claims in work->claims. The tag or signature goes after them. */
/*@ requires ValidPolicy(policy) && Readable(header) && Readable(iv) && \valid(work);
    requires size + TagLength(policy->token_alg) <= ACE_MAX_TOKEN;
    assigns work->aad[0 .. ACE_MAX_AAD - 1], work->claims[0 .. ACE_MAX_TOKEN - 1];
*/
static bool protect_claims(const ace_policy *policy, ace_bytes header, ace_bytes iv, uint32_t size,
                           ace_as_work *work)
{
    int32_t alg = policy->token_alg;
    ace_aead aead = {alg, policy->token_key, iv,
                     ace_cose_covered(alg, header, size, ace_room(work->aad, ACE_MAX_AAD)),
                     ace_cose_tag_size(alg)};
    if (ace_with(ACE_PART_SIGNED) && alg == ACE_ES256)
        return ace_port_sign(aead, ace_view(work->claims, size), work->claims + size);
    return ace_port_seal(aead, work->claims, size);
}

ace_result ace_as_seal(const ace_policy *policy, ace_claims claims, ace_bytes iv, ace_as_work *work)
{
    ace_bytes header = write_header(policy, true, iv, ace_room(work->header, ACE_MAX_HEADER));
    bool signs = ace_with(ACE_PART_SIGNED) && policy->token_alg == ACE_ES256;
    uint32_t tag_size = ace_cose_tag_size(policy->token_alg);
    ace_result failed = {ACE_BAD_SETUP, 0};
    if ((!signs && ace_cose_iv_size(policy->token_alg) == 0) || header.size == 0)
        return failed;
    uint32_t size = ace_claims_encode(0, claims, ace_room(work->claims, ACE_MAX_TOKEN - tag_size));
    failed.status = size == ACE_FULL ? ACE_NO_ROOM : ACE_PORT_FAILED;
    if (size == ACE_FULL || !protect_claims(policy, header, iv, size, work))
        return failed;
    ace_bytes unprotected = write_header(policy, false, iv, ace_room(work->aad, ACE_MAX_AAD));
    bool untagged = ace_with(ACE_PART_PEERS) && policy->untagged && !policy->rfc9770_form;
    return write_cose(policy->rfc9770_form, !untagged, header, unprotected,
                      ace_view(work->claims, signs ? size : size + tag_size),
                      ace_view(work->claims + size, signs ? tag_size : 0),
                      ace_room(work->token, ACE_MAX_TOKEN));
}
