/* Locks that no file stands for, so that no deletion, copy or link gets round them. Each is a name
 * in Linux's abstract socket namespace, which the kernel frees when the process ends. They hold
 * within one network namespace; beyond it, only the locks on files do. */
#ifndef ADAPTERS_HOST_CLAIM_H
#define ADAPTERS_HOST_CLAIM_H

#include <acecore/oscore.h>

#include "problem.h"

typedef enum { CLAIM_TAKEN, CLAIM_BUSY, CLAIM_FAILED } claim_outcome;

/* A zeroed one holds nothing. */
typedef struct {
    bool is_held;
    int socket;
} claim;

/* Any user of the machine can read `name`, which has at most 48 bytes. It waits for another holder
 * until `deadline_ms`. Only CLAIM_FAILED is explained in `why`. */
claim_outcome claim_take(claim *out, ace_bytes name, int64_t deadline_ms, problem *why);

/* The same for the right to send under an OSCORE context. */
claim_outcome claim_sender_key(claim *out, ace_keying keying, int64_t deadline_ms, problem *why);

void claim_release(claim *held);

#endif
