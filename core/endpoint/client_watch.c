#include "endpoint/client_watch.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "msg/fresh.h"

/* In seconds. */
enum { LONGEST_RENEWAL_PAUSE = 64, LEAST_SILENCE = 5, MOST_SILENCE = 15, PAUSE_AFTER_LOSS = 2 };

/* A full server may use this time to look for observers that have gone. */
enum { SECOND_TRY_AFTER_MS = 1000 };

/* An RS that has restarted would be silent in the old DTLS session. */
void ace_watch_register(ace_client *client, const ace_client_given *stated, int64_t now_ms,
                        uint32_t purpose)
{
    ace_watch_state *watch = &client->watch;
    watch->held = 0;
    watch->is_registered = watch->is_doubted = watch->has_ended = false;
    client->call.peers[ACE_CLIENT_RS].max_message = 0;
    ace_call_start(&client->call, stated, now_ms, purpose);
}

/* Notifications go on arriving while the rest of a value is fetched. */
bool ace_watch_expects(const ace_client *client, ace_message message)
{
    bool is_registering = client->call.phase != ACE_PHASE_IDLE && client->call.has_observe;
    return client->watch.is_on && !is_registering &&
           ace_is_notification(message, client->watch.token);
}

/* Anyone can forge an unprotected 4.01, so it only calls for a confirmation. */
/*@ requires \valid(watch);
    assigns watch->is_doubted, watch->has_ended, watch->end_status, watch->end_code;
*/
static void note_last_word(ace_watch_state *watch, ace_status status, uint32_t code)
{
    if (status == ACE_NO_TOKEN) {
        watch->is_doubted = true;
        return;
    }
    watch->has_ended = true;
    watch->end_status = status;
    watch->end_code = code;
}

/*@ requires \valid(watch) && ReadableMessage(notification) && Writable(room);
    assigns watch->held, watch->is_doubted, watch->has_ended, watch->end_status, watch->end_code,
            ROOM(room);
*/
static void hold_notification(ace_watch_state *watch, ace_message notification, ace_buffer room)
{
    ace_result written = ace_coap_write(notification, room);
    watch->held = written.size;
    if (written.status != ACE_OK)
        note_last_word(watch, ACE_NO_ROOM, notification.code);
}

void ace_watch_hear(ace_client *client, int64_t now, ace_bytes datagram, ace_buffer room)
{
    ace_watch_state *watch = &client->watch;
    if (watch->has_ended)
        return;
    ace_outcome outcome = ace_session_notification(&client->session, &watch->observation, now,
                                                   datagram, &client->memory.work);
    if (outcome.progress == ACE_NOTIFIED)
        hold_notification(watch, outcome.response, room);
    else if (outcome.progress == ACE_FINISHED)
        note_last_word(watch, outcome.status, outcome.response.code);
    ace_call_report(&client->call, ACE_CLIENT_RS, ACE_STEP_REQUEST, datagram, outcome);
}

/* Silence past Max-Age may mean that the RS has forgotten us (section 3.3.1). */
/*@ assigns \nothing; */
static int64_t stale_after(int64_t now, uint32_t max_age)
{
    uint32_t silence = LEAST_SILENCE + ace_fresh_number(0) % (MOST_SILENCE - LEAST_SILENCE + 1);
    return ace_later(now, (uint64_t)max_age + silence);
}

/* Delivers it, or first fetches what it lacks of its value (RFC 7959 section 2.6). */
/*@ requires \valid(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns client->call, client->watch, client->memory, ROOM(stated->setup.body);
*/
static void take_notification(ace_client *client, const ace_client_given *stated, ace_time now)
{
    ace_buffer room = stated->setup.notification;
    uint32_t size = client->watch.held <= room.size ? client->watch.held : 0;
    ace_message notification = ace_coap_read(ace_view(room.data, size)).message;
    client->watch.held = 0;
    if (client->watch.is_registered)
        client->watch.stale_at = stale_after(now.seconds, ace_call_max_age(notification.options));
    ace_call_start(&client->call, stated, now.ms, ACE_FOR_LATER_BLOCKS);
    ace_call_take(client, stated, notification);
    if (client->call.phase == ACE_PHASE_OVER) /* so no request begins */
        client->call.due = ACE_IDLE;
}

/*@ requires \valid(client);
    assigns client->call, client->watch;
*/
static void end_observation(ace_client *client, uint32_t result, ace_status status, uint32_t code)
{
    client->watch.is_registered = false;
    ace_call_end(&client->call, result, status);
    client->call.peer = ACE_CLIENT_RS;
    client->call.delivery.response.code = code;
}

/*@ requires \valid_read(watch);
    assigns \nothing;
*/
static int64_t next_registration(const ace_watch_state *watch)
{
    return watch->renews ? ace_call_sooner(watch->renew_at, watch->stale_at) : ACE_NEVER;
}

