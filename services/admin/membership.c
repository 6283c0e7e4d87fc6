#include "membership.h"

#include <inttypes.h>

#include "services/as/as_groups.h"

static bool join_group(enrolment *entry, const char *name, problem *why)
{
    const as_device *server = &entry->device;
    as_group group;
    bool joined =
        as_store_require_group(entry->store, text_bytes(name), &group) &&
        as_store_join(entry->store, &group, server) &&
        (group.anchor == AS_ANCHOR_NONE ||
         authority_certify(&group.issuer, server->name, &server->key, &entry->certificate, why));
    ace_port_wipe(BUFFER_OF(group));
    return joined;
}

static bool write_audiences(const enrolment *entry)
{
    char name[AS_MAX_NAME + 1];
    fprintf(entry->text, "audience = %s", entry->device.name);
    for (uint32_t i = 0; as_store_group_of(entry->store, &entry->device, i, BUFFER_OF(name)); i++) {
        if (name[0] == '\0')
            return fputc('\n', entry->text) != EOF;
        fprintf(entry->text, " %s", name);
    }
    return false;
}

bool join_groups(enrolment *entry, text_list groups, problem *why)
{
    for (size_t i = 0; i < groups.count; i++)
        if (!join_group(entry, groups.items[i], why))
            return false;
    if (!write_audiences(entry))
        return false;
    if (entry->certificate.size > 0)
        fprintf(entry->text, "certificate = %s\n", name_like_out(entry, ".pem").text);
    return true;
}

static void write_key_section(const enrolment *entry, const as_group *group)
{
    oscore_id kid = id_from_number((uint32_t)group->number);
    fprintf(entry->text, "\n; The AS signs the tokens for %s.\n[key group%" PRId64 "]\n",
            group->name, group->number);
    fputs("token_alg = ES256\n", entry->text);
    write_hex_key(entry, "token_kid", id_bytes(&kid));
    write_hex_key(entry, "token_key", public_key_bytes(&group->verifying_key));
}

bool write_group_keys(const enrolment *entry, text_list groups)
{
    as_group group;
    bool found = true;
    for (size_t i = 0; found && i < groups.count; i++) {
        found = as_store_require_group(entry->store, text_bytes(groups.items[i]), &group);
        if (found)
            write_key_section(entry, &group);
    }
    ace_port_wipe(BUFFER_OF(group));
    return found;
}
