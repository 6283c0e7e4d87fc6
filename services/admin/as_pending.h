/* The list of files that a change is about to make, in DATABASE-pending. It is on disk before they
 * are, and stays until the change has been committed or the files are gone. Both functions need the
 * database's write lock, so whoever finds a list knows that its change is over.
 *
 * The list is strings that each end with a zero byte. The first is the database's count of such
 * changes before this one. Each other is a file's SHA-256 digest in hex, a blank and its path. A
 * folder has the digest of no bytes. A path that is not absolute starts at the database's folder. */
#ifndef SERVICES_ADMIN_AS_PENDING_H
#define SERVICES_ADMIN_AS_PENDING_H

#include "as_folder.h"
#include "services/as/as_store.h"

/* Writes the list, and counts the change. None of the files may exist yet. */
bool pending_announce(as_store *store, const file_batch *batch, problem *why);

/* Removes any list and, unless its change was committed, those of its files that nobody has changed. */
bool pending_settle(as_store *store, size_t *removed, problem *why);

#endif
