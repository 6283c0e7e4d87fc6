/* What the caller tells a client's endpoint, apart from datagrams. */
#include "base/bytes.h"
#include "endpoint/client_watch.h"
#include "msg/fresh.h"

/*@ requires \valid(client);
    assigns client->call, client->watch, client->must_store, client->memory;
*/
static void clear_client(ace_client *client)
{
    ace_call_state call = {.phase = ACE_PHASE_IDLE};
    ace_watch_state watch = {.is_on = false};
    client->call = call;
    client->watch = watch;
    client->must_store = false;
    ace_port_wipe(ace_room(client->memory.keys_digest, ACE_PRK_SIZE));
    /* RFC 7252 section 4.4. */
    client->call.peers[ACE_CLIENT_RS].next_id = ace_fresh_number(0);
    client->call.peers[ACE_CLIENT_AS].next_id = ace_fresh_number(0);
    client->call.peers[ACE_CLIENT_PLAIN_RS].next_id = ace_fresh_number(0);
}

ace_status ace_client_init(ace_client *client, ace_client_setup setup, ace_bytes recipient_id)
{
    uint32_t size = setup.block_size;
    bool is_usable = setup.timeout_ms > 0 && setup.ack_timeout_ms > 0 &&
                     (size == 0 || size == ace_block_size_within(0, size, 0));
    ace_status status = ace_session_init(&client->session, recipient_id);
    clear_client(client);
    ace_client_given given = {setup, {0, 0, 0, {0, 0}, {0, 0}, {0, 0}}};
    client->given = given;
    return is_usable ? status : ACE_BAD_SETUP;
}

/*@ requires \valid(client) && \valid_read(stated);
    assigns client->call, client->watch;
*/
static void begin_call(ace_client *client, const ace_client_given *stated, int64_t now_ms,
                       bool observes, bool renews)
{
    ace_watch_state watch = {.is_on = observes,
                             .renews = renews,
                             .token = ace_fresh_number(client->watch.token),
                             .pause = 1};
    client->watch = watch;
    if (observes)
        ace_watch_register(client, stated, now_ms, ACE_FOR_REGISTRATION);
    else
        ace_call_start(&client->call, stated, now_ms, ACE_FOR_CALLER);
}

void ace_client_request(ace_client *client, ace_time now, ace_message request)
{
    ace_client_given given = client->given;
    given.request = request;
    begin_call(client, &given, now.ms, false, false);
    client->given = given;
}

void ace_client_observe(ace_client *client, ace_time now, ace_message request, bool renews)
{
    ace_client_given given = client->given;
    given.request = request;
    begin_call(client, &given, now.ms, true, renews);
    client->given = given;
}

/*@ requires \valid(client) && \valid_read(stated);
    assigns client->call, client->watch;
*/
static bool cancel_call(ace_client *client, const ace_client_given *stated, int64_t now_ms)
{
    bool was_registered = client->watch.is_registered;
    client->watch.is_on = client->watch.is_registered = false;
    client->call.phase = ACE_PHASE_IDLE;
    client->call.due = ACE_IDLE;
    if (was_registered)
        ace_call_start(&client->call, stated, now_ms, ACE_FOR_CANCELLATION);
    return was_registered;
}

bool ace_client_cancel(ace_client *client, ace_time now)
{
    ace_client_given given = client->given;
    bool tells = cancel_call(client, &given, now.ms);
    client->given = given;
    return tells;
}

void ace_client_stored(ace_client *client, bool succeeded)
{
    if (!client->must_store)
        return;
    ace_port_wipe(ace_room(client->memory.out, ACE_MAX_SAVED_SESSION));
    if (succeeded)
        client->must_store = false;
    else
        ace_call_end(&client->call, ACE_CALL_NOT_STORED, ACE_NOT_STORED);
}

/*@ requires \valid(call);
    assigns *call;
*/
static void note_connection(ace_call_state *call, uint32_t max_message)
{
    if (call->phase != ACE_PHASE_CONNECTING)
        return;
    ace_client_peer *to = &call->peers[call->peer % ACE_CLIENT_PEERS];
    to->max_message = max_message > 0 ? max_message : 1;
    to->receipt.acknowledged = 0;
    call->phase = ACE_PHASE_SEALED;
}

void ace_client_connected(ace_client *client, uint32_t max_message)
{
    note_connection(&client->call, max_message);
}

/*@ requires \valid(client) && peer < ACE_CLIENT_PEERS;
    assigns client->call, client->watch;
*/
static void note_disconnection(ace_client *client, uint32_t peer, uint32_t cause)
{
    ace_call_state *call = &client->call;
    call->peers[peer].max_message = 0;
    if (peer == ACE_CLIENT_RS)
        client->watch.has_lost_session = true;
    if (peer == call->peer &&
        (call->phase == ACE_PHASE_CONNECTING || call->phase == ACE_PHASE_ASKING))
        ace_call_lose(call, cause, 0);
}

/* No cause may pass for an answer. */
void ace_client_disconnected(ace_client *client, uint32_t peer, uint32_t cause)
{
    bool is_known = cause >= ACE_CALL_UNREACHABLE && cause <= ACE_CALL_BROKEN;
    if (peer < ACE_CLIENT_PEERS)
        note_disconnection(client, peer, is_known ? cause : ACE_CALL_BROKEN);
}
