/* What version 6 of the AS database adds for the revocation list: the index of each update that a
 * device has in `trl_updates`, and how far each server has followed. */
#define TRL_STEP_6                                                                                 \
    "CREATE TABLE trl_series ("                                                                    \
    "  device INTEGER NOT NULL REFERENCES devices ON DELETE CASCADE, position INTEGER NOT NULL,"   \
    "  serial INTEGER NOT NULL, PRIMARY KEY (device, position)) WITHOUT ROWID;"                    \
    "INSERT INTO trl_series"                                                                       \
    "  SELECT device, row_number() OVER (PARTITION BY device ORDER BY serial) - 1, serial"         \
    "  FROM trl_updates GROUP BY device, serial;"                                                  \
    "CREATE TABLE trl_followers ("                                                                 \
    "  device INTEGER PRIMARY KEY REFERENCES devices ON DELETE CASCADE, held INTEGER NOT NULL,"    \
    "  heard_at INTEGER NOT NULL, is_prompt INTEGER NOT NULL);"
