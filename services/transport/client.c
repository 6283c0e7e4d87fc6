#include "client.h"

#include <errno.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "echo.h"

enum { MAX_RETRANSMIT = 4, ROOM = UDP_MAX_REQUEST + ACE_MAX_ECHO + 8 };

struct udp_client {
    udp_channel channel;
    address_text name;
    udp_address peer;
    udp_timing timing;
    udp_stamps *stamps;
    int64_t acknowledged_id; /* of the last separate response, or -1 */
    ace_bytes held_token;
    uint32_t held_size;
    uint8_t held[UDP_MAX_RECEIVE];
    /* The exchange in progress. */
    uint8_t request[ROOM];
    uint32_t request_size;
    unsigned transmissions, challenges;
    int64_t timeout_ms;
    int64_t resend_at_ms; /* INT64_MAX once an empty ACK has come */
    uint8_t in[UDP_MAX_RECEIVE];
};

udp_stamps udp_stamps_new(void)
{
    udp_stamps stamps = {0};
    fill_random(BUFFER_OF(stamps.next_id));
    return stamps;
}

void udp_client_stamp(udp_stamps *stamps, ace_message *request)
{
    fill_random(BUFFER_OF(stamps->token));
    request->type = ACE_CON;
    request->id = stamps->next_id++;
    request->token = BYTES_OF(stamps->token);
}

udp_client *udp_client_open(const udp_address *peer, udp_timing timing, udp_stamps *stamps,
                            problem *why)
{
    udp_client *client = allocate(1, sizeof *client);
    client->peer = *peer;
    client->name = address_uri(peer);
    client->timing = timing;
    client->stamps = stamps;
    client->acknowledged_id = -1;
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
    int error = client->channel.last_error;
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
    if (!client->channel.was_answered)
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

void udp_client_hold(udp_client *client, ace_bytes token)
{
    client->held_token = token;
}

ace_bytes udp_client_take_held(udp_client *client, ace_buffer room)
{
    ace_bytes held = {room.data, client->held_size <= room.size ? client->held_size : 0};
    memcpy(room.data, client->held, held.size);
    client->held_size = 0;
    return held;
}

static void transmit(udp_client *client)
{
    channel_send(&client->channel, (ace_bytes){client->request, client->request_size});
    client->transmissions++;
    client->resend_at_ms = monotonic_ms() + client->timeout_ms;
    client->timeout_ms *= 2;
}

/* The first timeout lies between ACK_TIMEOUT and 1.5 times that (RFC 7252 section 4.2). */
static void start(udp_client *client, ace_bytes datagram)
{
    uint32_t random;
    fill_random(BUFFER_OF(random));
    memcpy(client->request, datagram.data, datagram.size);
    client->request_size = datagram.size;
    client->transmissions = 0;
    client->timeout_ms = client->timing.ack_timeout_ms;
    client->timeout_ms += random % (client->timeout_ms / 2 + 1);
    transmit(client);
}

void udp_client_send(udp_client *client, ace_bytes datagram)
{
    client->challenges = 0;
    client->channel.last_error = 0;
    start(client, datagram);
}

static void send_empty(udp_client *client, uint32_t type, uint32_t id)
{
    uint8_t datagram[4];
    ace_result written = ace_coap_write((ace_message){.type = type, .id = id}, BUFFER_OF(datagram));
    channel_send(&client->channel, (ace_bytes){datagram, written.size});
}

/* OSCORE covers neither the header nor an outer Echo, so a protected request stays valid. In a
 * DTLS session, a challenge is for the caller to answer. */
static bool answer_challenge(udp_client *client, ace_message request, ace_message response)
{
    ace_bytes echo = echo_challenge(response);
    uint8_t options[ROOM], datagram[ROOM];
    if (echo.size == 0 || client->channel.dtls || client->challenges == MAX_CHALLENGES ||
        !echo_add(&request, echo, BUFFER_OF(options)))
        return false;
    udp_client_stamp(client->stamps, &request);
    ace_result written = ace_coap_write(request, BUFFER_OF(datagram));
    if (written.status != ACE_OK)
        return false;
    client->challenges++;
    start(client, (ace_bytes){datagram, written.size});
    return true;
}

/* RFC 7252 section 5.3.2. */
static bool is_response_to(ace_message request, ace_message message)
{
    uint32_t class = message.code / 32;
    return (class == 2 || class == 4 || class == 5) && message.type != ACE_RST &&
           (message.type != ACE_ACK || message.id == request.id) &&
           same_bytes(message.token, request.token);
}

static void acknowledge_or_reject(udp_client *client, uint32_t id, bool expected)
{
    if (expected)
        client->acknowledged_id = id;
    send_empty(client, client->acknowledged_id == id ? ACE_ACK : ACE_RST, id);
}

static bool hold(udp_client *client, ace_message message, ace_bytes datagram)
{
    if (client->held_token.size == 0 || message.type > ACE_NON ||
        !same_bytes(message.token, client->held_token))
        return false;
    memcpy(client->held, datagram.data, datagram.size);
    client->held_size = datagram.size;
    return true;
}

/* UDP_SILENCE means that this datagram does not end the wait. */
static udp_outcome consider(udp_client *client, ace_bytes datagram)
{
    ace_message request = ace_coap_read((ace_bytes){client->request, client->request_size}).message;
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message message = parsed.message;
    if (parsed.status != ACE_OK)
        return UDP_SILENCE;
    bool matches = is_response_to(request, message);
    bool is_expected = matches || hold(client, message, datagram);
    if (message.type == ACE_CON)
        acknowledge_or_reject(client, message.id, is_expected);
    if (matches)
        return answer_challenge(client, request, message) ? UDP_SILENCE : UDP_RESPONSE;
    if (message.code != 0 || message.id != request.id)
        return UDP_SILENCE;
    if (message.type == ACE_ACK)
        client->resend_at_ms = INT64_MAX;
    return message.type == ACE_RST ? UDP_RESET : UDP_SILENCE;
}

/* Retransmits when that is due. False once it is time to give up. */
static bool keep_trying(udp_client *client)
{
    int64_t now_ms = monotonic_ms();
    if (now_ms >= client->timing.deadline_ms)
        return false;
    if (now_ms < client->resend_at_ms)
        return true;
    if (client->transmissions > MAX_RETRANSMIT)
        return false;
    socket_follow_route(client->channel.socket, &client->peer);
    transmit(client);
    return true;
}

static channel_news receive(udp_client *client, ace_bytes *datagram)
{
    int64_t until_ms = client->resend_at_ms < client->timing.deadline_ms
                           ? client->resend_at_ms
                           : client->timing.deadline_ms;
    int64_t wait_ms = until_ms - monotonic_ms();
    return channel_receive(&client->channel, wait_ms > 0 ? (int)wait_ms : 0, -1,
                           BUFFER_OF(client->in), datagram);
}

udp_outcome udp_client_await(udp_client *client, ace_bytes *response, problem *why)
{
    udp_outcome outcome = UDP_SILENCE;
    while (outcome == UDP_SILENCE && keep_trying(client)) {
        channel_news news = receive(client, response);
        if (news == CHANNEL_READY)
            outcome = consider(client, *response);
        else if (news != CHANNEL_QUIET)
            return explain_end(client, "session", news, why);
    }
    if (outcome == UDP_RESET)
        problem_set(why, "%s rejected the message with a Reset", client->name.text);
    return outcome == UDP_SILENCE ? explain_silence(client, why) : outcome;
}
