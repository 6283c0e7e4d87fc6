/* A datagram at a client's endpoint: whom it is for, and what a response means for the request. */
#include "base/bytes.h"
#include "base/numbers.h"
#include "endpoint/client_exchange.h"
#include "endpoint/client_watch.h"
#include "msg/fresh.h"

enum { MAX_PAUSES = 10, PAUSE_SPREAD_MS = 500 };

/* How long a verified answer gets, after a refusal that may be forged. */
enum { GRACE_ROUND_TRIPS = 4, LEAST_GRACE_MS = 10 };

/* With from_rs, the client makes a context with no post of its own. An update that was not uploaded
 * may be for an RS that has restarted, and would be silent in the old DTLS session. */
/*@ requires \valid(call) && ReadableClientConfig(config) && Readable(payload);
    assigns *call;
*/
static void note_upload(ace_call_state *call, ace_client_config config, ace_bytes payload)
{
    if (!ace_with(ACE_PART_WORKFLOW) || config.upload == ACE_UPLOAD_OFF)
        return;
    bool has_context = ace_client_read_grant(config, payload).from_rs.size > 0;
    ace_grant update = ace_client_read_update(config, payload);
    if (has_context)
        call->has_new_context = true;
    if (update.status == ACE_OK && !update.uploaded)
        call->peers[ACE_CLIENT_RS].max_message = 0;
}

/* A verified refusal proves that the request has not run, unless it is the challenge of an RS that has
 * restarted since an earlier transmission. */
/*@ requires \valid(call) && ReadableMessage(refusal);
    assigns *call;
*/
static void go_on_after(ace_call_state *call, uint32_t method, ace_message refusal,
                        bool is_protected)
{
    bool is_proof = is_protected && !(call->was_resent && ace_echo_challenge(refusal).size > 0);
    call->phase = ACE_PHASE_COMPOSING;
    if (call->report.sent.step == ACE_STEP_REQUEST && !is_proof)
        ace_call_repeat(call, method, call->was_resent);
}

/* Waits for as long as a 4.29 says (RFC 8516), unless that would pass the deadline. The spread keeps the
 * clients that were refused together from coming back together. */
/*@ requires \valid(call) && ReadableMessage(refusal);
    assigns *call;
*/
static void pause_or_fail(ace_call_state *call, int64_t now_ms, ace_status status,
                          ace_message refusal)
{
    int64_t resume_ms = ace_later(now_ms, 1000 * (uint64_t)ace_call_max_age(refusal.options) +
                                              ace_fresh_number(0) % PAUSE_SPREAD_MS);
    if (status == ACE_TOO_MANY && call->pauses < MAX_PAUSES &&
        resume_ms < call->report.deadline_ms) {
        call->pauses++;
        call->resume_ms = resume_ms;
        call->begins_anew = true;
        call->phase = ACE_PHASE_COMPOSING;
        return;
    }
    ace_call_end(call, ACE_CALL_REFUSED, status);
    call->delivery.response = refusal;
}

/*@ requires ValidCall(client) && \valid_read(stated) && Writable(stated->setup.body);
    requires ReadableMessage(response);
    assigns client->call, client->watch.observation, client->memory, ROOM(stated->setup.body);
*/
static void take_verified(ace_client *client, const ace_client_given *stated, ace_message response)
{
    ace_call_state *call = &client->call;
    call->confirms = false;
    if (call->has_observe) {
        call->is_observed = ace_option_find(response.options, ACE_OPTION_OBSERVE).found;
        call->max_age = ace_call_max_age(response.options);
        client->watch.observation = ace_session_observation(&client->session);
    }
    ace_call_take(client, stated, response);
}

/* Gives true if the session may have dropped a token that is no good. */
/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    requires ReadableMessage(outcome.response);
    assigns client->call, client->watch.observation, client->memory, ROOM(stated->setup.body);
*/
static bool follow_outcome(ace_client *client, const ace_client_given *stated, int64_t now_ms,
                           ace_outcome outcome, bool is_protected)
{
    ace_call_state *call = &client->call;
    call->round_trip_ms = ace_call_span(call->sent_ms, now_ms);
    if (call->report.sent.step == ACE_STEP_TOKEN)
        note_upload(call, stated->setup.config, outcome.response.payload);
    if (outcome.progress == ACE_FINISHED && outcome.status == ACE_OK) {
        take_verified(client, stated, outcome.response);
        return false;
    }
    if (outcome.progress == ACE_SEND_NEXT)
        go_on_after(call, stated->request.code, outcome.response, is_protected);
    else
        pause_or_fail(call, now_ms, outcome.status, outcome.response);
    return call->phase == ACE_PHASE_OVER;
}

