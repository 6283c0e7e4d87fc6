/* The RS's OSCORE context with its AS. It serves both directions, and outlasts restarts (RFC 8613
 * section 7.5). */
#ifndef SERVICES_RS_LASTING_CONTEXT_H
#define SERVICES_RS_LASTING_CONTEXT_H

#include <acecore/oscore.h>

#include "adapters/host/claim.h"
#include "adapters/host/mark_file.h"

/* Wipe it after use. */
typedef struct {
    ace_oscore oscore;
    mark_file *file;
    bool ignores_clock; /* for an AS that takes only small numbers; set it before restoring */
    claim key;          /* held until the process ends */
} lasting_context;

/* `file` must outlive the context. It fails if another process has the same keys in use. */
bool context_restore(lasting_context *context, ace_keying keying, mark_file *file, problem *why);

/* Call this before protecting anything. */
bool context_reserve_number(lasting_context *context, problem *why);

/* As ace_oscore_verify_request, but a request passes only once no restart can make it pass again.
 * Its response takes a sequence number. ACE_NOT_STORED is explained in `why`. */
ace_verified context_verify_request(lasting_context *context, ace_message outer, ace_buffer out,
                                    problem *why);

#endif
