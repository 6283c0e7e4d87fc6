#include "address.h"

#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "adapters/host/pen.h"

bool address_resolve(const coap_uri *uri, udp_address *address, problem *why)
{
    char port[8];
    snprintf(port, sizeof port, "%u", uri->port);
    struct addrinfo wanted = {.ai_socktype = SOCK_DGRAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    int error = getaddrinfo(uri->host, port, &wanted, &found);
    if (error)
        return FAIL(why, "cannot resolve %s: %s", uri->host, gai_strerror(error));
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *next = found; next; next = next->ai_next)
        if (next->ai_family == AF_INET && chosen->ai_family != AF_INET)
            chosen = next;
    memset(address, 0, sizeof *address);
    memcpy(address, chosen->ai_addr, chosen->ai_addrlen); /* NOLINT: success means a result */
    freeaddrinfo(found);
    return true;
}

socklen_t address_size(const udp_address *address)
{
    return address->any.sa_family == AF_INET6 ? sizeof address->v6 : sizeof address->v4;
}

ace_bytes address_bytes(const udp_address *address)
{
    return (ace_bytes){(const uint8_t *)address, address_size(address)};
}

ace_bytes address_host(const udp_address *address)
{
    return address->any.sa_family == AF_INET6 ? BYTES_OF(address->v6.sin6_addr)
                                              : BYTES_OF(address->v4.sin_addr);
}

address_text address_uri(const udp_address *address)
{
    return address_uri_as(address, false);
}

static void put_ipv4(pen *out, ace_bytes host)
{
    for (uint32_t i = 0; i < host.size; i++) {
        if (i > 0)
            pen_text(out, ".");
        pen_number(out, host.data[i]);
    }
}

/* A zone's percent sign is itself percent-encoded (RFC 6874 section 2). */
static void put_ipv6(pen *out, const udp_address *address)
{
    char host[64] = "";
    getnameinfo(&address->any, address_size(address), host, sizeof host, NULL, 0, NI_NUMERICHOST);
    char *zone = strchr(host, '%');
    if (zone)
        *zone = '\0';
    pen_text(out, "[");
    pen_text(out, host);
    pen_text(out, zone ? "%25" : "");
    pen_text(out, zone ? zone + 1 : "");
    pen_text(out, "]");
}

address_text address_uri_as(const udp_address *address, bool secure)
{
    address_text uri;
    pen out = PEN_ON(uri.text);
    bool is_ipv6 = address->any.sa_family == AF_INET6;
    pen_text(&out, secure ? "coaps://" : "coap://");
    if (is_ipv6)
        put_ipv6(&out, address);
    else
        put_ipv4(&out, address_host(address));
    pen_text(&out, ":");
    pen_number(&out, ntohs(is_ipv6 ? address->v6.sin6_port : address->v4.sin_port));
    return uri;
}
