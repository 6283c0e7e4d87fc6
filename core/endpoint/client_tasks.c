/* The tasks of a client's endpoint, in the order of their urgency. */
#include "base/bytes.h"
#include "endpoint/client_exchange.h"
#include "endpoint/client_steps.h"
#include "endpoint/client_watch.h"

/* Goes as far as it can without a new message. */
/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns client->call, client->watch, client->memory, ROOM(stated->setup.body);
*/
static void advance_phase(ace_client *client, const ace_client_given *stated, ace_time now)
{
    ace_call_state *call = &client->call;
    if (call->phase == ACE_PHASE_IDLE && client->watch.is_on)
        ace_watch_turn(client, stated, now);
    else if (call->phase == ACE_PHASE_SEALED && !client->must_store)
        ace_call_reach(client, stated, now.ms);
    else if (call->phase == ACE_PHASE_CONNECTING && now.ms >= call->limit_ms)
        ace_call_lose(call, ACE_CALL_UNREACHABLE, 0);
    else if (call->phase == ACE_PHASE_ASKING)
        ace_call_transmit(client, now.ms, stated->setup.ack_timeout_ms);
}

/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns CLIENT_STATE(client), stated->setup.as->sequence, ROOM(stated->setup.body);
    ensures ValidCall(client) && Noted{Pre, Post}(client);
    ensures stated->setup.as->sequence != \old(stated->setup.as->sequence) ==> client->must_store != 0;
*/
static void advance_call(ace_client *client, const ace_client_given *stated, ace_time now)
{
    const ace_call_state *call = &client->call;
    advance_phase(client, stated, now);
    if (call->phase == ACE_PHASE_LOST)
        ace_call_recover(client, stated, now.ms);
    if (call->phase == ACE_PHASE_COMPOSING && call->due == ACE_IDLE && now.ms >= call->resume_ms)
        ace_call_compose(client, stated, now);
}

/*@ requires \valid_read(call);
    assigns \nothing;
    ensures \result.kind == kind && \result.bytes == bytes && \result.peer < ACE_CLIENT_PEERS;
*/
static ace_client_task client_task_of(const ace_call_state *call, uint32_t kind, uint32_t peer,
                                      ace_bytes bytes)
{
    ace_client_task task = {.kind = kind,
                            .peer = peer < ACE_CLIENT_PEERS ? peer : ACE_CLIENT_RS,
                            .bytes = bytes,
                            .delivery = &call->delivery,
                            .connection = &call->connection,
                            .report = &call->report};
    return task;
}

/* The first peer that is owed an empty ACK or Reset, or ACE_CLIENT_PEERS. */
/*@ requires \valid_read(call);
    assigns \nothing;
*/
static uint32_t owed_receipt(const ace_call_state *call)
{
    uint32_t peer = 0;
    /*@ loop assigns peer;
        loop variant ACE_CLIENT_PEERS - peer;
    */
    while (peer < ACE_CLIENT_PEERS && !call->peers[peer].receipt.is_due)
        peer++;
    return peer;
}

/*@ requires \valid(client) && peer < ACE_CLIENT_PEERS;
    assigns client->call;
    ensures Readable(\result.bytes) && \result.bytes.size == 4 && \result.peer < ACE_CLIENT_PEERS;
*/
static ace_client_task receipt_task(ace_client *client, uint32_t peer)
{
    ace_receipt *receipt = &client->call.peers[peer].receipt;
    receipt->is_due = false;
    return client_task_of(&client->call, ACE_SEND, peer,
                          ace_view(receipt->datagram, sizeof receipt->datagram));
}

