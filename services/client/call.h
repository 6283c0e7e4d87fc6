/* Carries out the tasks of acecore/endpoint_client.h, with sockets, GnuTLS and a state file. */
#ifndef SERVICES_CLIENT_CALL_H
#define SERVICES_CLIENT_CALL_H

#include <acecore/msg.h>
#include <signal.h>

#include "adapters/host/problem.h"
#include "call_types.h"

/* Makes one request. Returns the exit code, and explains any but EXIT_DONE in `why`. */
int call(const char *config_path, const call_request *request, call_result *result, problem *why);

/* The same in steps, for an observation. */

/* `request`, `result` and `why` must outlive the caller. Close it whatever the exit code. */
int caller_open(caller **opened, const char *config_path, const call_request *request,
                call_result *result, problem *why);
void caller_close(caller *c);

void caller_observe(caller *c, bool renews);

/* They are unblocked during a request. At other times they are blocked, and seen on `descriptor`. */
typedef struct {
    sigset_t set;
    int descriptor;
} stop_signals;

/* Beside the exit codes. */
enum { CALL_STOPPED = -2 };

/* Runs until the next result, and gives its exit code. It holds the state file only during a request.
 * `stop` may be NULL. */
int caller_await(caller *c, const stop_signals *stop);

/* Tells the RS that the observation is over. That may fail, and leaves `why` as it is. */
void caller_cancel(caller *c);

#endif
