#include "peer.h"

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

bool peer_connect(peer *to, udp_timing timing, problem *why)
{
    if (!to->link && peer_resolve(to, why))
        to->link = udp_client_open(&to->addresses, timing, why);
    if (to->link)
        udp_client_channel(to->link)->udp.traffic = to->traffic;
    return to->link != NULL;
}

void peer_disconnect(peer *to)
{
    udp_client_close(to->link);
    to->link = NULL;
}

static bool digest_keys(const dtls_keys *keys, uint8_t *digest)
{
    ace_bytes trusted = keys->peer.size > 0 ? public_key_bytes(&keys->peer) : keys->anchors;
    return ace_port_extract(text_bytes("acecore peer"),
                            (ace_key){.bytes = keys->own ? trusted : keys->psk}, digest);
}

bool peer_has_session(const peer *to, const dtls_keys *keys)
{
    const dtls_link *dtls = to->link ? udp_client_channel(to->link)->dtls : NULL;
    uint8_t digest[ACE_PRK_SIZE];
    return dtls && dtls_link_is_up(dtls) && digest_keys(keys, digest) &&
           same_bytes(BYTES_OF(digest), BYTES_OF(to->keys_digest));
}

bool peer_has_stalled(const peer *to)
{
    const udp_channel *channel = to->link ? udp_client_channel(to->link) : NULL;
    return channel && channel->dtls && channel->udp.was_answered && !dtls_link_is_up(channel->dtls);
}

udp_outcome peer_secure(peer *to, const dtls_keys *keys, tracer trace, problem *why)
{
    if (!digest_keys(keys, to->keys_digest))
        memset(to->keys_digest, 0, sizeof to->keys_digest);
    udp_outcome outcome = udp_client_secure(to->link, keys, why);
    trace_handshake(trace, to->name.text, keys,
                    outcome == UDP_RESPONSE ? dtls_link_describe(udp_client_channel(to->link)->dtls)
                                            : why->text);
    return outcome;
}
