#include "endpoint/client_steps.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "endpoint/client_exchange.h"

enum { MAX_STALLS = 2, LONGEST_STALL_MS = 8000 };

/*@ assigns \nothing; */
static uint32_t peer_of_step(uint32_t step, bool in_dtls, bool has_dtls_profile)
{
    if (step == ACE_STEP_TOKEN)
        return ACE_CLIENT_AS;
    return has_dtls_profile && !in_dtls ? ACE_CLIENT_PLAIN_RS : ACE_CLIENT_RS;
}

/* A confirmation is of use only under the context held. */
/*@ requires \valid(call);
    assigns *call;
*/
static void note_sealed(ace_call_state *call, ace_outgoing sent, bool has_dtls_profile)
{
    call->report.sent = sent;
    call->peer = peer_of_step(sent.step, sent.dtls, has_dtls_profile);
    call->limit_ms = ACE_NEVER;
    call->begins_anew = call->was_sent = false;
    call->phase = ACE_PHASE_SEALED;
    if (sent.status != ACE_OK)
        ace_call_end(call, ACE_CALL_NO_MESSAGE, sent.status);
    else if (call->confirms && sent.step != ACE_STEP_REQUEST)
        ace_call_lose(call, ACE_CALL_REFUSED, ACE_NO_TOKEN);
}

void ace_call_compose(ace_client *client, const ace_client_given *stated, ace_time now)
{
    if (client->call.begins_anew)
        ace_session_begin(&client->session);
    ace_parsed block = ace_call_block(client, stated);
    if (block.status == ACE_OK)
        note_sealed(&client->call,
                    ace_session_send(&client->session, stated->setup.as, stated->setup.config,
                                     now.seconds, block.message, &client->memory.work,
                                     ace_room(client->memory.sealed, ACE_CLIENT_DATAGRAM)),
                    stated->setup.config.dtls);
    else
        ace_call_end(&client->call, ACE_CALL_NO_MESSAGE, block.status);
    client->must_store = true; /* RFC 8613 Appendix B.1.1 */
}

/* Whether the request could go on under the token held. */
/*@ requires \valid_read(session);
    assigns \nothing;
*/
static bool is_only_renewing(const ace_session *session)
{
    return session->renewing && session->grant_size > 0;
}

/* An early renewal gets time for one retransmission, and at most a third of what is left. */
/*@ requires \valid_read(client);
    assigns \nothing;
*/
static int64_t exchange_limit_ms(const ace_client *client, int64_t now_ms, uint32_t ack_timeout_ms)
{
    int64_t deadline_ms = client->call.report.deadline_ms;
    if (!is_only_renewing(&client->session))
        return deadline_ms;
    return ace_call_sooner(ace_later(now_ms, ace_call_span(now_ms, deadline_ms) / 3),
                           ace_later(now_ms, 2 * (uint64_t)ack_timeout_ms));
}

/* With the token as its identity, a handshake that stalls has the kid and then a new token to fall back
 * on. Each gets a third of the time that is left, up to a limit. */
/*@ requires \valid_read(call);
    assigns \nothing;
    ensures \result > 0 ==> call->stalls < MAX_STALLS;
*/
static uint32_t stall_limit_ms(const ace_call_state *call, int64_t now_ms, bool token_is_identity)
{
    if (call->peer != ACE_CLIENT_RS || !token_is_identity || call->stalls >= MAX_STALLS)
        return 0;
    uint32_t third_ms = ace_call_span(now_ms, call->report.deadline_ms) / 3;
    return 1 + (third_ms < LONGEST_STALL_MS ? third_ms : LONGEST_STALL_MS);
}

/* Gets the keys that are due for the RS, and forgets a DTLS session that has others. */
/*@ requires ValidCall(client) && \valid_read(stated) && ReadableClientConfig(stated->setup.config);
    assigns client->call, client->memory;
*/
static ace_status choose_rs_keys(ace_client *client, const ace_client_given *stated)
{
    ace_client_memory *memory = &client->memory;
    ace_handshake keys =
        ace_session_handshake(&client->session, stated->setup.config, &memory->work);
    if (keys.status != ACE_OK)
        return keys.status;
    ace_key trusted = {keys.key.type == ACE_KEY_NONE ? keys.anchors : keys.key.key, 0};
    if (!ace_port_extract(ace_view(memory->echo, 0), trusted, memory->scratch))
        return ACE_PORT_FAILED;
    ace_bytes digest = ace_view(memory->scratch, ACE_PRK_SIZE);
    if (!ace_same(digest, ace_view(memory->keys_digest, ACE_PRK_SIZE)))
        client->call.peers[ACE_CLIENT_RS].max_message = 0;
    ace_copy(digest, memory->keys_digest);
    client->call.connection.keys = keys;
    return ACE_OK;
}

