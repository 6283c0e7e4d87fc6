/* Where the AS's counters start. There are two kinds: its OSCORE sequence number for each device,
 * and the number in the cti of each server's tokens. Both follow the rule in counter.h. While the
 * database knows their whole past they stay small, and so far behind the clock.
 *
 * A server keeps its state file when it is registered again, and refuses the numbers that it has
 * seen. So a new server starts at the floors in the settings, above all that are forgotten. */
#ifndef SERVICES_AS_AS_COUNTERS_H
#define SERVICES_AS_AS_COUNTERS_H

#include "as_store.h"

int64_t first_message_number(row_store *rows, const as_device *device);
int64_t token_numbers_start(row_store *rows, const as_token_settings *tokens);

/* Call this before a device is removed. */
void raise_floors(row_store *rows, const as_device *leaving);

/* If this database is a backup, moves its counters past any that the original can have reached. It
 * makes its own transaction. */
bool as_store_resume(as_store *store, bool *was_backup);

#endif
