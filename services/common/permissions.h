/* AIF permissions (RFC 9237) as people write them: "GET,PUT /path, DELETE /k%C3%BCche". */
#ifndef SERVICES_COMMON_PERMISSIONS_H
#define SERVICES_COMMON_PERMISSIONS_H

#include <acecore/base.h>

#include "adapters/host/problem.h"

typedef struct {
    uint32_t methods; /* bit n stands for the method with code n */
    uint32_t path_size;
    uint8_t path[ACE_MAX_PATH]; /* a resource's own, with no percent-encoding */
} path_permissions;

/* Takes the first methods and path off the text, which is empty after the last. It refuses a path
 * that no request could have, and one that may be two. */
bool take_permissions(const char **text, path_permissions *parsed, problem *why);

/* Writes those whose bit is set in `chosen`, as far as they fit, and gives the text. */
ace_bytes describe_permissions(const ace_permission *permissions, uint64_t chosen, ace_buffer out);

#endif
