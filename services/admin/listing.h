/* Shows what an AS's database holds. */
#ifndef SERVICES_ADMIN_LISTING_H
#define SERVICES_ADMIN_LISTING_H

#include <stdio.h>

#include "adapters/host/problem.h"

/* Writes the table that `only` names, or with NULL all of them. */
bool admin_list(const char *database, const char *only, bool json, FILE *out, problem *why);

#endif
