/* Reading the AS's response (RFC 9200 section 5.8.2). */
#ifndef ACE_CLIENT_GRANT_H
#define ACE_CLIENT_GRANT_H

#include <acecore/client.h>

/* As ace_client_read_grant or ace_client_read_update, but for the checks against the request. */
/*@ requires ReadableClientConfig(config) && Readable(payload);
    assigns \nothing;
    ensures ReadableGrant(\result);
    ensures \result.status == ACE_OK ==> \result.lifetime > 0 && \result.token.size <= ACE_MAX_TOKEN;
*/
ace_grant ace_grant_read(ace_client_config config, bool update, ace_bytes payload);

/* Whether the parameters of the workflow draft are those that the request allows. */
/*@ requires Readable(payload);
    assigns \nothing;
    ensures \result != 0 ==> KeepsToTable(config.upload - 1, payload.data, payload.size);
*/
bool ace_grant_fits_workflow(ace_client_config config, bool update, ace_bytes payload);

/* The key in rs_cnf2 of the RS with this name. It is ACE_WRONG_AUDIENCE if audience2 has no such. */
typedef struct {
    ace_status status;
    ace_pop_key key;
} ace_member;

/*@ requires Readable(names) && Readable(keys) && Readable(name);
    assigns \nothing;
    ensures ReadablePopKey(\result.key);
*/
ace_member ace_grant_member(ace_bytes names, ace_bytes keys, ace_bytes name);

#endif
