/* A client's observation (RFC 7641): what it makes of notifications, and the requests that keep it
 * going. */
#ifndef ACE_ENDPOINT_CLIENT_WATCH_H
#define ACE_ENDPOINT_CLIENT_WATCH_H

#include "endpoint/client_call.h"

/*@ requires \valid(client) && \valid_read(stated);
    assigns client->call, client->watch;
*/
void ace_watch_register(ace_client *client, const ace_client_given *stated, int64_t now_ms,
                        uint32_t purpose);

/* Whether a message from the RS may be a notification that is wanted. */
/*@ requires \valid_read(client) && ReadableMessage(message);
    assigns \nothing;
*/
bool ace_watch_expects(const ace_client *client, ace_message message);

/* Verifies it, and keeps it in `room` until no request is under way. */
/*@ requires ValidCall(client) && Readable(datagram) && Writable(room);
    assigns client->call, client->watch, client->memory, ROOM(room);
    ensures client->watch.held != \old(client->watch.held) ==>
      client->watch.observation.order > \old(client->watch.observation.order) &&
      now < \old(client->session.expires);
*/
void ace_watch_hear(ace_client *client, int64_t now, ace_bytes datagram, ace_buffer room);

/* Between requests: starts the one that is due, or makes a delivery ready. */
/*@ requires \valid(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns client->call, client->watch, client->memory, ROOM(stated->setup.body);
*/
void ace_watch_turn(ace_client *client, const ace_client_given *stated, ace_time now);

/* When that has something to do. */
/*@ requires \valid_read(client);
    assigns \nothing;
*/
int64_t ace_watch_deadline(const ace_client *client, ace_time now);

/* Completes the delivery that is about to be made, and plans what follows it. */
/*@ requires ValidCall(client);
    assigns client->call, client->watch;
*/
void ace_watch_conclude(ace_client *client, ace_time now);

#endif
