/* From one exchange to the next: the session's message, a DTLS session for it, and what follows a
 * failure. */
#ifndef ACE_ENDPOINT_CLIENT_STEPS_H
#define ACE_ENDPOINT_CLIENT_STEPS_H

#include "endpoint/client_call.h"

/* Seals the session's next message. */
/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns client->session, client->must_store, client->call, client->memory,
            stated->setup.as->sequence;
    ensures ValidCall(client) && client->must_store != 0;
*/
void ace_call_compose(ace_client *client, const ace_client_given *stated, ace_time now);

/* Starts its exchange, unless it needs a handshake first, or smaller blocks. */
/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns client->call, client->watch, client->memory;
*/
void ace_call_reach(ace_client *client, const ace_client_given *stated, int64_t now_ms);

/* After an exchange or a handshake has failed, goes on with the request or ends it. */
/*@ requires ValidCall(client) && \valid_read(stated);
    assigns client->session, client->must_store, client->call;
    ensures ValidCall(client) && Noted{Pre, Post}(client);
*/
void ace_call_recover(ace_client *client, const ace_client_given *stated, int64_t now_ms);

#endif
