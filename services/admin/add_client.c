#include "admin.h"
#include "enrol.h"
#include "services/as/as_key.h"

/* A client with a key pair shows it to the AS, which binds tokens only to a key that it has seen
 * proved (RFC 9202 section 3.2.1). */
static bool write_dtls_keys(const enrolment *client, problem *why)
{
    const as_device *device = &client->device;
    if (device->profiles & AS_PROFILE_PSK) {
        write_hex_key(client, "psk_identity", text_bytes(device->name));
        write_hex_key(client, "psk", BYTES_OF(device->psk));
    }
    if (!(device->profiles & AS_PROFILE_RPK))
        return true;
    key_pair as_key;
    bool provided = provide_as_key(client->store, &as_key, why);
    if (provided)
        write_hex_key(client, "public_key", public_key_bytes(&as_key.public));
    ace_port_wipe(BUFFER_OF(as_key));
    return provided;
}

bool enrol_client(enrolment *client, const registration *asked, problem *why)
{
    if (!begin_enrolment(client, asked, true, why))
        return false;
    fprintf(client->text, "[client]\nid = %s\n", client->device.name);
    write_state_key(client);
    if ((client->device.profiles & AS_PROFILE_OSCORE) &&
        (client->device.profiles & AS_PROFILES_DTLS))
        fputs("name_profile = true\n", client->text);
    if (client->device.workflow)
        fputs("workflow = true\n", client->text);
    write_key_pair(client);
    write_as_section(client, false);
    return write_dtls_keys(client, why);
}

bool admin_add_client(const char *database, const registration *asked, const char *out,
                      problem *why)
{
    enrolment entry = {.database = database, .path = out};
    return end_enrolment(&entry, enrol_client(&entry, asked, why), why);
}
