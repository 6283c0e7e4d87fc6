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

/* A name with both kinds of address gives its IPv4 one. */
bool address_resolve(const coap_uri *uri, udp_address *address, problem *why);

ace_bytes address_bytes(const udp_address *address);
ace_bytes address_host(const udp_address *address);
socklen_t address_size(const udp_address *address);

/* As "coap://host:port". */
address_text address_uri(const udp_address *address);

/* The same, or with "coaps". */
address_text address_uri_as(const udp_address *address, bool secure);

#endif
