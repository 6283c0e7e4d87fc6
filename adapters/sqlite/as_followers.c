/* `held` counts the updates that a server has received, or that its full list summed up. */
#include "as_followers.h"

#include "as_private.h"

bool as_store_note_progress(as_store *store, int64_t device, as_progress progress)
{
    return db_run_aside(
        &store->db,
        "INSERT INTO trl_followers SELECT device, iif(?2 = 0, ?3, 0), ?4, ?5 = 1"
        "  FROM servers WHERE device = ?1 "
        "ON CONFLICT DO UPDATE SET held = iif(?2 <= held, max(held, ?3), held), heard_at = ?4,"
        "  is_prompt = iif(?5 = 2, is_prompt, ?5) "
        "WHERE ?2 <= held AND held < ?3 OR ?5 NOT IN (2, is_prompt) OR abs(?4 - heard_at) >= ?6",
        DB_WITH(DB_INT(device), DB_INT(progress.received.first), DB_INT(progress.received.end),
                DB_INT(progress.heard_at), DB_INT(progress.promptness),
                DB_INT(AS_HEARD_EVERY_S / 2)));
}

bool as_store_laggards(as_store *store, int64_t serial, as_laggard_reader *take, void *state)
{
    database *db = &store->db;
    sqlite3_stmt *row = db_query(
        db,
        "SELECT name, heard_at, is_prompt FROM servers CROSS JOIN trl_series USING (device)"
        "  JOIN devices ON number = device LEFT JOIN trl_followers USING (device) "
        "WHERE rfc9770_form AND serial = ? AND ifnull(held, 0) <= position"
        "  AND device NOT IN (SELECT server FROM server_groups) ORDER BY name",
        DB_WITH(DB_INT(serial)));
    for (; row; row = db_next(db, row))
        take(state, (as_laggard){db_bytes(row, 0), sqlite3_column_int64(row, 1),
                                 sqlite3_column_int(row, 2) != 0});
    return !db->failed;
}
