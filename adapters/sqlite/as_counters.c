/* Where the AS's counters start. There are two kinds: its OSCORE sequence number for each device,
 * and the number in the cti of each server's tokens. Both follow the rule in counter.h. While the
 * database knows their whole past they stay small, and so far behind the clock.
 *
 * A server keeps its state file when it is registered again, and refuses the numbers that it has
 * seen. So a new server starts at the floors in `settings`, which are above all that are forgotten. */
#include "adapters/host/counter.h"
#include "as_private.h"
#include "as_upkeep.h"

/* Token numbers count 1,024 to the millisecond, which no AS can catch up with. Short ones must fit
 * in 31 bits, and count about two to the second. */
#define TOKEN_CLOCK "(?1 << 10)"
#define SHORT_TOKEN_CLOCK "(?1 >> 9)"

bool start_message_numbers(database *db, as_device *device)
{
    if (device->is_client)
        return true;
    device->sequence =
        (uint64_t)find_number(db,
                              "UPDATE devices SET sequence = (SELECT message_floor FROM settings) "
                              "WHERE number = ? RETURNING sequence",
                              DB_WITH(DB_INT(device->number)));
    return !db->failed;
}

/* A key from elsewhere may have been used by another database. Only exi makes that matter. */
bool start_token_numbers(database *db, int64_t server, const as_token_settings *tokens)
{
    bool has_past = tokens->has_given_key && tokens->use_exi;
    bool is_short = tokens->peer && tokens->peer->has_short_numbers && tokens->use_exi;
    return db_run(db,
                  "UPDATE servers SET last_sequence = max((SELECT token_floor FROM settings),"
                  "  iif(?2, " TOKEN_CLOCK ", 0)) WHERE device = ?3",
                  DB_WITH(DB_INT(counter_clock()), DB_INT(has_past), DB_INT(server))) &&
           (!is_short ||
            db_run(db,
                   "UPDATE servers SET last_sequence = min(last_sequence, " SHORT_TOKEN_CLOCK ") "
                   "WHERE device = ?2",
                   DB_WITH(DB_INT(counter_clock()), DB_INT(server))));
}

bool raise_floors(database *db, int64_t leaving)
{
    return db_run(db,
                  "UPDATE settings SET message_floor = max(message_floor, sequence),"
                  "  token_floor = max(token_floor, last_sequence) "
                  "FROM devices JOIN servers ON device = number WHERE number = ?",
                  DB_WITH(DB_INT(leaving)));
}

/* A counter that is ahead of the clock gets the clock added to it. That too keeps each restoration
 * of one backup ahead of the one before. */
static bool move_to_clock(database *db, int64_t now)
{
    static const char *const STEPS[] = {
        "UPDATE devices SET origin = -sequence WHERE sequence > ?1 - origin",
        "UPDATE devices SET sequence = ?1 - origin, was_restored = 1",
        "UPDATE servers SET last_sequence = CASE"
        "  WHEN peer = 'ace-java' AND use_exi THEN max(last_sequence, " SHORT_TOKEN_CLOCK ")"
        "  WHEN last_sequence > " TOKEN_CLOCK " THEN last_sequence + " TOKEN_CLOCK
        "  ELSE " TOKEN_CLOCK " END",
        "UPDATE settings SET is_backup = 0, message_floor = max(message_floor, ?1),"
        "  token_floor = max(token_floor, " TOKEN_CLOCK ")",
    };
    for (size_t i = 0; i < COUNT(STEPS); i++)
        db_run(db, STEPS[i], DB_WITH(DB_INT(now)));
    return !db->failed;
}

/* Two processes may start on one backup, so the mark is read again under the write lock. */
bool as_store_resume(as_store *store, bool *was_backup)
{
    database *db = &store->db;
    if (!as_store_is_backup(store, was_backup) || !*was_backup)
        return !db->failed;
    if (!db_begin(db) || !as_store_is_backup(store, was_backup))
        return false;
    int64_t now = counter_clock();
    if (now == 0)
        return FAIL(db->why, "%s: restoring a backup needs the right date: set the clock",
                    db->path);
    return (!*was_backup || move_to_clock(db, now + 1)) && db_commit(db);
}
