/* The claims of a token (RFC 9200 section 5.10). */
#ifndef ACE_AS_CLAIMS_H
#define ACE_AS_CLAIMS_H

#include <acecore/as.h>
#include <acecore/profile.h>

#include "cbor/item.h"

/* The claims that do not come straight from the policy. */
typedef struct {
    ace_item scope;
    ace_item cnonce;
    ace_bytes cnf;
    ace_bytes cti;
    ace_bytes series_id;
} ace_own_claims;

/* clang-format off */
#define OWN_CLAIMS(claims)                                                                         \
    AreClaims(claims, Octets{Pre}(policy->issuer), Octets{Pre}(policy->audience), now,             \
              policy->lifetime, policy->use_exi, policy->milliseconds,                             \
              profile == ACE_PROFILE_COAP_DTLS, String(own.scope.kind, Octets{Pre}(own.scope.bytes)), \
              Octets{Pre}(own.cnf), Encoded(own.cnonce.kind, 0, Octets{Pre}(own.cnonce.bytes)),    \
              Octets{Pre}(own.cti), Octets{Pre}(own.series_id))
/* clang-format on */

/*@ predicate ReadableOwn(ace_own_claims own) =
      Readable(own.scope.bytes) && Readable(own.cnonce.bytes) && Readable(own.cnf) && Readable(own.cti) && Readable(own.series_id) &&
      own.cnf.size > 0 && own.scope.kind \in {ACE_BYTES, ACE_TEXT} && own.cnonce.kind \in {ACE_ABSENT, ACE_BYTES};

    predicate ClaimsApart(ace_policy *p, ace_own_claims own, ace_buffer out) =
      Apart(p->issuer, out) && Apart(p->audience, out) && Apart(own.cnf, out) && Apart(own.scope.bytes, out) &&
      Apart(own.cnonce.bytes, out) && Apart(own.cti, out) && Apart(own.series_id, out);
*/

/* RFC 9200 section 5.10.3. It is empty with no sequence number, or with no room. */
/*@ requires \valid_read(policy) && Readable(policy->audience) && \valid(work);
    assigns work->cti[0 .. sizeof(work->cti) - 1];
    ensures Readable(\result) && \result.data == &work->cti[0] && \result.size <= sizeof(work->cti);
*/
ace_bytes ace_as_write_cti(const ace_policy *policy, ace_as_work *work);

/* They are empty if they do not fit. */
/*@ requires \valid_read(policy) && Readable(policy->issuer) && Readable(policy->audience);
    requires ReadableOwn(own) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result) && \result.data == out.data && \result.size <= out.size;
    ensures issuance: \result.size > 0 && ClaimsApart(policy, own, out) ==> OWN_CLAIMS(Octets(\result));
*/
ace_bytes ace_as_write_claims(const ace_policy *policy, int64_t now, ace_profile_id profile,
                              ace_own_claims own, ace_buffer out);

#endif
