/* What version 6 of the AS database adds for counters: see as_counters.c. What a server that was
 * removed earlier had reached is not known, so its successors start above any likely number. */
#define COUNTERS_STEP_6                                                                            \
    "ALTER TABLE devices ADD COLUMN origin INTEGER NOT NULL DEFAULT 0;"                            \
    "ALTER TABLE settings ADD COLUMN message_floor INTEGER NOT NULL DEFAULT 0;"                    \
    "ALTER TABLE settings ADD COLUMN token_floor INTEGER NOT NULL DEFAULT 0;"                      \
    "UPDATE settings SET token_floor = 1 << 30,"                                                   \
    "  message_floor = (SELECT ifnull(max(sequence), 0) FROM devices) + (1 << 24)"                 \
    "  WHERE (SELECT seq FROM sqlite_sequence WHERE name = 'devices') >"                           \
    "    (SELECT count(*) FROM devices);"