/* In a confirmation, an unprotected answer only shortens the wait for a verified one. */
/*@ requires \valid(call);
    assigns *call;
*/
static void shorten_wait(ace_call_state *call, int64_t now_ms)
{
    uint64_t grace_ms = GRACE_ROUND_TRIPS * (uint64_t)call->round_trip_ms + LEAST_GRACE_MS;
    call->limit_ms = ace_call_sooner(call->limit_ms, ace_later(now_ms, grace_ms));
    call->was_refused = true;
}

/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    requires Readable(datagram);
    assigns client->session, client->call, client->watch.observation, client->memory,
            ROOM(stated->setup.body);
    ensures ValidCall(client);
*/
static bool read_answer(ace_client *client, const ace_client_given *stated, ace_time now,
                        ace_bytes datagram)
{
    ace_call_state *call = &client->call;
    bool is_protected =
        call->report.sent.dtls ||
        ace_option_find(ace_coap_read(datagram).message.options, ACE_OPTION_OSCORE).found;
    if (call->confirms && !is_protected) {
        shorten_wait(call, now.ms);
        return false;
    }
    ace_outcome outcome =
        ace_session_receive(&client->session, stated->setup.as, stated->setup.config, now.seconds,
                            datagram, &client->memory.work);
    ace_call_report(call, call->peer, call->report.sent.step, datagram, outcome);
    return outcome.progress != ACE_KEEP_WAITING &&
           follow_outcome(client, stated, now.ms, outcome, is_protected);
}

/*@ requires \valid(client) && peer < ACE_CLIENT_PEERS && ReadableMessage(message);
    assigns client->call;
*/
static void note_receipt(ace_client *client, uint32_t peer, ace_message message, bool accepted)
{
    ace_client_peer *from = &client->call.peers[peer];
    from->receipt = ace_receipt_for(from->receipt, message, accepted);
}

/* Gives false if the message is not about the exchange under way. */
/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    requires peer < ACE_CLIENT_PEERS && Readable(datagram) && ReadableMessage(message);
    assigns client->session, client->must_store, client->call, client->watch.observation,
            client->memory, ROOM(stated->setup.body);
    ensures ValidCall(client);
    ensures \old(client->must_store) != 0 ==> client->must_store != 0;
    ensures \result == 0 ==> client->session.expires == \old(client->session.expires) &&
      client->watch.observation.order == \old(client->watch.observation.order);
*/
static bool offer_to_exchange(ace_client *client, const ace_client_given *stated, ace_time now,
                              uint32_t peer, ace_bytes datagram, ace_message message)
{
    if (client->call.phase != ACE_PHASE_ASKING || peer != client->call.peer)
        return false;
    ace_call_match match =
        ace_call_hear(client, now.ms, stated->setup.ack_timeout_ms, datagram, message);
    if (match.verdict == ACE_ASK_UNRELATED)
        return false;
    note_receipt(client, peer, message, match.verdict != ACE_ASK_CRITICAL);
    if (match.verdict == ACE_ASK_DONE && read_answer(client, stated, now, match.response))
        client->must_store = true;
    return true;
}

/*@ requires ValidCall(client) && \valid_read(stated) && ValidGiven(client, *stated);
    requires Readable(datagram);
    assigns CLIENT_STATE(client), ROOM(stated->setup.body), ROOM(stated->setup.notification);
    ensures ValidCall(client);
    ensures \old(client->must_store) != 0 ==> client->must_store != 0;
    ensures client->watch.held != \old(client->watch.held) ==>
      client->watch.observation.order > \old(client->watch.observation.order) &&
      now.seconds < \old(client->session.expires);
*/
static void route_datagram(ace_client *client, const ace_client_given *stated, ace_time now,
                           uint32_t peer, ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    if (peer >= ACE_CLIENT_PEERS || parsed.status != ACE_OK ||
        offer_to_exchange(client, stated, now, peer, datagram, parsed.message))
        return;
    bool notifies = peer == ACE_CLIENT_RS && ace_watch_expects(client, parsed.message);
    note_receipt(client, peer, parsed.message, notifies);
    if (notifies)
        ace_watch_hear(client, now.seconds, datagram, stated->setup.notification);
}

void ace_client_receive(ace_client *client, ace_time now, uint32_t peer, ace_bytes datagram)
{
    ace_client_given given = client->given;
    route_datagram(client, &given, now, peer, datagram);
    client->given = given;
}