/*@ requires \valid(client);
    assigns client->call;
    ensures Readable(\result.bytes) && \result.peer < ACE_CLIENT_PEERS;
    ensures \result.kind == \old(client->call.due);
*/
static ace_client_task due_task(ace_client *client)
{
    ace_call_state *call = &client->call;
    bool sends = call->due == ACE_SEND && call->requester.size <= ACE_CLIENT_DATAGRAM;
    ace_client_task task =
        client_task_of(call, call->due, call->due_peer,
                       ace_view(client->memory.out, sends ? call->requester.size : 0));
    task.is_retransmission = sends && call->requester.retry.transmissions > 1;
    call->due = ACE_IDLE;
    return task;
}

/* Gives the saved session, or nothing if no store is due. */
/*@ requires ValidCall(client);
    assigns client->call, client->memory;
    ensures Readable(\result);
*/
static ace_bytes session_to_store(ace_client *client)
{
    ace_call_state *call = &client->call;
    if (!client->must_store || call->phase == ACE_PHASE_IDLE ||
        call->delivery.result == ACE_CALL_NOT_STORED)
        return ace_view(client->memory.out, 0);
    ace_result saved =
        ace_session_save(&client->session, ace_room(client->memory.out, ACE_MAX_SAVED_SESSION));
    if (saved.status != ACE_OK)
        ace_call_end(call, ACE_CALL_NOT_STORED, saved.status);
    return ace_view(client->memory.out, saved.size);
}

/*@ requires ValidCall(client);
    assigns client->call, client->watch, client->memory;
    ensures Readable(\result.bytes) && \result.peer < ACE_CLIENT_PEERS;
    ensures \result.kind == ACE_SEND ==> \old(client->must_store) == 0;
*/
static ace_client_task ready_task(ace_client *client, ace_time now)
{
    ace_call_state *call = &client->call;
    if (call->due == ACE_REPORT || (call->due != ACE_IDLE && !client->must_store))
        return due_task(client);
    ace_bytes saved = session_to_store(client);
    if (saved.size > 0)
        return client_task_of(call, ACE_STORE, call->peer, saved);
    if (call->phase != ACE_PHASE_OVER)
        return client_task_of(call, ACE_IDLE, call->peer, saved);
    ace_watch_conclude(client, now);
    call->phase = ACE_PHASE_IDLE;
    return client_task_of(call, ACE_DELIVER, call->peer, saved);
}

/* A report comes before the session moves on, so that it shows what it tells of. */
/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns CLIENT_STATE(client), stated->setup.as->sequence, ROOM(stated->setup.body);
    ensures ValidCall(client) && Readable(\result.bytes) && \result.peer < ACE_CLIENT_PEERS;
    ensures Noted{Pre, Post}(client);
    ensures stated->setup.as->sequence != \old(stated->setup.as->sequence) ==> client->must_store != 0;
    ensures \result.kind == ACE_SEND && client->must_store != 0 ==> \result.bytes.size == 4;
*/
static ace_client_task next_client_task(ace_client *client, const ace_client_given *stated,
                                        ace_time now)
{
    uint32_t peer = owed_receipt(&client->call);
    if (peer < ACE_CLIENT_PEERS)
        return receipt_task(client, peer);
    if (client->call.due == ACE_IDLE)
        advance_call(client, stated, now);
    return ready_task(client, now);
}

ace_client_task ace_client_next(ace_client *client, ace_time now)
{
    ace_client_given given = client->given;
    ace_client_task task = next_client_task(client, &given, now);
    client->given = given;
    return task;
}

int64_t ace_client_deadline(const ace_client *client, ace_time now)
{
    const ace_call_state *call = &client->call;
    switch (call->phase) {
    case ACE_PHASE_IDLE:
        return ace_watch_deadline(client, now);
    case ACE_PHASE_COMPOSING:
        return call->resume_ms;
    case ACE_PHASE_CONNECTING:
        return call->limit_ms;
    case ACE_PHASE_ASKING:
        return ace_call_sooner(call->requester.retry.due_ms,
                               ace_call_sooner(call->limit_ms, call->rejected_until_ms));
    default:
        return now.ms;
    }
}
