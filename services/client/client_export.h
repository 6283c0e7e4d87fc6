/* A client's configuration file as C, for a device. */
#ifndef SERVICES_CLIENT_CLIENT_EXPORT_H
#define SERVICES_CLIENT_CLIENT_EXPORT_H

#include <stdio.h>

#include "adapters/host/problem.h"

/* Whether the file can be read, and has a [client] section. */
bool is_client_file(const char *path);

/* Writes nothing if the file has a mistake. */
bool client_export(const char *path, FILE *out, problem *why);

#endif
