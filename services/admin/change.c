#include "change.h"

#include "adapters/host/signals.h"
#include "as_pending.h"
#include "services/common/output.h"

enum { PATIENCE_MS = 5000 };

as_store *open_store(const char *database, problem *why)
{
    return as_store_open(database, PATIENCE_MS, why);
}

/* A failure stops no command that makes no files, least of all a revocation. */
static size_t remove_leftovers(as_store *store)
{
    size_t removed;
    problem why = {"the database cannot be read"};
    if (!pending_settle(store, &removed, &why))
        log_line("acecore: cannot clear up after an unfinished command: %s", why.text);
    return removed;
}

as_store *begin_change(const char *database, problem *why)
{
    as_store *store = open_store(database, why);
    if (store && !as_store_begin(store)) {
        as_store_close(store);
        return NULL;
    }
    size_t removed = store ? remove_leftovers(store) : 0;
    if (removed > 0)
        log_line("acecore: removed %zu file%s that an unfinished command had left", removed,
                 removed == 1 ? "" : "s");
    return store;
}

bool end_change(as_store *store, bool succeeded)
{
    succeeded = succeeded && as_store_commit(store);
    as_store_close(store);
    return succeeded;
}

/* The files come first: a crash in between then leaves no device whose keys nobody has. A failure
 * is cleared up as a crash is, by the next to take the lock. */
bool end_change_with_files(as_store *store, bool succeeded, file_batch *files, problem *why)
{
    if (!succeeded || (!files->first && !files->folder)) {
        batch_release(files);
        return end_change(store, succeeded);
    }
    hold_ending_signals();
    bool committed = pending_announce(store, files, why) && batch_create(files, why) &&
                     is_undisturbed(why) && as_store_commit(store);
    batch_release(files);
    problem cause = *why;
    if (as_store_begin(store))
        remove_leftovers(store);
    as_store_close(store);
    *why = cause;
    return committed;
}
