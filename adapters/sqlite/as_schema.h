/* The AS database, version by version. */
#ifndef ADAPTERS_SQLITE_AS_SCHEMA_H
#define ADAPTERS_SQLITE_AS_SCHEMA_H

#include "database.h"

extern const db_format AS_FORMAT;

#endif
