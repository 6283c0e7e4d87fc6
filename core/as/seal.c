#include "as/seal.h"

#include "base/bytes.h"
#include "cbor/write.h"
#include "token/cose.h"
#include "wire/cose.h"

#ifdef ACE_LOGIC
#include "lemmas/encoding.acsl"
#include "lemmas/intact.acsl"
#endif

/* One of the two headers. The key's parameters go in the protected one only in RFC 9770's form. */
/*@ requires SealingKey(policy) && Readable(iv) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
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
    requires Writable(out) && Apart(protected, out) && Apart(unprotected, out) && Apart(content, out) && Apart(signature, out);
    requires unprotected.size > 0;
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures \result.status == ACE_OK ==>
      IsCoseWith(Part(out.data, 0, \result.size), Octets{Pre}(protected), Octets{Pre}(content), Octets{Pre}(signature));
*/
static ace_result write_cose(bool cwt_tag, bool cose_tag, ace_bytes protected,
                             ace_bytes unprotected, ace_bytes content, ace_bytes signature,
                             ace_buffer out)
{
    ace_cose cose = {true, ace_item_of(ACE_BYTES, protected), ace_item_of(ACE_MAP, unprotected),
                     ace_item_of(ACE_BYTES, content), ace_item_if_any(ACE_BYTES, signature)};
    uint32_t at = cwt_tag ? ace_cbor_put_head(0, ACE_TAG, ACE_CWT_TAG, out) : 0;
    if (cose_tag)
        at = ace_cbor_put_head(
            at, ACE_TAG, signature.size > 0 ? ACE_COSE_TAG_SIGN1 : ACE_COSE_TAG_ENCRYPT0, out);
    return ace_finish(ace_cose_encode(at, cose, out));
}

/* Encrypts or signs the claims in work->claims. The tag or signature goes after them. */
/*@ requires SealingKey(policy) && Readable(header) && Readable(iv) && \valid(work);
    requires size + TagLength(policy->token_alg) <= ACE_MAX_TOKEN;
    requires LiesIn(header, &work->header[0], ACE_MAX_HEADER) && LiesIn(iv, &work->random[0], ACE_RANDOM_SIZE);
    requires header.size <= ACE_MAX_HEADER && (Encrypts(policy->token_alg) || (With(ACE_PART_SIGNED) && policy->token_alg == ACE_ES256));
    assigns work->aad[0 .. ACE_MAX_AAD - 1], work->claims[0 .. ACE_MAX_TOKEN - 1];
    ensures Intact{Pre, Post}(header) && (policy->token_alg == ACE_ES256 ==> Unchanged{Pre, Post}(&work->claims[0], size));
    ensures \result != 0 && NotInWork(policy->token_key.bytes, work) ==> \let alg = policy->token_alg;
      \let key = KeyOf{Pre}(policy->token_key); \let claims = Part{Pre}(&work->claims[0], 0, size);
      alg == ACE_ES256 ?
        (\exists octets prefix; Signed(alg, key, prefix, claims, Part(&work->claims[size], 0, ACE_SIGNATURE_SIZE))) :
      Sealed(alg, key, Octets{Pre}(iv), EncStructure(Octets{Pre}(header), NoOctets), claims, Part(&work->claims[0], 0, size + TagLength(alg)));
*/
static bool protect_claims(const ace_policy *policy, ace_bytes header, ace_bytes iv, uint32_t size,
                           ace_as_work *work)
{
    int32_t alg = policy->token_alg;
    ace_aead aead = {alg, policy->token_key, iv,
                     ace_cose_covered(alg, header, size, ace_room(work->aad, ACE_MAX_AAD)),
                     ace_cose_tag_size(alg)};
    //@ assert Intact{Pre, Here}(iv) && Unchanged{Pre, Here}(&work->claims[0], size);
    //@ assert NotInWork(policy->token_key.bytes, work) ==> Intact{Pre, Here}(policy->token_key.bytes);
    //@ assert NotInWork(policy->token_key.bytes, work) ==> KeyOf(aead.key) == KeyOf{Pre}(policy->token_key);
    //@ assert NotInWork(policy->token_key.bytes, work) ==> Proper(aead, &work->claims[0], size + aead.tag_size);
    //@ assert Encrypts(alg) ==> Octets(aead.aad) == EncStructure(Octets{Pre}(header), NoOctets);
    if (ace_with(ACE_PART_SIGNED) && alg == ACE_ES256)
        return ace_port_sign(aead, ace_view(work->claims, size), work->claims + size);
    return ace_port_seal(aead, work->claims, size);
}

