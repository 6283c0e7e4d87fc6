/* Keeps what the core's follower reports of the revocation list in a room that grows, and logs how the
 * following goes. */
#ifndef SERVICES_RS_LIST_KEEPER_H
#define SERVICES_RS_LIST_KEEPER_H

#include <acecore/endpoint_follower.h>

#include "revoked_room.h"

/* Set the first three, and zero the rest. */
typedef struct {
    revoked_room *room;
    ace_follower *follower;
    uint32_t grace;
    size_t expired_count;     /* since the last full list */
    bool has_told_of_storage; /* that the present hashes cannot be stored */
    problem refusal;          /* the AS's latest */
} list_keeper;

/* Pass each of the AS's responses first. */
void keeper_hear(list_keeper *keeper, ace_message response);

void keeper_take(list_keeper *keeper, ace_follow_task task);

#endif
