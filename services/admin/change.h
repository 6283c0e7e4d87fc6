/* One change to the AS's database, and to the files that go with it. */
#ifndef SERVICES_ADMIN_CHANGE_H
#define SERVICES_ADMIN_CHANGE_H

#include "as_folder.h"
#include "services/as/as_store.h"

/* NULL on failure. */
as_store *open_store(const char *database, problem *why);

/* Also takes the write lock, and removes the files of a change that was cut short. */
as_store *begin_change(const char *database, problem *why);

/* Commits if `succeeded`, and closes the store. True if it is committed. */
bool end_change(as_store *store, bool succeeded);

/* The same, with these files: afterwards there are both the change and the files, or neither. It
 * releases the batch. */
bool end_change_with_files(as_store *store, bool succeeded, file_batch *files, problem *why);

#endif
