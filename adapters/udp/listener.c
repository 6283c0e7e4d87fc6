#include "listener.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { SEND_ATTEMPTS = 4 };

static bool enable(int socket, int level, int option)
{
    int on = 1;
    return setsockopt(socket, level, option, &on, sizeof on) == 0;
}

/* A socket that is bound to one address answers from that, and need not be told with each datagram. */
static bool configure(int socket, const udp_address *address)
{
    if (address->any.sa_family == AF_INET)
        return address->v4.sin_addr.s_addr != htonl(INADDR_ANY) ||
               enable(socket, IPPROTO_IP, IP_PKTINFO);
    return enable(socket, IPPROTO_IPV6, IPV6_V6ONLY) &&
           (!IN6_IS_ADDR_UNSPECIFIED(&address->v6.sin6_addr) ||
            enable(socket, IPPROTO_IPV6, IPV6_RECVPKTINFO));
}

bool listener_open(udp_listener *listener, const udp_address *address, problem *why)
{
    int family = address->any.sa_family;
    socklen_t size = address_size(address);
    listener->address = *address;
    listener->socket = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener->socket >= 0 && configure(listener->socket, address) &&
        bind(listener->socket, &address->any, size) == 0 &&
        getsockname(listener->socket, &listener->address.any, &size) == 0)
        return true;
    int error = errno;
    if (listener->socket >= 0)
        close(listener->socket);
    return FAIL(why, "cannot listen on %s: %s", address_uri(address).text, strerror(error));
}

/* Makes the datagram's destination the source of its answer, and says whether it was a group's. For
 * IPv4, the choice of interface is left to the routing table. */
static bool turn_round(struct msghdr *message)
{
    struct cmsghdr *control = CMSG_FIRSTHDR(message);
    if (!control)
        return false;
    if (control->cmsg_level == IPPROTO_IP) {
        struct in_pktinfo *info = (struct in_pktinfo *)CMSG_DATA(control);
        info->ipi_ifindex = 0;
        return info->ipi_addr.s_addr != info->ipi_spec_dst.s_addr;
    }
    struct in6_pktinfo *info = (struct in6_pktinfo *)CMSG_DATA(control);
    bool is_multicast = IN6_IS_ADDR_MULTICAST(&info->ipi6_addr);
    if (is_multicast)
        info->ipi6_addr = in6addr_any;
    return is_multicast;
}

void listener_collect_errors(const udp_listener *listener)
{
    bool is_ipv4 = listener->address.any.sa_family == AF_INET;
    enable(listener->socket, is_ipv4 ? IPPROTO_IP : IPPROTO_IPV6,
           is_ipv4 ? IP_RECVERR : IPV6_RECVERR);
}

bool listener_take_error(const udp_listener *listener, udp_address *address)
{
    memset(address, 0, sizeof *address);
    struct msghdr message = {.msg_name = address, .msg_namelen = sizeof *address};
    if (recvmsg(listener->socket, &message, MSG_ERRQUEUE) >= 0)
        return true;
    int error; /* one that found the queue full would keep the socket ready for ever */
    getsockopt(listener->socket, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    return false;
}

unsigned listener_receive(const udp_listener *listener, udp_arrival *out, unsigned most)
{
    struct iovec rooms[UDP_MAX_ARRIVALS];
    struct mmsghdr messages[UDP_MAX_ARRIVALS];
    for (unsigned i = 0; i < most; i++) {
        udp_route *route = &out[i].route;
        memset(route, 0, sizeof *route);
        rooms[i] = (struct iovec){out[i].data, sizeof out[i].data};
        messages[i].msg_hdr = (struct msghdr){.msg_name = &route->peer,
                                              .msg_namelen = sizeof route->peer,
                                              .msg_iov = &rooms[i],
                                              .msg_iovlen = 1,
                                              .msg_control = route->control,
                                              .msg_controllen = sizeof route->control};
    }
    int count = recvmmsg(listener->socket, messages, most, 0, NULL);
    for (int i = 0; i < count; i++) {
        out[i].route.is_to_many = turn_round(&messages[i].msg_hdr);
        out[i].route.control_size = messages[i].msg_hdr.msg_controllen;
        out[i].size = messages[i].msg_len;
    }
    return count > 0 ? (unsigned)count : 0;
}

void listener_send_all(const udp_listener *listener, const udp_parcel *parcels, unsigned count)
{
    struct iovec contents[UDP_MAX_PARCELS];
    struct mmsghdr messages[UDP_MAX_PARCELS];
    for (unsigned i = 0; i < count; i++) {
        udp_route *route = parcels[i].route;
        contents[i] = (struct iovec){(void *)parcels[i].datagram.data, parcels[i].datagram.size};
        messages[i].msg_hdr = (struct msghdr){.msg_name = &route->peer,
                                              .msg_namelen = address_size(&route->peer),
                                              .msg_iov = &contents[i],
                                              .msg_iovlen = 1,
                                              .msg_control = route->control,
                                              .msg_controllen = route->control_size};
    }
    /* The call stops at a datagram that cannot be sent, which must not cost the others theirs. It also
     * stops, once, to report that an earlier one did not arrive. */
    for (unsigned done = 0, failures = 0; done < count;) {
        int sent = sendmmsg(listener->socket, messages + done, count - done, 0);
        failures = sent > 0 ? 0 : (failures + 1) % SEND_ATTEMPTS;
        done += sent > 0 ? (unsigned)sent : failures == 0;
    }
}

void listener_send(const udp_listener *listener, udp_route *route, ace_bytes datagram)
{
    listener_send_all(listener, &(udp_parcel){route, datagram}, 1);
}
