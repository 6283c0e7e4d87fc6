/* One request of a client's endpoint: its start, its end, and its blocks inside OSCORE or DTLS.
 *
 * `stated` is the entry point's own copy of `client->given`, which it puts back at the end. The provers
 * then need not follow its pointers across the writes to the rest of the client. */
#ifndef ACE_ENDPOINT_CLIENT_CALL_H
#define ACE_ENDPOINT_CLIENT_CALL_H

#include <acecore/endpoint_client.h>

enum {
    ACE_PHASE_IDLE,
    ACE_PHASE_COMPOSING, /* the session's next message is due at `resume_ms` */
    ACE_PHASE_SEALED,    /* it is made, and leaves once the session is stored */
    ACE_PHASE_CONNECTING,
    ACE_PHASE_ASKING,
    ACE_PHASE_LOST, /* the exchange has failed; `delivery` says how, in case that is final */
    ACE_PHASE_OVER
};

/* The last three have an Observe option. */
enum {
    ACE_FOR_CALLER,
    ACE_FOR_LATER_BLOCKS, /* of a notification */
    ACE_FOR_REGISTRATION,
    ACE_FOR_CONFIRMATION, /* a registration that tests an unprotected 4.01 */
    ACE_FOR_CANCELLATION
};

/*@ assigns \nothing;
    ensures \result == \min(a, b);
*/
int64_t ace_call_sooner(int64_t a, int64_t b);

/* How long it is from one time to the other: 0 if that has passed, and at most UINT32_MAX. */
/*@ assigns \nothing; */
uint32_t ace_call_span(int64_t from, int64_t to);

/* In seconds (RFC 7252 section 5.10.5). */
/*@ requires Readable(options);
    assigns \nothing;
*/
uint32_t ace_call_max_age(ace_bytes options);

/*@ assigns \nothing; */
ace_block_sizes ace_call_block_sizes(uint32_t chosen);

/*@ requires \valid(call) && \valid_read(stated);
    assigns *call;
*/
void ace_call_start(ace_call_state *call, const ace_client_given *stated, int64_t now_ms,
                    uint32_t purpose);

/* Makes ACE_CLIENT_HEARS due. */
/*@ requires \valid(call);
    assigns *call;
*/
void ace_call_report(ace_call_state *call, uint32_t peer, uint32_t step, ace_bytes datagram,
                     ace_outcome outcome);

/* Ends the request, with no response. */
/*@ requires \valid(call);
    assigns *call;
*/
void ace_call_end(ace_call_state *call, uint32_t result, uint32_t detail);

/* Ends the exchange, after which the request may yet go on. */
/*@ requires \valid(call);
    assigns *call;
*/
void ace_call_lose(ace_call_state *call, uint32_t result, uint32_t detail);

/* Has the request made anew, although nothing proves that it has not run, or ends it. */
/*@ requires \valid(call);
    assigns *call;
*/
void ace_call_repeat(ace_call_state *call, uint32_t method, bool is_in_doubt);

/* Gives the block that is due. It lasts until `scratch` or `out` is written. */
/*@ requires \valid(client) && \valid_read(stated) && ReadableMessage(stated->request);
    assigns client->call, client->memory;
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_call_block(ace_client *client, const ace_client_given *stated);

/* Takes the verified response to that block, and goes on to the next or ends the request. */
/*@ requires \valid(client) && \valid_read(stated) && Writable(stated->setup.body);
    requires ReadableMessage(response);
    assigns client->call, client->memory, ROOM(stated->setup.body);
*/
void ace_call_take(ace_client *client, const ace_client_given *stated, ace_message response);

#endif
