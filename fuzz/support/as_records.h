/* The authorization server's records of its tokens, and its answers from them: introspection and
 * the revocation list. */
#ifndef FUZZ_SUPPORT_AS_RECORDS_H
#define FUZZ_SUPPORT_AS_RECORDS_H

#include "acecore/as_revocation.h"
#include "acecore/as_server.h"

void clear_records(void);
void record_token(const ace_policy *policy, ace_issued issued);
/* Nothing, if there is none. */
ace_bytes latest_token(void);

/* token, counted back; whether its claims are damaged instead */
void revoke_record(ace_bytes in);

/* The response to an ACE_DO_INTROSPECT or ACE_DO_LIST event, once libcbor has checked it. */
ace_message answer_event(ace_device asker, int64_t now, ace_event event, ace_buffer out);

#endif
