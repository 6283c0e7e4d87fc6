/* The workflow draft at the authorization server: its part of a policy, and of the theorem
 * "issuance". */
#ifndef FUZZ_SUPPORT_AS_WORKFLOW_H
#define FUZZ_SUPPORT_AS_WORKFLOW_H

#include "acecore/as.h"

/* flags, members, room for each list | the certificate of an anchor */
void add_workflow(ace_policy *policy, ace_bytes in);

/* For a request that was granted. */
void check_workflow(const ace_policy *policy, ace_bytes request, ace_issued issued);

/* The response once the RS has taken the upload with this answer. */
ace_bytes checked_upload(ace_bytes request, ace_issued issued, ace_bytes answer, ace_buffer out);

#endif
