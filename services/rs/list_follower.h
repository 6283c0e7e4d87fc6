/* Carries out the tasks of acecore/endpoint_follower.h for a running RS. */
#ifndef SERVICES_RS_LIST_FOLLOWER_H
#define SERVICES_RS_LIST_FOLLOWER_H

#include "as_link.h"

struct rs_state;
typedef struct list_follower list_follower;

list_follower *follower_new(struct rs_state *rs, as_link *link);
void follower_free(list_follower *follower);

/* Does what is due. Returns when to call it again, or INT64_MAX. */
int64_t follower_attend(list_follower *follower);

#endif
