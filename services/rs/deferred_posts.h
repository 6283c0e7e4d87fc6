/* Posts to /authz-info that wait for the AS's word on their token (RFC 9200 Appendix F.2). */
#ifndef SERVICES_RS_DEFERRED_POSTS_H
#define SERVICES_RS_DEFERRED_POSTS_H

#include <acecore/rs_server.h>

#include "envelope.h"
#include "rechecks.h"
#include "services/transport/server.h"

typedef struct deferred_posts deferred_posts;

/* What to pass to the core. */
typedef struct {
    ace_bytes datagram;
    ace_rs_server_work *work;
} staged;

deferred_posts *posts_new(struct rs_state *rs, udp_server *server, as_link *link, rechecks *later);
void posts_free(deferred_posts *posts);

/* Pass every request. It is moved to memory that can outlast it. */
staged posts_stage(deferred_posts *posts, const udp_request *request);

/* Takes the ACE_DO_INTROSPECT event of the request last staged, and gives what to send now. `cover`
 * is NULL unless the core saw the request as plaintext. */
ace_event posts_defer(deferred_posts *posts, const udp_request *request, ace_event event,
                      const envelope *cover, ace_buffer out);

/* Retransmits responses. Returns when to call it again, or INT64_MAX. */
int64_t posts_attend(deferred_posts *posts);

#endif
