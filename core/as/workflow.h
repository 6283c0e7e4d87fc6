/* What the workflow draft adds to the decision on a token request. */
#ifndef ACE_AS_WORKFLOW_H
#define ACE_AS_WORKFLOW_H

#include "as/binding.h"

typedef struct {
    ace_status status;
    bool uploads;
    bool continues; /* the token is not the first of its series */
    int64_t asked;
    ace_bytes to_rs;
} ace_workflow;

/*@ requires ValidPolicy(policy) && Readable(request) && IsTokenRequest(request.data, request.size);
    requires profile == Profile(policy, request.data, request.size);
    requires Binds(binding, policy, request.data, request.size);
    assigns \nothing;
    ensures Readable(\result.to_rs) && \result.asked == UploadAsked(request.data, request.size);
    ensures WorkflowVerdict(\result.status, policy, request.data, request.size);
    ensures \result.status == ACE_OK ==>
      (\result.uploads != 0 <==> Uploads(policy, request.data, request.size));
    ensures \result.uploads != 0 ==> ACE_WANTS_NOTHING <= \result.asked <= ACE_WANTS_TOKEN;
*/
ace_workflow ace_as_check_workflow(const ace_policy *policy, ace_profile_id profile,
                                   uint32_t binding, ace_bytes request);

#endif
