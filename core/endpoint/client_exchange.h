/* One message of the session on its way: retransmission, matching, outer Echo and outer blocks. */
#ifndef ACE_ENDPOINT_CLIENT_EXCHANGE_H
#define ACE_ENDPOINT_CLIENT_EXCHANGE_H

#include "endpoint/client_call.h"

/* Starts to ask with the message that is sealed. */
/*@ requires \valid(client) && \valid_read(stated);
    assigns client->call;
*/
void ace_call_ask(ace_client *client, const ace_client_given *stated, int64_t now_ms);

/* Makes ACE_SEND due, waits, or gives up the exchange. */
/*@ requires \valid(client);
    assigns client->call, client->memory;
*/
void ace_call_transmit(ace_client *client, int64_t now_ms, uint32_t ack_timeout_ms);

typedef struct {
    uint32_t verdict;
    ace_bytes response; /* with ACE_ASK_DONE: the datagram, or what its blocks add up to */
} ace_call_match;

/* Takes a datagram from the exchange's peer, and the message in it. A failure gives up the exchange. */
/*@ requires \valid(client) && Readable(datagram) && ReadableMessage(message);
    assigns client->call, client->memory;
    ensures Readable(\result.response);
*/
ace_call_match ace_call_hear(ace_client *client, int64_t now_ms, uint32_t ack_timeout_ms,
                             ace_bytes datagram, ace_message message);

#endif
