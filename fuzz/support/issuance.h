/* The theorem "issuance", checked on one decision of the authorization server. */
#ifndef FUZZ_SUPPORT_ISSUANCE_H
#define FUZZ_SUPPORT_ISSUANCE_H

#include "acecore/as.h"

void check_issuance(const ace_policy *policy, int64_t now, ace_bytes request, ace_issued issued);

#endif