/* Writes the token around the `size` bytes in work->claims, which are protected already. */
/*@ requires SealingKey(policy) && Readable(header) && Readable(iv) && \valid(work);
    requires size + TagLength(policy->token_alg) <= ACE_MAX_TOKEN && LiesIn(header, &work->header[0], ACE_MAX_HEADER);
    requires policy->token_alg == ACE_ES256 ==> With(ACE_PART_SIGNED);
    assigns work->aad[0 .. ACE_MAX_AAD - 1], work->token[0 .. ACE_MAX_TOKEN - 1];
    ensures \result.size <= ACE_MAX_TOKEN;
    ensures \result.status == ACE_OK ==> \let token = Part(&work->token[0], 0, \result.size); policy->token_alg == ACE_ES256 ?
      IsCoseWith(token, Octets{Pre}(header), Part{Pre}(&work->claims[0], 0, size), Part{Pre}(&work->claims[size], 0, ACE_SIGNATURE_SIZE)) :
      IsCoseWith(token, Octets{Pre}(header), Part{Pre}(&work->claims[0], 0, size + TagLength(policy->token_alg)), NoOctets);
*/
static ace_result wrap_claims(const ace_policy *policy, ace_bytes header, ace_bytes iv,
                              uint32_t size, ace_as_work *work)
{
    bool signs = ace_with(ACE_PART_SIGNED) && policy->token_alg == ACE_ES256;
    uint32_t tag_size = ace_cose_tag_size(policy->token_alg);
    ace_bytes unprotected = write_header(policy, false, iv, ace_room(work->aad, ACE_MAX_AAD));
    bool untagged = ace_with(ACE_PART_PEERS) && policy->untagged && !policy->rfc9770_form;
    if (unprotected.size == 0)
        return ace_finish(ACE_FULL);
    ace_bytes content = ace_view(work->claims, signs ? size : size + tag_size);
    ace_bytes signature = ace_view(work->claims + size, signs ? tag_size : 0);
    //@ assert Intact{Pre, Here}(header) && Intact{Pre, Here}(content) && Intact{Pre, Here}(signature);
    return write_cose(policy->rfc9770_form, !untagged, header, unprotected, content, signature,
                      ace_room(work->token, ACE_MAX_TOKEN));
}

/*@ requires SealingKey(policy) && Readable(claims) && Readable(iv) && \valid(work);
    requires LiesIn(claims, &work->record[0], ACE_MAX_TOKEN) && LiesIn(iv, &work->random[0], ACE_RANDOM_SIZE);
    assigns work->token[0 .. ACE_MAX_TOKEN - 1], work->header[0 .. ACE_MAX_HEADER - 1], work->aad[0 .. ACE_MAX_AAD - 1],
            work->claims[0 .. ACE_MAX_TOKEN - 1];
    ensures \result.size <= ACE_MAX_TOKEN;
    ensures \result.status == ACE_OK && NotInWork(policy->token_key.bytes, work) ==> Carries(Part(&work->token[0], 0, \result.size),
      policy->token_alg, KeyOf{Pre}(policy->token_key), Octets{Pre}(iv), Octets{Pre}(claims));
*/
static ace_result write_cwt(const ace_policy *policy, ace_bytes claims, ace_bytes iv,
                            ace_as_work *work)
{
    ace_bytes header = write_header(policy, true, iv, ace_room(work->header, ACE_MAX_HEADER));
    bool signs = ace_with(ACE_PART_SIGNED) && policy->token_alg == ACE_ES256;
    ace_result failed = {ACE_BAD_SETUP, 0};
    if ((!signs && ace_cose_iv_size(policy->token_alg) == 0) || header.size == 0)
        return failed;
    if (claims.size > ACE_MAX_TOKEN - ace_cose_tag_size(policy->token_alg))
        return ace_finish(ACE_FULL);
    //@ assert Intact{Pre, Here}(claims);
    ace_copy(claims, work->claims);
    //@ assert Part(&work->claims[0], 0, claims.size) == Octets{Pre}(claims);
    //@ assert Intact{Pre, Here}(iv);
    //@ assert NotInWork(policy->token_key.bytes, work) ==> Intact{Pre, Here}(policy->token_key.bytes);
    //@ assert NotInWork(policy->token_key.bytes, work) ==> KeyOf(policy->token_key) == KeyOf{Pre}(policy->token_key);
    failed.status = ACE_PORT_FAILED;
    return protect_claims(policy, header, iv, claims.size, work)
               ? wrap_claims(policy, header, iv, claims.size, work)
               : failed;
}

/* A reference is a CBOR byte string, so that it is never taken for a CWT or a map. */
ace_result ace_as_seal(const ace_policy *policy, ace_bytes claims, ace_as_work *work)
{
    uint32_t size = policy->reference ? ACE_AEAD_NONCE : ace_cose_iv_size(policy->token_alg);
    ace_bytes random = ace_as_random(work, ACE_RANDOM_IV, size);
    if (!policy->reference)
        return write_cwt(policy, claims, random, work);
    ace_buffer out = ace_room(work->token, ACE_MAX_TOKEN);
    //@ assert Apart(random, out);
    return ace_finish(ace_cbor_put_string(0, ACE_BYTES, random, out));
}