/*@ requires \valid(client);
    assigns client->call, client->watch;
*/
static void ask_for_handshake(ace_client *client, int64_t now_ms, bool token_is_identity)
{
    ace_call_state *call = &client->call;
    if (call->peer == ACE_CLIENT_RS)
        call->has_new_context = client->watch.has_lost_session = true;
    call->connection.deadline_ms = call->limit_ms;
    call->connection.stall_limit_ms = stall_limit_ms(call, now_ms, token_is_identity);
    call->phase = ACE_PHASE_CONNECTING;
    call->due = ACE_CONNECT;
    call->due_peer = call->peer;
}

/* A DTLS session's limit is known only after its handshake. True if the block had to shrink. */
/*@ requires \valid(client) && \valid_read(stated) && ReadableMessage(stated->request);
    assigns client->call, client->memory;
*/
static bool shrinks_to_fit(ace_client *client, const ace_client_given *stated)
{
    ace_call_state *call = &client->call;
    uint32_t limit = call->peers[ACE_CLIENT_RS].max_message, size = call->payload_size;
    if (call->report.sent.step != ACE_STEP_REQUEST || call->report.sent.size <= limit)
        return false;
    call->blocks = ace_blockwise_fit(call->blocks, stated->request, limit);
    return ace_call_block(client, stated).message.payload.size < size;
}

void ace_call_reach(ace_client *client, const ace_client_given *stated, int64_t now_ms)
{
    ace_call_state *call = &client->call;
    if (call->limit_ms == ACE_NEVER) /* it covers the handshake too */
        call->limit_ms = exchange_limit_ms(client, now_ms, stated->setup.ack_timeout_ms);
    bool in_dtls = ace_with(ACE_PART_DTLS) && call->report.sent.dtls;
    ace_status status =
        in_dtls && call->peer == ACE_CLIENT_RS ? choose_rs_keys(client, stated) : ACE_OK;
    if (status != ACE_OK)
        ace_call_lose(call, ACE_CALL_NO_HANDSHAKE, status);
    else if (in_dtls && call->peers[call->peer % ACE_CLIENT_PEERS].max_message == 0)
        ask_for_handshake(client, now_ms, stated->setup.config.token_identity);
    else if (in_dtls && shrinks_to_fit(client, stated))
        call->phase = ACE_PHASE_COMPOSING;
    else
        ace_call_ask(client, stated, now_ms);
}

/* An RS that stalls may hold another key under the token's kid, so the next request posts it again. */
/*@ requires ValidCall(client);
    assigns client->session, client->call;
    ensures ValidCall(client);
*/
static bool outlasts_stall(ace_client *client, int64_t now_ms, bool token_is_identity)
{
    if (stall_limit_ms(&client->call, now_ms, token_is_identity) > 1) {
        client->call.stalls++;
        if (ace_session_stalled(&client->session))
            return true;
    }
    if (ace_session_unanswered(&client->session))
        return true;
    (void)ace_session_disconnected(&client->session);
    return false;
}

/* An RS that refuses or ends a session may have forgotten the token. */
/*@ requires ValidCall(client);
    assigns client->session, client->must_store, client->call;
    ensures ValidCall(client) && Noted{Pre, Post}(client);
*/
static bool outlasts_loss(ace_client *client, int64_t now_ms, bool token_is_identity)
{
    uint32_t cause = client->call.delivery.result;
    bool is_at_rs = client->call.peer == ACE_CLIENT_RS, goes_on;
    if (is_at_rs && cause == ACE_CALL_CLOSED)
        goes_on = ace_session_disconnected(&client->session);
    else if (is_at_rs && cause == ACE_CALL_STALLED)
        goes_on = outlasts_stall(client, now_ms, token_is_identity);
    else if (is_only_renewing(&client->session))
        goes_on = ace_session_unanswered(&client->session);
    else
        return false;
    client->must_store = true;
    return goes_on;
}

void ace_call_recover(ace_client *client, const ace_client_given *stated, int64_t now_ms)
{
    ace_call_state *call = &client->call;
    bool goes_on = outlasts_loss(client, now_ms, stated->setup.config.token_identity);
    call->phase = goes_on ? ACE_PHASE_COMPOSING : ACE_PHASE_OVER;
    if (goes_on && call->was_sent && call->report.sent.step == ACE_STEP_REQUEST)
        ace_call_repeat(call, stated->request.code, true);
}
