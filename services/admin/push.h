/* A token for a device that is no ACE client (the end of section 2 of the workflow draft). */
#ifndef SERVICES_ADMIN_PUSH_H
#define SERVICES_ADMIN_PUSH_H

#include <stdio.h>

#include "registration.h"

typedef struct {
    const char *client, *audience;
    text_list scopes; /* none stands for all that are granted */
    uint32_t timeout_ms;
    uint32_t block_size; /* 0 for the default */
} push_order;

/* Issues the token, uploads it, and describes it in `out`. Returns the exit code. */
int admin_push(const char *database, const push_order *order, FILE *out, problem *why);

#endif
