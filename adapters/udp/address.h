/* IPv4 and IPv6 endpoints. */
#ifndef ADAPTERS_UDP_ADDRESS_H
#define ADAPTERS_UDP_ADDRESS_H

#include <netinet/in.h>

#include "uri.h"

enum { UDP_MAX_SEND = 65507, UDP_MAX_RECEIVE = 65536 };

/* Unused bytes are zero, so that addresses compare and hash as bytes. */
typedef union {
    struct sockaddr_in6 v6;
    struct sockaddr_in v4;
    struct sockaddr any;
} udp_address;

typedef struct {
    char text[96];
} address_text;

enum { MAX_ADDRESSES = 8 };

typedef struct {
    uint32_t count;
    udp_address each[MAX_ADDRESSES];
} address_list;

/* Gives at least one address. IPv4 comes first, and then the two kinds take turns. */
bool address_resolve_all(const coap_uri *uri, address_list *list, problem *why);

/* The first of those. */
bool address_resolve(const coap_uri *uri, udp_address *address, problem *why);

ace_bytes address_bytes(const udp_address *address);
ace_bytes address_host(const udp_address *address);
socklen_t address_size(const udp_address *address);

/* As "coap://host:port". */
address_text address_uri(const udp_address *address);

/* The same, or with "coaps". */
address_text address_uri_as(const udp_address *address, bool secure);

#endif
