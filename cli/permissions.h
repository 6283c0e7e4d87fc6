/* AIF permissions (RFC 9237) as people write them: "GET,PUT /path". */
#ifndef CLI_PERMISSIONS_H
#define CLI_PERMISSIONS_H

#include <acecore/base.h>

#include "adapters/host/problem.h"

typedef struct {
    uint32_t methods; /* bit n stands for the method with code n */
    ace_bytes path;
} path_permissions;

bool parse_permissions(const char *text, path_permissions *parsed, problem *why);

/* Writes those whose bit is set in `chosen`, as far as they fit, and gives the text. */
ace_bytes describe_permissions(const ace_permission *permissions, uint64_t chosen, ace_buffer out);

#endif
