#include "client.h"

#include <errno.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"

struct udp_client {
    udp_channel channel;
    address_text name;
    udp_address peer;
    udp_timing timing;
    udp_observer observer;
    bool has_retransmitted;
    int64_t rejected_until_ms; /* after a response with a critical option; or ACE_NEVER */
    requester asking;
    uint8_t in[UDP_MAX_RECEIVE], whole[UDP_MAX_REQUEST];
};

udp_client *udp_client_open(const address_list *peer, udp_timing timing, problem *why)
{
    udp_client *client = allocate(1, sizeof *client);
    client->peer = peer->each[0];
    client->name = address_uri(&client->peer);
    client->timing = timing;
    if (channel_open(&client->channel, peer))
        return client;
    int error = errno;
    problem_set(why, "cannot reach %s: %s", client->name.text, strerror(error));
    udp_client_close(client);
    return NULL;
}

void udp_client_close(udp_client *client)
{
    if (!client)
        return;
    channel_close(&client->channel);
    release_secret(client, sizeof *client);
}

static udp_outcome explain_silence(const udp_client *client, problem *why)
{
    int error = client->channel.udp.last_error;
    problem_set(why, "no answer from %s%s%s", client->name.text, error ? ": " : "",
                error ? strerror(error) : "");
    return UDP_SILENCE;
}

static udp_outcome explain_end(const udp_client *client, const char *what, channel_news news,
                               problem *why)
{
    const dtls_link *dtls = client->channel.dtls;
    problem_set(why, "the DTLS %s with %s has ended: %s", what, client->name.text,
                dtls ? dtls_link_describe(dtls) : "GnuTLS cannot use these keys");
    return news == CHANNEL_CLOSED ? UDP_CLOSED : UDP_UNUSABLE;
}

udp_outcome udp_client_secure(udp_client *client, const dtls_keys *keys, problem *why)
{
    client->name = address_uri_as(&client->peer, true);
    /* By default that is the one second of RFC 6347 section 4.2.4.1. */
    uint32_t retransmit_ms = (client->timing.ack_timeout_ms + 1) / 2;
    channel_news news =
        channel_secure(&client->channel, keys, retransmit_ms, client->timing.deadline_ms);
    if (news == CHANNEL_READY)
        return UDP_RESPONSE;
    if (news != CHANNEL_QUIET)
        return explain_end(client, "handshake", news, why);
    if (!client->channel.udp.was_answered)
        return explain_silence(client, why);
    problem_set(why, "the DTLS handshake with %s did not finish%s", client->name.text,
                keys->own ? "" : "; a wrong PSK draws no answer");
    return UDP_SILENCE;
}

void udp_client_set_deadline(udp_client *client, int64_t deadline_ms)
{
    client->timing.deadline_ms = deadline_ms;
}

udp_channel *udp_client_channel(udp_client *client)
{
    return &client->channel;
}

void udp_client_observe(udp_client *client, udp_observer observer)
{
    client->observer = observer;
}

void udp_client_send(udp_client *client, ace_bytes datagram, uint32_t token,
                     const ace_block_sizes *sizes)
{
    requester *asking = &client->asking;
    asking->state = (ace_requester){0};
    requester_start(asking, datagram, sizes ? *sizes : (ace_block_sizes){0}, token,
                    client->timing.ack_timeout_ms);
    asking->plan.leaves_blocks = !sizes;
    asking->plan.answers_echo = !client->channel.dtls;
    if (sizes && client->channel.dtls)
        asking->state.blocks = ace_blockwise_fit(asking->state.blocks, asking->plan.request,
                                                 channel_max_message(&client->channel));
    client->has_retransmitted = false;
    client->rejected_until_ms = ACE_NEVER;
    client->channel.udp.last_error = 0;
}

bool udp_client_has_retransmitted(const udp_client *client)
{
    return client->has_retransmitted;
}

