#include <inttypes.h>

#include "admin.h"
#include "enrolment.h"
#include "services/as/as_upkeep.h"

static void write_key_section(const enrolment *entry, const as_token_settings *next, int64_t number)
{
    fprintf(entry->text, "\n[key %" PRId64 "]\ntoken_alg = %s\n", number,
            algorithm_name(next->token_alg));
    write_hex_key(entry, "token_key", (ace_bytes){next->token_key, next->token_key_size});
    if (next->peer->milliseconds)
        fputs("time_unit = ms\n", entry->text);
    if (next->derives_keys)
        write_hex_key(entry, "derivation_key", BYTES_OF(next->derivation_key));
}

bool admin_prepare_key(const char *database, const char *server, const char *out, int64_t *number,
                       problem *why)
{
    enrolment entry = {.store = begin_change(database, why), .path = out};
    as_token_settings next = {0};
    bool prepared = entry.store &&
                    as_store_require(entry.store, text_bytes(server), AS_SERVER, &entry.device) &&
                    as_store_prepare_keys(entry.store, &entry.device, &next, number) &&
                    open_enrolment_text(&entry, why);
    if (prepared)
        write_key_section(&entry, &next, *number);
    ace_port_wipe(BUFFER_OF(next));
    return end_enrolment(&entry, prepared, why);
}

bool admin_activate_key(const char *database, const char *server, int64_t *number, problem *why)
{
    as_store *store = begin_change(database, why);
    if (!store)
        return false;
    as_device device = {0};
    bool activated = as_store_require(store, text_bytes(server), AS_SERVER, &device) &&
                     as_store_activate_keys(store, &device, number);
    ace_port_wipe(BUFFER_OF(device));
    return end_change(store, activated);
}
