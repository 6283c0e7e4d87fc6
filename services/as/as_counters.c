#include "as_counters.h"

#include <acecore/as_numbers.h>

#include "adapters/host/counter.h"
#include "as_rows.h"

#define FLOORS (FIELD(settings_row, message_floor) | FIELD(settings_row, token_floor))

int64_t first_message_number(row_store *rows, const as_device *device)
{
    return device->is_client ? 0 : read_settings(rows).message_floor;
}

/* A key from elsewhere may have been used by another database. Only exi makes that matter. */
int64_t token_numbers_start(row_store *rows, const as_token_settings *tokens)
{
    bool has_past = tokens->has_given_key && tokens->use_exi;
    bool is_short = tokens->peer && tokens->peer->has_short_numbers && tokens->use_exi;
    return ace_as_start_token_numbers(read_settings(rows).token_floor, has_past, is_short,
                                      counter_clock());
}

static void raise_to(row_store *rows, int64_t message_number, int64_t token_number)
{
    settings_row settings = read_settings(rows);
    settings.message_floor = higher(settings.message_floor, message_number);
    settings.token_floor = higher(settings.token_floor, token_number);
    write_settings(rows, FLOORS, settings);
}

void raise_floors(row_store *rows, const as_device *leaving)
{
    server_row server = {.device = leaving->number};
    if (store_find(rows, SERVER_BY_DEVICE, &server))
        raise_to(rows, read_device(rows, leaving->number).sequence, server.last_sequence);
}

static void restore_devices(row_store *rows, int64_t clock)
{
    device_row row = {0};
    FOR_EACH_ROW (rows, DEVICES, &row) {
        ace_clocked_sequence moved =
            ace_as_restore_sequence((ace_clocked_sequence){row.sequence, row.origin}, clock);
        store_update(
            rows, DEVICE_BY_NUMBER, &row,
            FIELD(device_row, sequence) | FIELD(device_row, origin) |
                FIELD(device_row, was_restored),
            &(device_row){.sequence = moved.next, .origin = moved.origin, .was_restored = true});
    }
}

static void restore_servers(row_store *rows, int64_t clock)
{
    server_row row = {0};
    FOR_EACH_ROW (rows, SERVERS, &row) {
        const as_peer *peer = as_peer_named(row.peer);
        bool is_short = peer && peer->has_short_numbers && row.use_exi;
        row.last_sequence = ace_as_restore_token_numbers(row.last_sequence, is_short, clock);
        write_server(rows, FIELD(server_row, last_sequence), row);
    }
}

static void move_to_clock(row_store *rows, int64_t clock)
{
    restore_devices(rows, clock);
    restore_servers(rows, clock);
    raise_to(rows, clock, ace_as_restore_token_numbers(0, false, clock));
    write_settings(rows, FIELD(settings_row, is_backup), (settings_row){.is_backup = false});
}

/* Two processes may start on one backup, so the mark is read again under the write lock. */
bool as_store_resume(as_store *store, bool *was_backup)
{
    row_store *rows = store->rows;
    *was_backup = read_settings(rows).is_backup;
    if (!*was_backup || !store_begin(rows))
        return store_ok(rows);
    *was_backup = read_settings(rows).is_backup;
    int64_t now = counter_clock();
    if (now == 0)
        return REFUSE(store, "%s", "restoring a backup needs the right date: set the clock");
    if (*was_backup)
        move_to_clock(rows, now + 1);
    return store_commit(rows);
}
