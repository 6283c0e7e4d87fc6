/* A resource server's configuration file as C, for a device. */
#ifndef SERVICES_RS_RS_EXPORT_H
#define SERVICES_RS_RS_EXPORT_H

#include <stdio.h>

#include "adapters/host/problem.h"

/* It writes nothing if the file is faulty. */
bool rs_export(const char *path, FILE *out, problem *why);

#endif
