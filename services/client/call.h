/* One request from a client, with whatever exchanges the core's session needs for it. */
#ifndef SERVICES_CLIENT_CALL_H
#define SERVICES_CLIENT_CALL_H

#include "client_config.h"
#include "services/transport/client.h"
#include "trace.h"

/* Of a request, and of a response. */
enum { MAX_PAYLOAD = 65536 };

typedef struct {
    uint32_t method;
    const char *uri;
    const char *dtls_mode, *plain_uri; /* for a coaps:// URI; NULL for the defaults */
    ace_bytes audience, server;        /* empty for those of the configuration */
    ace_bytes payload;
    int64_t format; /* -1 for no Content-Format */
    uint32_t timeout_ms;
    uint32_t ack_timeout_ms;
    uint32_t block_size; /* 0 if none was chosen */
    tracer trace;
} call_request;

typedef struct {
    unsigned exchanges;
    udp_traffic with_as, with_rs; /* set by `call` only */
    uint32_t code;                /* of the RS's verified response; 0 if there is none */
    bool was_restarted;           /* the transfer went back to its first block */
    bool has_new_session;         /* with the RS, in DTLS */
    bool was_repeated;            /* so a request that is not safe may have run twice */
    bool has_observe;
    uint32_t max_age;
    uint32_t size;
    uint8_t payload[MAX_PAYLOAD];
} call_result;

/* In seconds (RFC 7252 section 5.10.5). */
uint32_t max_age_of(ace_message response);

/* Returns the exit code, and explains any but EXIT_DONE in `why`. */
int call(const char *config_path, const call_request *request, call_result *result, problem *why);

/* The same in steps, for a request that is made more than once from one endpoint. */
typedef struct caller caller;

/* `request` and `why` must outlive the caller. Close it whatever the exit code. */
int caller_open(caller **opened, const char *config_path, const call_request *request,
                problem *why);
void caller_close(caller *c);

enum { OBSERVE_ABSENT = -1, OBSERVE_REGISTER, OBSERVE_DEREGISTER };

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
