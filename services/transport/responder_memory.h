/* The sizes of a host's responder, and its memory. */
#ifndef SERVICES_TRANSPORT_RESPONDER_MEMORY_H
#define SERVICES_TRANSPORT_RESPONDER_MEMORY_H

#include <acecore/endpoint_responder.h>

enum {
    CACHED_REPLIES = 4096, /* of each kind */
    OUTER_TRANSFERS = 256,
    TRANSFERS_PER_SENDER = 4,
    OBSERVERS_PER_CONTEXT = 16 /* so that one client cannot fill the list */
};

ace_responder responder_sized(uint32_t block_size, uint32_t max_observers);

/* Call it once the parts are laid out. A page that nothing has written takes no memory. */
void responder_allocate(ace_responder *responder);
void responder_free(ace_responder *responder);

#endif
