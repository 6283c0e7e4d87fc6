/* A client's message layer while it observes (RFC 7641 section 3.5). */
#ifndef SERVICES_TRANSPORT_NOTIFICATIONS_H
#define SERVICES_TRANSPORT_NOTIFICATIONS_H

#include "client.h"

typedef struct {
    udp_client *link;
    ace_bytes token;
    int stop; /* a descriptor that ends the wait once it can be read */
} udp_watch;

typedef enum { UDP_NOTIFICATION, UDP_QUIET, UDP_STOPPED, UDP_DISCONNECTED } udp_news;

/* Waits up to `wait_ms` for a response with the watched token, and acknowledges it. Any other
 * response is rejected. The notification lies in `room`. */
udp_news udp_await_notification(udp_watch watch, int wait_ms, ace_buffer room,
                                ace_bytes *notification);

#endif
