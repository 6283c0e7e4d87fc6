/* One request from a client, with whatever exchanges the core's session needs for it. */
#ifndef SERVICES_CLIENT_CALL_H
#define SERVICES_CLIENT_CALL_H

#include "call_types.h"
#include "client_config.h"
#include "services/transport/client.h"
#include "trace.h"

/* In seconds (RFC 7252 section 5.10.5). */
uint32_t max_age_of(ace_message response);

/* Returns the exit code, and explains any but EXIT_DONE in `why`. */
int call(const char *config_path, const call_request *request, call_result *result, problem *why);

/* The same in steps, for a request that is made more than once from one endpoint. */

/* `request` and `why` must outlive the caller. Close it whatever the exit code. */
int caller_open(caller **opened, const char *config_path, const call_request *request,
                problem *why);
void caller_close(caller *c);

/* Makes the request with this Observe option. It holds the state file only meanwhile. */
int caller_perform(caller *c, int64_t observe, call_result *result);

/* Registers again under the context held, to learn whether an unprotected 4.01 was true. It is
 * EXIT_REFUSED if that is refused too, and no verified answer follows. */
int caller_confirm(caller *c, call_result *result);

/* Sets who gets notifications as they come, during requests too. Each registration renews
 * `observation` before the first of its own. */
void caller_observe(caller *c, udp_observer observer, ace_observation *observation);

/* Waits up to `wait_ms` for one, or until the descriptor `stop` can be read. */
channel_news caller_listen(caller *c, int wait_ms, int stop);

/* Fetches what a notification lacks of its value (RFC 7959 section 2.6). */
int caller_complete(caller *c, ace_message notification, call_result *result);

bool caller_uses_dtls(const caller *c);

/* As the last request left it. */
const ace_session *caller_session(const caller *c);

#endif
