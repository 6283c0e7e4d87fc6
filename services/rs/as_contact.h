/* The parts of a running RS that talk to its AS. */
#ifndef SERVICES_RS_AS_CONTACT_H
#define SERVICES_RS_AS_CONTACT_H

#include "deferred_posts.h"
#include "list_follower.h"

typedef struct as_contact {
    as_link *link;
    deferred_posts *posts; /* NULL without introspection, like `later` */
    rechecks *later;
    list_follower *follower; /* NULL without revocation */
} as_contact;

/* NULL on failure. */
as_contact *as_contact_open(struct rs_state *rs, udp_server *server, problem *why);
void as_contact_close(as_contact *contact);

/* Does what is due, which may end tokens. Returns when to call it again, or INT64_MAX. */
int64_t as_contact_attend(as_contact *contact);

#endif
