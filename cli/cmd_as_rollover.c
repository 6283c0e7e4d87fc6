#include <inttypes.h>

#include "adapters/sqlite/as_upkeep.h"
#include "admin.h"
#include "services/common/settings.h"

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

static int prepare(enrolment *entry, problem *why)
{
    as_token_settings next = {0};
    int64_t number = 0;
    bool prepared = as_store_prepare_keys(entry->store, &entry->device, &next, &number) &&
                    open_enrolment_text(entry, why);
    if (prepared)
        write_key_section(entry, &next, number);
    ace_port_wipe(BUFFER_OF(next));
    int code = end_enrolment(entry, prepared, why);
    if (code == EXIT_DONE)
        printf("key %" PRId64
               " is waiting: add the new file to the resource server's configuration, "
               "restart it, and then use --activate\n",
               number);
    return code;
}

static int activate(enrolment *entry)
{
    int64_t number = 0;
    int code =
        end_change(entry->store, as_store_activate_keys(entry->store, &entry->device, &number));
    if (code == EXIT_DONE)
        printf("key %" PRId64 " is in use: remove the old key from the resource server once its "
               "tokens have expired\n",
               number);
    return code;
}

static int run(const arguments *args, problem *why)
{
    enrolment entry = {.path = option_text(args, "--out")};
    if (!entry.path == !option_text(args, "--activate")) {
        problem_set(why, "give --out to make a new key, or --activate to start using it");
        return EXIT_USAGE;
    }
    entry.store = begin_change(args, why);
    if (!entry.store)
        return EXIT_USAGE;
    bool found =
        as_store_require(entry.store, text_bytes(operand(args, 0)), AS_SERVER, &entry.device);
    int code = !found       ? end_change(entry.store, false)
               : entry.path ? prepare(&entry, why)
                            : activate(&entry);
    ace_port_wipe(BUFFER_OF(entry));
    return code;
}

const command AS_ROLLOVER_COMMAND = {
    .name = "as rollover",
    .summary = "Replace a resource server's token key, in two steps.",
    .operands = "AUDIENCE",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--out", "FILE", .help = "first: make a key, and write it as a [key] section"},
            {"--activate", .help = "then, once the server has that key: make tokens with it"},
            {0},
        },
    .run = run,
};