/* A renewal comes first, since its response has the latest value. */
/*@ requires \valid(client) && \valid_read(stated) && ValidGiven(client, *stated);
    assigns client->call, client->watch, client->memory, ROOM(stated->setup.body);
*/
static void follow_news(ace_client *client, const ace_client_given *stated, ace_time now)
{
    const ace_watch_state *watch = &client->watch;
    if (now.seconds >= next_registration(watch))
        ace_watch_register(client, stated, now.ms, ACE_FOR_REGISTRATION);
    else if (watch->held > 0)
        take_notification(client, stated, now);
    else if (watch->has_ended)
        end_observation(client, ACE_CALL_ENDED, watch->end_status, watch->end_code);
    else if (now.seconds >= client->session.expires)
        end_observation(client, ACE_CALL_ENDED, ACE_EXPIRED, 0);
    else if (watch->is_doubted)
        ace_watch_register(client, stated, now.ms, ACE_FOR_CONFIRMATION);
}

/* The pause keeps observers that push each other out from doing so at full speed. */
/*@ requires \valid(watch);
    assigns *watch;
*/
static void note_lost_session(ace_watch_state *watch, int64_t now)
{
    watch->has_lost_session = watch->is_registered = false;
    watch->stale_at = ace_later(now, PAUSE_AFTER_LOSS);
}

void ace_watch_turn(ace_client *client, const ace_client_given *stated, ace_time now)
{
    ace_watch_state *watch = &client->watch;
    if (watch->refusals > 1) {
        end_observation(client, ACE_CALL_TURNED_AWAY, ACE_OK, 0);
    } else if (watch->refusals == 1) {
        if (now.ms >= watch->retry_ms)
            ace_watch_register(client, stated, now.ms, ACE_FOR_REGISTRATION);
    } else if (watch->has_lost_session && !watch->renews) {
        end_observation(client, ACE_CALL_SESSION_LOST, ACE_OK, 0);
    } else {
        if (watch->has_lost_session)
            note_lost_session(watch, now.seconds);
        follow_news(client, stated, now);
    }
}

int64_t ace_watch_deadline(const ace_client *client, ace_time now)
{
    if (!client->watch.is_on)
        return ACE_NEVER;
    if (client->watch.refusals > 0)
        return client->watch.retry_ms;
    int64_t due = ace_call_sooner(next_registration(&client->watch), client->session.expires);
    return ace_later(now.ms, 1000 * (uint64_t)ace_call_span(now.seconds, due));
}

/* A renewal that failed is tried again after a pause, which doubles. */
/*@ requires \valid(watch);
    assigns *watch;
*/
static void plan_renewal(ace_watch_state *watch, int64_t now, int64_t due)
{
    if (due > now) {
        watch->pause = 1;
        watch->renew_at = due;
        return;
    }
    watch->renew_at = ace_later(now, watch->pause);
    if (watch->pause < LONGEST_RENEWAL_PAUSE)
        watch->pause *= 2;
}

/*@ requires ValidCall(client);
    assigns client->watch;
*/
static void note_registration(ace_client *client, ace_time now)
{
    ace_watch_state *watch = &client->watch;
    plan_renewal(watch, now.seconds, ace_session_renewal(&client->session));
    watch->stale_at = stale_after(now.seconds, client->call.max_age);
    watch->has_lost_session = false;
    watch->is_registered = client->call.is_observed;
    watch->refusals = watch->is_registered ? 0 : watch->refusals == 0 ? 1 : 2;
    watch->retry_ms = ace_later(now.ms, SECOND_TRY_AFTER_MS);
}

/* Silence confirms nothing. */
/*@ requires \valid_read(call);
    assigns \nothing;
*/
static bool confirms_refusal(const ace_call_state *call)
{
    uint32_t result = call->delivery.result;
    return call->confirms &&
           (result == ACE_CALL_REFUSED ||
            (result == ACE_CALL_EXCHANGE_FAILED && call->delivery.detail != ACE_ASK_SILENCE));
}

/* A value whose blocks started again was fetched after its notification, so the next may repeat it. */
void ace_watch_conclude(ace_client *client, ace_time now)
{
    ace_call_state *call = &client->call;
    ace_watch_state *watch = &client->watch;
    if (confirms_refusal(call))
        end_observation(client, ACE_CALL_ENDED, ACE_NO_TOKEN, ACE_CODE(4, 1));
    if (call->delivery.result != ACE_CALL_ANSWERED || call->delivery.response.code / 32 != 2)
        watch->is_on = false;
    bool registers = call->purpose != ACE_FOR_LATER_BLOCKS;
    call->delivery.is_last = !watch->is_on;
    call->delivery.may_be_known =
        watch->is_on && (registers ? watch->has_delivered : watch->is_ahead);
    watch->has_delivered = true;
    watch->is_ahead = call->blocks.restarts > 0;
    if (watch->is_on && registers)
        note_registration(client, now);
}
