/* Whether to grant a token request, and how much of it. */
#ifndef ACE_AS_DECIDE_H
#define ACE_AS_DECIDE_H

#include <acecore/as.h>
#include <acecore/profile.h>

#include "as/workflow.h"
#include "cbor/item.h"

typedef struct {
    ace_status status;
    ace_profile_id profile;
    uint32_t binding;
    bool aif;
    uint64_t scopes;
    ace_bytes asked_scope;
    ace_item cnonce;
    bool wants_profile;
    ace_workflow workflow;
} ace_decision;

/*@ predicate ReadableDecision(ace_decision d) =
      Readable(d.asked_scope) && Readable(d.cnonce.bytes) && Readable(d.workflow.to_rs) &&
      (d.workflow.uploads != 0 ==> ACE_WANTS_NOTHING <= d.workflow.asked <= ACE_WANTS_TOKEN);
*/

/*@ requires ValidPolicy(policy) && Readable(request);
    assigns \nothing;
    ensures \result.status == ACE_OK ==> ReadableDecision(\result);
    ensures refusal: Decision(\result.status, policy, request.data, request.size);
    ensures scopes:  \result.status == ACE_OK ==>
      Narrowed(\result.scopes, policy, request.data, request.size) &&
      (\result.aif != 0 <==> InAif(policy, request.data, request.size));
    ensures profile: \result.status == ACE_OK ==> \result.profile == Profile(policy, request.data, request.size);
    ensures key:     \result.status == ACE_OK ==> Binds(\result.binding, policy, request.data, request.size);
    ensures upload:  \result.status == ACE_OK ==>
      \result.workflow.asked == UploadAsked(request.data, request.size) &&
      (\result.workflow.uploads != 0 <==> Uploads(policy, request.data, request.size));
    ensures cnonce:  \result.status == ACE_OK ==>
      BytesOf(\result.cnonce.bytes, request.data, request.size, ACE_TOKEN_REQUEST_CNONCE) &&
      LiesIn(\result.cnonce.bytes, request.data, request.size) &&
      \result.cnonce.kind == (Has(request.data, request.size, ACE_TOKEN_REQUEST_CNONCE) ? ACE_BYTES : ACE_ABSENT);
    ensures \result.status == ACE_OK && \result.aif != 0 ==> With(ACE_PART_AIF);
*/
ace_decision ace_as_decide(const ace_policy *policy, ace_bytes request);

#endif
