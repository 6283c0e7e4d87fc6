/* A bound socket that answers from the address that was asked, even when bound to all. */
#ifndef ADAPTERS_UDP_LISTENER_H
#define ADAPTERS_UDP_LISTENER_H

#include <sys/socket.h>

#include "address.h"

typedef struct {
    int socket;
    udp_address address; /* with the port that was picked */
} udp_listener;

/* The way back to a datagram's sender. */
typedef struct {
    udp_address peer;
    _Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(struct in6_pktinfo))];
    size_t control_size;
    bool is_to_many; /* the datagram went to a broadcast or multicast address */
} udp_route;

bool listener_open(udp_listener *listener, const udp_address *address, problem *why);

enum { UDP_MAX_ARRIVALS = 16 };

typedef struct {
    udp_route route;
    uint32_t size;
    uint8_t data[UDP_MAX_RECEIVE];
} udp_arrival;

/* Takes the datagrams that are waiting, in one system call, and counts them. `most` is at most
 * UDP_MAX_ARRIVALS. */
unsigned listener_receive(const udp_listener *listener, udp_arrival *out, unsigned most);

/* From now on, the socket keeps ICMP's reports, and poll gives POLLERR until they are taken. */
void listener_collect_errors(const udp_listener *listener);

/* Takes one report that a datagram did not reach `address`. False if there is none. Anyone can forge
 * one. */
bool listener_take_error(const udp_listener *listener, udp_address *address);

/* A failure is a lost datagram, which the peer's retransmission repairs. */
void listener_send(const udp_listener *listener, udp_route *route, ace_bytes datagram);

enum { UDP_MAX_PARCELS = 64 };

typedef struct {
    udp_route *route;
    ace_bytes datagram;
} udp_parcel;

/* The same for up to UDP_MAX_PARCELS, in one system call. */
void listener_send_all(const udp_listener *listener, const udp_parcel *parcels, unsigned count);

#endif
