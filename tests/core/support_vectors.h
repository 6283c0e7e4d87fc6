/* The JSON files of published examples in the folder that ACE_VECTORS names. */
#ifndef TESTS_CORE_SUPPORT_VECTORS_H
#define TESTS_CORE_SUPPORT_VECTORS_H

#include "support.h"

/* If not, it prints that this kind of example is skipped. */
bool have_vectors(const char *kind);

const char *vector_path(const char *name);
const char *read_vectors(const char *name);

/* Where the value of the next JSON member with this name starts, or NULL. */
const char *member(const char *json, const char *name);
const char *string_at(const char *value);

#endif
