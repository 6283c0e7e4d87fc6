#include "enrolment.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "adapters/host/file.h"
#include "services/as/as_upkeep.h"
#include "services/common/output.h"

bool choose_key(const char *name, ace_bytes given, ace_buffer out, problem *why)
{
    if (given.size == 0)
        fill_random(out);
    else if (given.size == out.size)
        memcpy(out.data, given.data, out.size);
    else
        return FAIL(why, "%s has %u bytes, but needs %u", name, given.size, out.size);
    return true;
}

static bool choose_keys(enrolment *entry, const registration *asked, problem *why)
{
    as_device *device = &entry->device;
    if (!choose_key("secret", asked->given.secret, BUFFER_OF(device->secret), why) ||
        !choose_key("salt", asked->given.salt, BUFFER_OF(device->salt), why) ||
        !choose_key("psk", asked->given.psk, BUFFER_OF(device->psk), why) ||
        !read_profiles(asked, &device->profiles, why) ||
        ((device->profiles & AS_PROFILE_RPK) && !provide_key_pair(asked, &entry->keys, why)))
        return false;
    device->key = entry->keys.public;
    device->has_given_secret = asked->given.secret.size > 0;
    return asked->given.psk.size == 0 || (device->profiles & AS_PROFILE_PSK) ||
           FAIL(why, "psk needs the profile dtls-psk");
}

bool open_enrolment_text(enrolment *entry, problem *why)
{
    entry->text = fmemopen(entry->buffer, sizeof entry->buffer, "w");
    if (!entry->text)
        return FAIL(why, "%s: %s", entry->path, strerror(errno));
    setvbuf(entry->text, NULL, _IONBF, 0);
    fputs("; This file holds keys: keep it private.\n", entry->text);
    return true;
}

bool close_enrolment_text(enrolment *entry, ace_bytes *text, problem *why)
{
    if (!entry->text)
        return true;
    *text = (ace_bytes){(const uint8_t *)entry->buffer, (uint32_t)ftell(entry->text)};
    bool fits = !ferror(entry->text);
    fclose(entry->text);
    entry->text = NULL;
    return fits || FAIL(why, "%s: too long", entry->path);
}

bool begin_enrolment(enrolment *entry, const registration *asked, bool is_client, problem *why)
{
    const char *name = asked->name;
    if (!check_name("name", text_bytes(name), why))
        return false;
    entry->device = (as_device){.is_client = is_client, .workflow = asked->workflow};
    snprintf(entry->device.name, sizeof entry->device.name, "%s", name);
    if (!choose_keys(entry, asked, why))
        return false;
    if (!entry->store)
        entry->store = begin_change(entry->database, why);
    return entry->store && as_store_settings(entry->store, &entry->settings) &&
           as_store_add_device(entry->store, &entry->device) && open_enrolment_text(entry, why);
}

bool store_audience(as_store *store, const as_device *device, const as_token_settings *tokens,
                    const scope_list *scopes)
{
    bool stored = as_store_add_server(store, device, tokens);
    for (uint32_t i = 0; stored && i < scopes->count; i++)
        stored = as_store_add_scope(store, device, scopes->names[i]);
    return stored;
}

/* To look a name up would hold up the AS, and let a resolver choose where tokens go. */
static bool check_upload_uri(ace_bytes text, problem *why)
{
    coap_uri uri;
    return uri_parse_endpoint(text, &uri, why) && check_name("URI", text, why) &&
           ((!uri.secure && !uri.host_is_name && uri.port != 0) ||
            FAIL(why, "--uri needs coap://, an IP address, and a port other than 0"));
}

bool apply_uri(const enrolment *entry, const char *uri, problem *why)
{
    if (!uri)
        return true;
    if (uri[0] != '\0' && !entry->device.workflow)
        return FAIL(why, "--uri needs --workflow");
    return (uri[0] == '\0' || check_upload_uri(text_bytes(uri), why)) &&
           as_store_set_server_uri(entry->store, &entry->device, text_bytes(uri));
}

