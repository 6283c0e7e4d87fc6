#include "as_listing.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "as_followers.h"
#include "as_rows.h"

/* The line that is being made. Its cells lie in a row in `text`. */
typedef struct {
    row_store *rows;
    int64_t now;
    as_row_reader *take;
    void *state;
    as_cell cells[AS_MAX_CELLS];
    size_t count;
    uint8_t *text;
    size_t size, room;
} listing;

/* Adds to the last cell. */
static void append(listing *out, ace_bytes text)
{
    if (text.size == 0)
        return;
    if (out->size + text.size > out->room) {
        out->room = 2 * (out->size + text.size);
        out->text = enlarge(out->text, out->size, out->room, 1);
    }
    memcpy(out->text + out->size, text.data, text.size);
    out->size += text.size;
    out->cells[out->count - 1].text.size += text.size;
}

static void append_word(listing *out, ace_bytes word)
{
    append(out, text_bytes(out->cells[out->count - 1].text.size > 0 ? " " : ""));
    append(out, word);
}

static void append_hex(listing *out, ace_bytes bytes)
{
    static const uint8_t DIGITS[] = "0123456789abcdef";
    uint8_t digits[2 * ACE_TOKEN_HASH_SIZE];
    for (uint32_t i = 0, size = 0; i < bytes.size; i++) {
        digits[size++] = DIGITS[bytes.data[i] >> 4];
        digits[size++] = DIGITS[bytes.data[i] & 15];
        if (size == sizeof digits || i + 1 == bytes.size) {
            append(out, (ace_bytes){digits, size});
            size = 0;
        }
    }
}

static void put_bytes(listing *out, const char *name, ace_bytes text)
{
    out->cells[out->count++] = (as_cell){.name = name};
    append(out, text);
}

static void put_text(listing *out, const char *name, const char *text)
{
    put_bytes(out, name, text_bytes(text));
}

static void put_number(listing *out, const char *name, int64_t number)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, number);
    put_text(out, name, digits);
    out->cells[out->count - 1].is_number = true;
}

static void put_time(listing *out, const char *name, int64_t seconds)
{
    char text[32];
    time_t moment = (time_t)seconds;
    struct tm parts;
    bool fits = gmtime_r(&moment, &parts) && strftime(text, sizeof text, "%FT%TZ", &parts) > 0;
    put_text(out, name, fits ? text : "");
}

static void end_line(listing *out)
{
    const uint8_t *next = out->text;
    for (size_t i = 0; i < out->count; next += out->cells[i++].text.size)
        out->cells[i].text.data = next;
    if (store_ok(out->rows))
        out->take(out->state, out->cells, out->count);
    out->count = out->size = 0;
}

static void put_profiles(listing *out, const device_row *device)
{
    static const char *const NAMES[] = {"oscore", "dtls-psk", "dtls-rpk"};
    put_text(out, "profiles", "");
    for (size_t i = 0; i < COUNT(NAMES); i++)
        if ((uint64_t)device->profiles >> i & 1)
            append_word(out, text_bytes(NAMES[i]));
}

static void put_scopes(listing *out, int64_t server)
{
    put_text(out, "scopes", "");
    scope_row row = {.server = server};
    FOR_EACH_ROW (out->rows, SCOPES_OF_SERVER, &row)
        append_word(out, row.name);
}

static void list_client(listing *out, const device_row *device)
{
    put_bytes(out, "name", device->name);
    put_profiles(out, device);
    put_text(out, "workflow", device->workflow ? "on" : "off");
    end_line(out);
}

static void put_following(listing *out, const server_row *server)
{
    follower_row follower = {.device = server->device};
    if (!store_find(out->rows, FOLLOWER_BY_DEVICE, &follower)) {
        put_text(out, "list", server->rfc9770_form ? "never" : "off");
        put_text(out, "list_heard", "");
        return;
    }
    bool is_behind = false, is_silent = follower.heard_at <= out->now - AS_SILENT_AFTER_S;
    index_row index = {.device = server->device};
    FOR_EACH_ROW (out->rows, INDEXES_OF_DEVICE, &index)
        is_behind = follower.held <= index.position;
    put_text(out, "list", is_silent ? "silent" : is_behind ? "behind" : "current");
    put_time(out, "list_heard", follower.heard_at);
}

static void list_server(listing *out, const device_row *device)
{
    if (has_group(out->rows, device->number))
        return;
    server_row server = read_server(out->rows, device->number);
    const char *form = server.rfc9770_form ? "rfc9770" : "cwt";
    put_bytes(out, "audience", device->name);
    put_profiles(out, device);
    put_number(out, "lifetime", server.lifetime);
    put_text(out, "tokens", server.by_reference ? "reference" : form);
    put_text(out, "clock", server.use_exi ? "none" : "system");
    put_text(out, "rollover", server.next_token_key.size > 0 ? "waiting" : "none");
    put_text(out, "workflow", device->workflow ? "on" : "off");
    put_bytes(out, "uri", server.uri);
    put_scopes(out, device->number);
    put_following(out, &server);
    put_bytes(out, "peer", server.peer);
    end_line(out);
}

