/* The AS's log: one line for each decision, as text or as JSON. `who` and `detail` may be empty. */
#ifndef SERVICES_AS_AS_LOG_H
#define SERVICES_AS_AS_LOG_H

#include "services/transport/serve.h"

/* `who` is left out unless the request was verified. */
void as_log_request(request_log *log, const udp_request *request, const ace_event *event,
                    const char *who, const char *detail);

void as_log_handshake(request_log *log, const udp_address *peer, bool succeeded,
                      const char *description);

/* For what the AS does unasked. */
void as_log_event(const request_log *log, const char *what, const char *who, ace_status status,
                  const char *detail);

#endif