bool add_enrolment_files(const enrolment *entry, ace_bytes text, file_batch *files, problem *why)
{
    ace_bytes pem = {entry->certificate.data, entry->certificate.size};
    file_path path;
    batch_add(files, entry->path, text);
    if (pem.size == 0)
        return true;
    if (!path_beside(entry->path, name_like_out(entry, ".pem").text, &path, why))
        return false;
    batch_add(files, path.text, pem);
    return true;
}

static void warn_of_port_zero(const enrolment *entry)
{
    coap_uri uri;
    problem unused;
    if (uri_parse(text_bytes(entry->settings.uri), &uri, &unused) && uri.port == 0)
        log_line("acecore: %s names port 0 for the AS, which has not picked its port yet",
                 entry->path);
}

bool end_enrolment(enrolment *entry, bool succeeded, problem *why)
{
    ace_bytes text = {0};
    file_batch files = {0};
    bool is_ready = close_enrolment_text(entry, &text, why) && succeeded &&
                    add_enrolment_files(entry, text, &files, why);
    bool committed = entry->store && end_change_with_files(entry->store, is_ready, &files, why);
    if (committed)
        warn_of_port_zero(entry);
    ace_port_wipe(BUFFER_OF(*entry));
    return committed;
}

file_path name_like_out(const enrolment *entry, const char *suffix)
{
    const char *name = basename(entry->path);
    size_t size = strlen(name);
    if (size > strlen(".ini") && strcmp(name + size - strlen(".ini"), ".ini") == 0)
        size -= strlen(".ini");
    file_path like;
    snprintf(like.text, sizeof like.text, "%.*s%s", (int)size, name, suffix);
    for (char *at = like.text; *at; at++)
        if (isspace((unsigned char)*at) || *at == ';')
            *at = '_';
    return like;
}

void write_state_key(const enrolment *entry)
{
    fprintf(entry->text, "state = %s\n", name_like_out(entry, ".state").text);
}

void write_hex_key(const enrolment *entry, const char *key, ace_bytes value)
{
    fprintf(entry->text, "%s = ", key);
    print_hex(entry->text, value);
    fputc('\n', entry->text);
}

void write_key_pair(const enrolment *entry)
{
    const key_pair *keys = &entry->keys;
    if (keys->public.size > 0)
        write_hex_key(entry, "public_key", public_key_bytes(&keys->public));
    if (keys->has_secret)
        write_hex_key(entry, "private_key", BYTES_OF(keys->secret));
    else if (keys->public.size > 0)
        fputs("; Add its private_key here, unless other software runs this device.\n", entry->text);
}

/* The AS takes DTLS and OSCORE at one port, so only the scheme differs between devices. */
static void write_as_uri(const enrolment *entry, bool secure)
{
    const char *text = entry->settings.uri, *authority = strstr(text, "://");
    coap_uri uri;
    problem unused;
    if (!authority || !uri_parse(text_bytes(text), &uri, &unused) || uri.secure == secure) {
        fprintf(entry->text, "uri = %s/token\n", text);
        return;
    }
    const char *last_colon = strrchr(authority, ':');
    fprintf(entry->text, "uri = %s%s", secure ? "coaps" : "coap", authority);
    if (last_colon == authority || strchr(last_colon, ']'))
        fprintf(entry->text, ":%u", uri.port);
    fputs("/token\n", entry->text);
}

void write_as_section(const enrolment *entry, bool needs_context)
{
    uint32_t profiles = entry->device.profiles;
    fputs("\n[as]\n", entry->text);
    write_as_uri(entry, profiles & AS_PROFILES_DTLS);
    if (needs_context || (profiles & AS_PROFILE_OSCORE))
        write_context(entry);
}

void write_context(const enrolment *entry)
{
    write_hex_key(entry, "secret", BYTES_OF(entry->device.secret));
    write_hex_key(entry, "salt", BYTES_OF(entry->device.salt));
    write_hex_key(entry, "sender_id", id_bytes(&entry->device.device_id));
    write_hex_key(entry, "recipient_id", id_bytes(&entry->device.as_id));
}
