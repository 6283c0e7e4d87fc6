#include "address.h"

#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "adapters/host/pen.h"

/* Adds the first address of this family from `next` on, and gives the rest. */
static const struct addrinfo *add_one(address_list *list, const struct addrinfo *next, int family)
{
    while (next && next->ai_family != family)
        next = next->ai_next;
    if (!next || list->count == MAX_ADDRESSES)
        return NULL;
    memcpy(&list->each[list->count++], next->ai_addr, next->ai_addrlen);
    return next->ai_next;
}

bool address_resolve_all(const coap_uri *uri, address_list *list, problem *why)
{
    char port[8];
    snprintf(port, sizeof port, "%u", uri->port);
    struct addrinfo wanted = {.ai_socktype = SOCK_DGRAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    int error = getaddrinfo(uri->host, port, &wanted, &found);
    if (error)
        return FAIL(why, "cannot resolve %s: %s", uri->host, gai_strerror(error));
    memset(list, 0, sizeof *list);
    for (const struct addrinfo *v4 = found, *v6 = found; v4 || v6;) {
        v4 = add_one(list, v4, AF_INET);
        v6 = add_one(list, v6, AF_INET6);
    }
    freeaddrinfo(found);
    return list->count > 0 || FAIL(why, "cannot resolve %s: it has no IP address", uri->host);
}

bool address_resolve(const coap_uri *uri, udp_address *address, problem *why)
{
    address_list list;
    if (!address_resolve_all(uri, &list, why))
        return false;
    *address = list.each[0];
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
