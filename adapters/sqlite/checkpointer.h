/* Copies a database's log into its file on a thread of its own. An answer then waits
 * for a checkpoint only when the log has grown to its limit. */
#ifndef ADAPTERS_SQLITE_CHECKPOINTER_H
#define ADAPTERS_SQLITE_CHECKPOINTER_H

#include <sqlite3.h>

typedef struct checkpointer checkpointer;

/* Takes the place of the connection's automatic checkpoints. The thread starts only once the log grows long. */
checkpointer *checkpointer_attach(sqlite3 *writer);

/* Call it before the connection is closed. It takes NULL. */
void checkpointer_detach(checkpointer *c);

#endif
