#include "peer.h"

#include <errno.h>
#include <string.h>

#include "adapters/host/bytes.h"

bool peer_parse_uri(const char *text, coap_uri *uri, problem *why)
{
    return uri_parse(text_bytes(text), uri, why) &&
           (uri->port != 0 || FAIL(why, "bad URI \"%s\": no server has port 0", text));
}

/* Away from the two default ports, one port is taken to serve both, as ours do. */
bool peer_plain_uri(const coap_uri *secure, const char *chosen, coap_uri *plain, problem *why)
{
    if (chosen)
        return peer_parse_uri(chosen, plain, why) &&
               uri_parse_endpoint(text_bytes(chosen), plain, why) &&
               (!plain->secure || FAIL(why, "--plain needs a coap:// URI"));
    *plain = *secure;
    plain->secure = false;
    if (plain->port == COAPS_PORT)
        plain->port = COAP_PORT;
    return true;
}

bool peer_resolve(peer *to, problem *why)
{
    if (to->name.text[0] == '\0' && address_resolve_all(to->uri, &to->addresses, why))
        to->name = address_uri_as(&to->addresses.each[0], to->uri->secure);
    return to->name.text[0] != '\0';
}

bool peer_connect(peer *to, problem *why)
{
    if (to->is_open || !peer_resolve(to, why))
        return to->is_open;
    to->is_open = channel_open(&to->channel, &to->addresses);
    to->channel.udp.traffic = to->traffic;
    if (to->is_open)
        return true;
    int error = errno;
    channel_close(&to->channel);
    return FAIL(why, "cannot reach %s: %s", address_uri(&to->addresses.each[0]).text,
                strerror(error));
}

void peer_disconnect(peer *to)
{
    if (to->is_open)
        channel_close(&to->channel);
    to->is_open = false;
}

void peer_explain_silence(const peer *to, problem *why)
{
    int error = to->channel.udp.last_error;
    problem_set(why, "no answer from %s%s%s", to->name.text, error ? ": " : "",
                error ? strerror(error) : "");
}

uint32_t peer_explain_end(const peer *to, const char *what, channel_news news, problem *why)
{
    const dtls_link *dtls = to->channel.dtls;
    problem_set(why, "the DTLS %s with %s has ended: %s", what, to->name.text,
                dtls ? dtls_link_describe(dtls) : "GnuTLS cannot use these keys");
    return news == CHANNEL_CLOSED ? ACE_CALL_CLOSED : ACE_CALL_BROKEN;
}

static uint32_t explain_handshake(const peer *to, const dtls_keys *keys, channel_news news,
                                  problem *why)
{
    if (news != CHANNEL_QUIET)
        return peer_explain_end(to, "handshake", news, why);
    if (!to->channel.udp.was_answered) {
        peer_explain_silence(to, why);
        return ACE_CALL_UNREACHABLE;
    }
    problem_set(why, "the DTLS handshake with %s did not finish%s", to->name.text,
                keys->own ? "" : "; a wrong PSK draws no answer");
    return ACE_CALL_STALLED;
}

uint32_t peer_secure(peer *to, const dtls_keys *keys, const ace_client_connection *limits,
                     uint32_t ack_timeout_ms, problem *why)
{
    /* By default that is the one second of RFC 6347 section 4.2.4.1. */
    uint32_t retransmit_ms = (ack_timeout_ms + 1) / 2;
    to->channel.stall_limit_ms = limits->stall_limit_ms;
    channel_news news = channel_secure(&to->channel, keys, retransmit_ms, limits->deadline_ms);
    return news == CHANNEL_READY ? ACE_CALL_ANSWERED : explain_handshake(to, keys, news, why);
}
