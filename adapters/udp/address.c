#include "address.h"

#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "adapters/host/bytes.h"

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

address_text address_uri_as(const udp_address *address, bool secure)
{
    const char *scheme = secure ? "coaps" : "coap";
    char host[64] = "", port[8] = "";
    getnameinfo(&address->any, address_size(address), host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV | NI_DGRAM);
    address_text uri;
    const char *zone = strchr(host, '%');
    if (zone)
        snprintf(uri.text, sizeof uri.text, "%s://[%.*s%%25%s]:%s", scheme, (int)(zone - host),
                 host, zone + 1, port);
    else if (address->any.sa_family == AF_INET6)
        snprintf(uri.text, sizeof uri.text, "%s://[%s]:%s", scheme, host, port);
    else
        snprintf(uri.text, sizeof uri.text, "%s://%s:%s", scheme, host, port);
    return uri;
}
