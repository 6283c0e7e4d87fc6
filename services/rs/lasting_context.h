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
    uint64_t awaited;   /* the clock has passed the numbers below this */
    bool ignores_clock; /* for an AS that takes only small numbers; set it before restoring */
    claim key;          /* held until the process ends */
} lasting_context;

/* It fails if another process has the same keys in use. */
bool context_restore(lasting_context *context, ace_keying keying, const mark_file *file,
                     problem *why);

/* Call this before any datagram leaves. It waits until the clock has passed the numbers in use. */
void context_await_clock(lasting_context *context);

#endif
