#include "as_file_changes.h"

#include "as_rows.h"

const char *as_store_real_path(as_store *store)
{
    return store_real_path(store->rows);
}

bool as_store_file_changes(as_store *store, int64_t *count)
{
    *count = read_settings(store->rows).file_changes;
    return store_ok(store->rows);
}

bool as_store_count_file_change(as_store *store)
{
    int64_t count = one_more(store->rows, "file_changes", read_settings(store->rows).file_changes);
    return write_settings(store->rows, FIELD(settings_row, file_changes),
                          (settings_row){.file_changes = count});
}