static void list_group(listing *out, const device_row *device)
{
    group_row group = {.server = device->number};
    if (!store_find(out->rows, GROUP_BY_SERVER, &group))
        return;
    put_bytes(out, "audience", device->name);
    put_text(out, "curve", group.is_p256 ? "P-256" : "Ed25519");
    put_number(out, "lifetime", read_server(out->rows, device->number).lifetime);
    put_text(out, "anchor", group.anchor == 0 ? "none" : group.anchor == 1 ? "key" : "certificate");
    put_scopes(out, device->number);
    put_text(out, "members", "");
    member_row row = {.audience = device->number};
    FOR_EACH_ROW (out->rows, MEMBERS_OF_GROUP, &row)
        append_word(out, read_device(out->rows, row.member).name);
    end_line(out);
}

typedef struct {
    int64_t number;
    char text[AS_MAX_NAME + 1];
} device_name;

/* Rows mostly come in runs with one party, so `last` saves most searches. */
static const char *name_of(row_store *rows, int64_t number, device_name *last)
{
    if (last->number != number)
        copy_text(rows, "name", read_device(rows, number).name, BUFFER_OF(last->text));
    last->number = number;
    return last->text;
}

typedef struct {
    device_name audience;
    char scope[AS_MAX_NAME + ACE_MAX_PATH];
} grant_line;

typedef struct {
    grant_line *lines;
    size_t count, room;
} grant_lines;

static void add_grant(row_store *rows, grant_lines *all, int64_t server, const char *method,
                      ace_bytes text)
{
    if (all->count == all->room)
        all->lines = enlarge(all->lines, all->count, all->room *= 2, sizeof *all->lines);
    grant_line *line = &all->lines[all->count++];
    line->audience = all->count > 1 ? line[-1].audience : (device_name){0};
    name_of(rows, server, &line->audience);
    snprintf(line->scope, sizeof line->scope, "%s%.*s", method, PRINTED(text));
}

static int by_audience_and_scope(const void *a, const void *b)
{
    const grant_line *first = a, *second = b;
    int order = strcmp(first->audience.text, second->audience.text);
    return order != 0 ? order : strcmp(first->scope, second->scope);
}

static const char *method_and_space(int64_t method)
{
    static const char *const NAMES[] = {"GET ", "POST ", "PUT ", "DELETE ", "FETCH ", "PATCH "};
    return method >= 1 && method <= (int64_t)COUNT(NAMES) ? NAMES[method - 1] : "iPATCH ";
}

static void list_grants(listing *out, const device_row *client)
{
    grant_lines all = {allocate(1, sizeof(grant_line)), 0, 1};
    grant_row grant = {.client = client->number};
    FOR_EACH_ROW (out->rows, GRANTS_OF_CLIENT, &grant)
        add_grant(out->rows, &all, grant.server, "", grant.scope);
    permission_row row = {.client = client->number};
    FOR_EACH_ROW (out->rows, PERMISSIONS_OF_CLIENT, &row)
        add_grant(out->rows, &all, row.server, method_and_space(row.method), row.path);
    qsort(all.lines, all.count, sizeof *all.lines, by_audience_and_scope);
    for (const grant_line *line = all.lines; line < all.lines + all.count; line++) {
        put_bytes(out, "client", client->name);
        put_text(out, "audience", line->audience.text);
        put_text(out, "scope", line->scope);
        end_line(out);
    }
    free(all.lines);
}

static void list_devices(listing *out, as_listing which)
{
    static void (*const LIST[])(listing *, const device_row *) = {[AS_CLIENTS] = list_client,
                                                                  [AS_SERVERS] = list_server,
                                                                  [AS_GROUPS] = list_group,
                                                                  [AS_GRANTS] = list_grants};
    device_row row = {0};
    FOR_EACH_ROW (out->rows, DEVICES, &row)
        if ((row.is_client != 0) == (which == AS_CLIENTS || which == AS_GRANTS))
            LIST[which](out, &row);
}

static void list_tokens(listing *out)
{
    device_name client = {0}, server = {0};
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    token_row row = {.usable_until = out->now};
    FOR_EACH_ROW (out->rows, TOKENS_PAST_END, &row) {
        if (!hash_token(out->rows, &row, hash))
            return;
        const char *state = row.expires > out->now ? "live" : "overdue";
        put_number(out, "number", row.number);
        put_text(out, "client", name_of(out->rows, row.client, &client));
        put_text(out, "audience", name_of(out->rows, row.server, &server));
        put_text(out, "state", row.revoked_in ? "revoked" : state);
        put_time(out, "expires", row.expires);
        put_text(out, "scope", row.scope.is_binary ? "aif:" : "");
        (row.scope.is_binary ? append_hex : append)(out, row.scope.bytes);
        put_text(out, "hash", "");
        append_hex(out, BYTES_OF(hash));
        end_line(out);
    }
}

bool as_store_list(as_store *store, as_listing which, int64_t now, as_row_reader *take, void *state)
{
    listing out = {store->rows, now, take, state, .text = allocate(1, 1)};
    if (which == AS_TOKENS)
        list_tokens(&out);
    else
        list_devices(&out, which);
    free(out.text);
    return store_ok(store->rows);
}
