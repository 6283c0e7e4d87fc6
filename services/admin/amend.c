#include <string.h>

#include "admin.h"
#include "membership.h"
#include "services/as/as_upkeep.h"

static bool check_amendment(const registration *asked, const char *out, problem *why)
{
    bool joins = asked->groups.count > 0;
    if (asked->token_form && strcmp(asked->token_form, "rfc9770") != 0)
        return FAIL(why, "--token-form must be rfc9770");
    if (asked->workflow && asked->no_workflow)
        return FAIL(why, "give --workflow or --no-workflow, not both");
    if (joins && !out)
        return FAIL(why, "--group needs --out, for what the server's configuration must gain");
    if (out && !joins && !asked->workflow)
        return FAIL(why, "--out needs --group or --workflow");
    return asked->lifetime || asked->token_form || asked->workflow || asked->no_workflow ||
           asked->uri || joins ||
           FAIL(why, "give --lifetime, --token-form, --workflow, --no-workflow, --uri or --group");
}

static bool find_subject(enrolment *entry, const registration *asked, problem *why)
{
    as_role role = asked->token_form || asked->uri || entry->path ? AS_SERVER
                   : asked->lifetime                              ? AS_AUDIENCE
                                                                  : AS_ANY;
    return as_store_require(entry->store, text_bytes(asked->name), role, &entry->device) &&
           (!entry->device.is_group || !(asked->workflow || asked->no_workflow) ||
            FAIL(why, "a group has no workflow of its own"));
}

static bool change(enrolment *entry, const registration *asked, problem *why)
{
    as_store *store = entry->store;
    as_device *device = &entry->device;
    uint32_t lifetime = 0;
    if (asked->workflow || asked->no_workflow)
        device->workflow = asked->workflow;
    return read_seconds("--lifetime", asked->lifetime, 1, &lifetime, why) &&
           (lifetime == 0 || as_store_set_lifetime(store, device, lifetime)) &&
           (!asked->token_form || as_store_use_rfc9770_form(store, device)) &&
           as_store_set_workflow(store, device) && apply_uri(entry, asked->uri, why);
}

static bool write_additions(enrolment *entry, const registration *asked, problem *why)
{
    if (!open_enrolment_text(entry, why))
        return false;
    fputs(
        "; Merge it into the server's configuration, in place of keys with the same names.\n[rs]\n",
        entry->text);
    if (!join_groups(entry, asked->groups, why))
        return false;
    if (asked->workflow) {
        fputs("workflow = true\n\n[as]\n", entry->text);
        write_context(entry);
    }
    return write_group_keys(entry, asked->groups);
}

bool admin_amend(const char *database, const registration *asked, const char *out, problem *why)
{
    enrolment entry = {.path = out};
    entry.store = check_amendment(asked, out, why) ? begin_change(database, why) : NULL;
    if (!entry.store)
        return false;
    bool changed = find_subject(&entry, asked, why) && change(&entry, asked, why);
    if (out)
        return end_enrolment(&entry, changed && write_additions(&entry, asked, why), why);
    ace_port_wipe(BUFFER_OF(entry.device));
    return end_change(entry.store, changed);
}