/* `asking` is NULL between exchanges. */
static ace_block_turn take(udp_client *client, requester *asking, ace_bytes datagram)
{
    ace_block_turn turn = {.verdict = ACE_ASK_UNRELATED};
    ace_parsed parsed = ace_coap_read(datagram);
    if (parsed.status != ACE_OK)
        return turn;
    if (asking)
        turn = requester_take(asking, parsed.message);
    udp_observer observer = client->observer;
    bool notifies = turn.verdict == ACE_ASK_UNRELATED && observer.take &&
                    ace_is_notification(parsed.message, observer.token);
    channel_answer(&client->channel, parsed.message, notifies || is_accepted(turn.verdict));
    if (notifies)
        observer.take(observer.state, datagram);
    return turn;
}

channel_news udp_client_listen(udp_client *client, int wait_ms, int stop)
{
    ace_bytes datagram;
    channel_news news =
        channel_receive(&client->channel, wait_ms, stop, BUFFER_OF(client->in), &datagram);
    if (news == CHANNEL_READY)
        take(client, NULL, datagram);
    return news;
}

/* A rejected response may be forged, so a better one gets a moment to come. */
static uint32_t keep_trying(udp_client *client)
{
    int64_t now_ms = monotonic_ms();
    const ace_retry *retry = &client->asking.state.retry;
    bool is_over = retry->transmissions > 0 && now_ms >= client->timing.deadline_ms;
    if (client->rejected_until_ms != ACE_NEVER && (is_over || now_ms >= client->rejected_until_ms))
        return ACE_ASK_CRITICAL;
    if (is_over)
        return ACE_ASK_SILENCE;
    uint32_t verdict = requester_transmit(&client->asking, &client->channel);
    client->has_retransmitted |= retry->transmissions > 1;
    return verdict;
}

static channel_news receive(udp_client *client, ace_bytes *datagram)
{
    int64_t until_ms = earlier(client->timing.deadline_ms, client->rejected_until_ms);
    int64_t wait_ms = earlier(client->asking.state.retry.due_ms, until_ms) - monotonic_ms();
    return channel_receive(&client->channel, wait_ms > 0 ? (int)wait_ms : 0, -1,
                           BUFFER_OF(client->in), datagram);
}

static udp_outcome explain(const udp_client *client, uint32_t verdict, problem *why)
{
    if (verdict == ACE_ASK_SILENCE)
        return explain_silence(client, why);
    if (verdict == ACE_ASK_RESET) {
        problem_set(why, "%s rejected the message with a Reset", client->name.text);
        return UDP_RESET;
    }
    explain_failure(verdict, sizeof client->asking.body, why);
    return UDP_UNUSABLE;
}

static udp_outcome deliver(udp_client *client, ace_block_turn turn, ace_bytes *response,
                           problem *why)
{
    if (!turn.gathered)
        return UDP_RESPONSE;
    ace_result written = ace_coap_write(turn.response, BUFFER_OF(client->whole));
    *response = (ace_bytes){client->whole, written.size};
    return written.status == ACE_OK ? UDP_RESPONSE : explain(client, ACE_ASK_NO_ROOM, why);
}

udp_outcome udp_client_await(udp_client *client, ace_bytes *response, problem *why)
{
    uint32_t verdict;
    while ((verdict = keep_trying(client)) == ACE_ASK_WAIT) {
        channel_news news = receive(client, response);
        if (news == CHANNEL_QUIET)
            continue;
        if (news != CHANNEL_READY)
            return explain_end(client, "session", news, why);
        ace_block_turn turn = take(client, &client->asking, *response);
        if (turn.verdict == ACE_ASK_DONE)
            return deliver(client, turn, response, why);
        if (turn.verdict == ACE_ASK_CRITICAL)
            client->rejected_until_ms = earlier(client->rejected_until_ms,
                                                monotonic_ms() + client->timing.ack_timeout_ms / 2);
        else if (turn.verdict == ACE_ASK_SEND)
            client->rejected_until_ms = ACE_NEVER;
        else if (turn.verdict > ACE_ASK_DONE)
            return explain(client, turn.verdict, why);
    }
    return explain(client, verdict, why);
}
