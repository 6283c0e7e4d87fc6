#include <string.h>

#include "adapters/sqlite/as_upkeep.h"
#include "as_membership.h"

static bool has_any(const arguments *args, const char *names)
{
    for (size_t i = 0; i < args->count; i++)
        if (args->items[i].option && is_listed(args->items[i].option->name, names))
            return true;
    return false;
}

static bool check_options(const arguments *args, problem *why)
{
    const char *form = option_text(args, "--token-form");
    if (form && strcmp(form, "rfc9770") != 0)
        return FAIL(why, "--token-form must be rfc9770");
    if (option_text(args, "--workflow") && option_text(args, "--no-workflow"))
        return FAIL(why, "give --workflow or --no-workflow, not both");
    if (option_text(args, "--group") && !option_text(args, "--out"))
        return FAIL(why, "--group needs --out, for what the server's configuration must gain");
    if (option_text(args, "--out") && !has_any(args, "--group --workflow"))
        return FAIL(why, "--out needs --group or --workflow");
    return has_any(args, "--lifetime --token-form --workflow --no-workflow --uri --group") ||
           FAIL(why, "give --lifetime, --token-form, --workflow, --no-workflow, --uri or --group");
}

static bool find_subject(enrolment *entry, const arguments *args, problem *why)
{
    as_role role = has_any(args, "--token-form --uri --group --out") ? AS_SERVER
                   : option_text(args, "--lifetime")                 ? AS_AUDIENCE
                                                                     : AS_ANY;
    return as_store_require(entry->store, text_bytes(operand(args, 0)), role, &entry->device) &&
           (!entry->device.is_group || !has_any(args, "--workflow --no-workflow") ||
            FAIL(why, "a group has no workflow of its own"));
}

static bool change(enrolment *entry, const arguments *args, problem *why)
{
    as_store *store = entry->store;
    as_device *device = &entry->device;
    uint32_t lifetime = 0;
    if (has_any(args, "--workflow --no-workflow"))
        device->workflow = option_text(args, "--workflow") != NULL;
    return option_number(args, "--lifetime", 1, INT32_MAX, &lifetime, why) &&
           (lifetime == 0 || as_store_set_lifetime(store, device, lifetime)) &&
           (!option_text(args, "--token-form") || as_store_use_rfc9770_form(store, device)) &&
           as_store_set_workflow(store, device) && apply_uri(entry, args, why);
}

static bool write_additions(enrolment *entry, const arguments *args, problem *why)
{
    if (!open_enrolment_text(entry, why))
        return false;
    fputs(
        "; Merge it into the server's configuration, in place of keys with the same names.\n[rs]\n",
        entry->text);
    if (!join_groups(entry, args, why))
        return false;
    if (option_text(args, "--workflow")) {
        fputs("workflow = true\n\n[as]\n", entry->text);
        write_context(entry);
    }
    return write_group_keys(entry, args);
}

static int run(const arguments *args, problem *why)
{
    enrolment entry = {.path = option_text(args, "--out")};
    entry.store = check_options(args, why) ? begin_change(args, why) : NULL;
    if (!entry.store)
        return EXIT_USAGE;
    bool changed = find_subject(&entry, args, why) && change(&entry, args, why);
    if (entry.path)
        return end_enrolment(&entry, changed && write_additions(&entry, args, why), why);
    ace_port_wipe(BUFFER_OF(entry.device));
    return end_change(entry.store, changed);
}

const command AS_SET_COMMAND = {
    .name = "as set",
    .summary = "Change a registration, from the next token on.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--lifetime", "SECONDS", .help = "how long its tokens last"},
            {"--token-form", "rfc9770", .help = "the form that `revocation = true` needs"},
            WORKFLOW_OPTION,
            {"--no-workflow", .help = "it no longer does"},
            URI_OPTION,
            GROUP_OPTION,
            {"--out", "FILE", .help = "the file to create, with what its configuration must gain"},
            {0},
        },
    .run = run,
};
