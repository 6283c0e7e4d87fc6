/* Registers the devices, groups and grants of a CSV file, all or none. */
#ifndef SERVICES_ADMIN_IMPORT_H
#define SERVICES_ADMIN_IMPORT_H

#include <stddef.h>

#include "adapters/host/problem.h"

typedef struct {
    size_t clients, servers, groups, grants;
} import_counts;

/* `folder` is created for the devices' configuration files. It may be NULL if there are none. */
bool admin_import(const char *database, const char *path, const char *folder, import_counts *added,
                  problem *why);

#endif
