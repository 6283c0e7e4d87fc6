/* A count of the committed changes that made files. It tells, after a crash, whether the files of
 * a change belong to the database. */
#ifndef SERVICES_AS_AS_FILE_CHANGES_H
#define SERVICES_AS_AS_FILE_CHANGES_H

#include "as_store.h"

/* The database's absolute path, with no symbolic link in it. */
const char *as_store_real_path(as_store *store);

bool as_store_file_changes(as_store *store, int64_t *count);
bool as_store_count_file_change(as_store *store);

#endif
