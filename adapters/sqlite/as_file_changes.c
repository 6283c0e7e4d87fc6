#include "as_file_changes.h"

#include "as_private.h"

const char *as_store_real_path(as_store *store)
{
    return sqlite3_db_filename(store->db.handle, "main");
}

bool as_store_file_changes(as_store *store, int64_t *count)
{
    *count = find_number(&store->db, "SELECT file_changes FROM settings", DB_NO_VALUES);
    return !store->db.failed;
}

bool as_store_count_file_change(as_store *store)
{
    return db_run(&store->db, "UPDATE settings SET file_changes = file_changes + 1", DB_NO_VALUES);
}
