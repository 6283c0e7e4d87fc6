#include "as_contact.h"

#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "rs_state.h"

as_contact *as_contact_open(rs_state *rs, udp_server *server, problem *why)
{
    const rs_config *config = rs->config;
    as_link *link = as_link_open(&config->as_uri, &rs->with_as, why);
    if (!link)
        return NULL;
    as_contact *contact = allocate(1, sizeof *contact);
    contact->link = link;
    if (config->recheck_interval > 0) {
        contact->later = rechecks_new(rs, link);
        contact->posts = posts_new(rs, server, link, contact->later);
    }
    if (config->has_revocation)
        contact->follower = follower_new(rs, link);
    return contact;
}

void as_contact_close(as_contact *contact)
{
    if (!contact)
        return;
    as_link_close(contact->link);
    posts_free(contact->posts);
    rechecks_free(contact->later);
    follower_free(contact->follower);
    free(contact);
}

int64_t as_contact_attend(as_contact *contact)
{
    as_link_attend(contact->link);
    int64_t next_ms = contact->follower ? follower_attend(contact->follower) : INT64_MAX;
    if (contact->posts)
        next_ms = earlier(next_ms,
                          earlier(posts_attend(contact->posts), rechecks_attend(contact->later)));
    return earlier(next_ms, as_link_deadline(contact->link));
}
