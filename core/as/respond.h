/* The token response (RFC 9200 section 5.8.2), and what is uploaded before it. */
#ifndef ACE_AS_RESPOND_H
#define ACE_AS_RESPOND_H

#include "as/decide.h"

/* Writes the payload for the RS's /authz-info. It is empty unless the token is to be uploaded. */
/*@ requires ReadableDecision(decision) && Readable(token) && \valid(work);
    assigns work->claims[0 .. ACE_MAX_TOKEN - 1];
    ensures Readable(\result) && (\result.size > 0 ==> decision.workflow.uploads != 0);
*/
ace_bytes ace_as_write_upload(ace_decision decision, ace_bytes token, ace_as_work *work);

/* With an upload, this is the response for its failure. It is empty if it does not fit. */
/*@ requires ValidPolicy(policy) && ReadableDecision(decision) && Readable(cnf) && Writable(out);
    requires Readable(issued.token) && Readable(issued.scope) && Readable(issued.series_id);
    requires issued.upload.size > 0 ==> decision.workflow.uploads != 0;
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
ace_bytes ace_as_write_response(const ace_policy *policy, ace_decision decision, ace_issued issued,
                                ace_bytes cnf, ace_buffer out);

#endif
