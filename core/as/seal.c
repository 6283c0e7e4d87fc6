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
        header.iv = ace_item_of(ACE_BYTES, iv);
    }
    return ace_written(ace_header_encode(0, header, out), out);
}

/*@ requires Readable(protected) && Readable(unprotected) && Readable(ciphertext) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result write_cose(bool cwt_tag, ace_bytes protected, ace_bytes unprotected,
                             ace_bytes ciphertext, ace_buffer out)
{
    ace_cose cose = {0};
    cose.protected = ace_item_of(ACE_BYTES, protected);
    cose.unprotected = ace_item_if_any(ACE_MAP, unprotected);
    cose.content = ace_item_of(ACE_BYTES, ciphertext);
    uint32_t at = cwt_tag ? ace_cbor_put_head(0, ACE_TAG, ACE_CWT_TAG, out) : 0;
    at = ace_cbor_put_head(at, ACE_TAG, ACE_COSE_TAG_ENCRYPT0, out);
    return ace_finish(ace_cose_encode(at, cose, out));
}

ace_result ace_as_seal(const ace_policy *policy, ace_claims claims, ace_bytes iv, ace_as_work *work)
{
    ace_bytes none = {0};
    ace_bytes header = write_header(policy, true, iv, ace_room(work->header, ACE_MAX_HEADER));
    ace_aead aead;
    aead.alg = policy->token_alg;
    aead.key = policy->token_key;
    aead.nonce = iv;
    aead.aad = ace_cose_aad(header, none, ace_room(work->aad, ACE_MAX_AAD));
    aead.tag_size = ace_cose_tag_size(aead.alg);

    ace_result failed = {ACE_BAD_SETUP, 0};
    if (ace_cose_iv_size(aead.alg) == 0 || header.size == 0)
        return failed;
    uint32_t size =
        ace_claims_encode(0, claims, ace_room(work->claims, ACE_MAX_TOKEN - aead.tag_size));
    failed.status = size == ACE_FULL ? ACE_NO_ROOM : ACE_PORT_FAILED;
    if (size == ACE_FULL || !ace_port_seal(aead, work->claims, size))
        return failed;
    ace_bytes unprotected = write_header(policy, false, iv, ace_room(work->aad, ACE_MAX_AAD));
    return write_cose(policy->rfc9770_form, header, unprotected,
                      ace_view(work->claims, size + aead.tag_size),
                      ace_room(work->token, ACE_MAX_TOKEN));
}
