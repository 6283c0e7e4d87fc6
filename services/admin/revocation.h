/* Revokes tokens. Each call writes how many to `out`, and then logs where they may still work. */
#ifndef SERVICES_ADMIN_REVOCATION_H
#define SERVICES_ADMIN_REVOCATION_H

#include <stdio.h>

#include "registration.h"

/* Exactly one of the first three is set. */
typedef struct {
    const char *token;   /* its number or hash */
    const char *client;  /* all of its grants and tokens */
    const char *grantee; /* its tokens for `audience`, and its grants there */
    const char *audience;
    text_list scopes; /* if there are any, the other grants stay */
} revocation;

bool admin_revoke(const char *database, const revocation *asked, FILE *out, problem *why);

/* Forgets a device or group, with its grants. */
bool admin_remove(const char *database, const char *name, FILE *out, problem *why);

#endif
