/* Tells the observers of `acecore rs` of each change, for as long as the core allows. */
#ifndef SERVICES_RS_PUBLISHER_H
#define SERVICES_RS_PUBLISHER_H

#include "resource.h"
#include "services/transport/observers.h"

/* Set `server`, and keep `now` current; publisher_start does the rest. */
typedef struct {
    ace_rs_server *server;
    int64_t now;
    udp_observers *observers;
    uint32_t sequence;
    uint8_t options[RESOURCE_OPTIONS_SIZE + 32]; /* a resource's, and three more */
} publisher;

/* Free `observers` afterwards. */
void publisher_start(publisher *news, udp_server *server, uint32_t max_observers);

/* Registers or deregisters the sender of an ACE_DO_SERVE event, if it asks for that. Gives the
 * response to send, which is valid until the next call. */
ace_message publisher_enrol(publisher *news, const udp_request *request, const ace_event *event,
                            resource *target, ace_message response);

#endif
