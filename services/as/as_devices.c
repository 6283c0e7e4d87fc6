/* Registering devices, and finding them. */
#include "adapters/host/counter.h"
#include "as_counters.h"
#include "as_rows.h"
#include "as_store.h"

ace_registration as_registration(const as_device *device)
{
    ace_registration known = as_with_profiles(device->profiles);
    known.number = device->number;
    known.is_group = device->is_group;
    known.key_type = public_key_as_pop(&device->key).type;
    return known;
}

ace_registration as_with_profiles(uint32_t profiles)
{
    return (ace_registration){.oscore = profiles & AS_PROFILE_OSCORE,
                              .psk = profiles & AS_PROFILE_PSK,
                              .rpk = profiles & AS_PROFILE_RPK};
}

static bool is_new(as_store *store, device_row row)
{
    if (store_count(store->rows, DEVICE_BY_NAME, &row) > 0)
        return REFUSE(store, "\"%.*s\" is already registered", PRINTED(row.name));
    /* The AS has one Sender ID, so two contexts from one secret could share its nonces. */
    if (store_find(store->rows, DEVICE_BY_SECRET, &row))
        return REFUSE(store, "this secret belongs to \"%.*s\"", PRINTED(row.name));
    return !store_find(store->rows, DEVICE_BY_KEY, &row) ||
           REFUSE(store, "this public key belongs to \"%.*s\"", PRINTED(row.name));
}

/* The IDs go into the keys (RFC 8613 section 3.2.1). So with random ones, a secret that has served
 * before, here or in a database that is gone, gives keys that never have. */
static void choose_ids(as_device *device)
{
    /* Numbers start at 1, so the two IDs differ. */
    device->device_id = id_from_number((uint32_t)device->number);
    device->as_id = id_from_number(0);
    if (!device->has_given_secret)
        return;
    device->device_id.size = device->as_id.size = AS_RANDOM_ID_SIZE;
    fill_random((ace_buffer){device->device_id.data, AS_RANDOM_ID_SIZE});
    fill_random((ace_buffer){device->as_id.data, AS_RANDOM_ID_SIZE});
}

bool as_store_add_device(as_store *store, as_device *device)
{
    row_store *rows = store->rows;
    device_row row = {.name = text_bytes(device->name),
                      .secret = BYTES_OF(device->secret),
                      .salt = BYTES_OF(device->salt),
                      .psk = {device->psk, device->profiles & AS_PROFILE_PSK ? AS_SECRET_SIZE : 0},
                      .public_key = public_key_bytes(&device->key),
                      .is_client = device->is_client,
                      .profiles = device->profiles ? device->profiles : AS_PROFILE_OSCORE,
                      .workflow = device->workflow,
                      .sequence = first_message_number(rows, device)};
    if (!is_new(store, row))
        return false;
    device->sequence = (uint64_t)row.sequence;
    device->number = row.number = store_insert(rows, DEVICES, &row);
    choose_ids(device);
    row.device_id = id_bytes(&device->device_id);
    row.as_id = id_bytes(&device->as_id);
    store_update(rows, DEVICE_BY_NUMBER, &row,
                 FIELD(device_row, device_id) | FIELD(device_row, as_id), &row);
    return store_ok(rows);
}

bool as_store_add_server(as_store *store, const as_device *device, const as_token_settings *tokens)
{
    server_row row = {.device = device->number,
                      .token_key = {tokens->token_key, tokens->token_key_size},
                      .derivation_key = {tokens->derivation_key,
                                         tokens->derives_keys ? AS_DERIVATION_KEY_SIZE : 0},
                      .peer = text_bytes(tokens->peer ? tokens->peer->name : ""),
                      .token_alg = tokens->token_alg,
                      .oscore_alg = tokens->oscore_alg,
                      .lifetime = tokens->lifetime,
                      .last_sequence = token_numbers_start(store->rows, tokens),
                      .key_number = 1,
                      .no_salt = tokens->no_salt,
                      .rfc9770_form = tokens->rfc9770_form,
                      .use_exi = tokens->use_exi,
                      .by_reference = tokens->by_reference,
                      .uses_cnonce = tokens->uses_cnonce};
    return store_insert(store->rows, SERVERS, &row) != 0;
}

bool as_store_add_scope(as_store *store, const as_device *server, ace_bytes scope)
{
    return store_insert(store->rows, SCOPES, &(scope_row){server->number, scope}) != 0;
}

static bool take_device(row_store *rows, const device_row *row, as_device *device)
{
    *device = (as_device){.number = row->number,
                          .is_client = row->is_client,
                          .is_group = !row->is_client && has_group(rows, row->number),
                          .workflow = row->workflow,
                          .sequence = (uint64_t)row->sequence,
                          .window = {(uint64_t)row->window_top, (uint64_t)row->window_bits},
                          .was_restored = row->was_restored,
                          .profiles = (uint32_t)row->profiles,
                          .origin = row->origin};
    oscore_id *own = &device->device_id, *as = &device->as_id;
    copy_text(rows, "name", row->name, BUFFER_OF(device->name));
    copy_field(rows, "secret", row->secret, AS_SECRET_SIZE, BUFFER_OF(device->secret));
    copy_field(rows, "salt", row->salt, AS_SALT_SIZE, BUFFER_OF(device->salt));
    own->size = copy_field(rows, "device_id", row->device_id, 0, BUFFER_OF(own->data));
    as->size = copy_field(rows, "as_id", row->as_id, 0, BUFFER_OF(as->data));
    if (device->profiles & AS_PROFILE_PSK)
        copy_field(rows, "psk", row->psk, AS_SECRET_SIZE, BUFFER_OF(device->psk));
    if ((device->profiles & AS_PROFILE_RPK) && !device->is_group)
        device->key = copy_public_key(rows, "public_key", row->public_key);
    return store_ok(rows);
}

static bool take_none(row_store *rows, as_device *device)
{
    *device = (as_device){0};
    return store_ok(rows);
}

static bool load_device(row_store *rows, store_key key, device_row row, as_device *device)
{
    return store_find(rows, key, &row) ? take_device(rows, &row, device) : take_none(rows, device);
}

/* Most IDs are made from their device's number, which saves a search in the index of IDs. */
bool as_store_find_device(as_store *store, ace_bytes device_id, as_device *device)
{
    row_store *rows = store->rows;
    if (device_id.size == AS_RANDOM_ID_SIZE)
        return load_device(rows, DEVICE_BY_ID, (device_row){.device_id = device_id}, device);
    uint32_t number = 0;
    for (uint32_t i = 0; i < device_id.size; i++)
        number = number << 8 | device_id.data[i];
    device_row row = {.number = number};
    bool found = store_find(rows, DEVICE_BY_NUMBER, &row) && device_id.size > 0 &&
                 same_bytes(row.device_id, device_id);
    return found ? take_device(rows, &row, device) : take_none(rows, device);
}

bool as_store_find_by_number(as_store *store, int64_t number, as_device *device)
{
    return load_device(store->rows, DEVICE_BY_NUMBER, (device_row){.number = number}, device);
}

bool as_store_find_by_name(as_store *store, ace_bytes name, as_device *device)
{
    return load_device(store->rows, DEVICE_BY_NAME, (device_row){.name = name}, device);
}

bool as_store_find_by_key(as_store *store, const public_key *key, as_device *device)
{
    device_row row = {.public_key = public_key_bytes(key)};
    return load_device(store->rows, DEVICE_BY_KEY, row, device);
}

bool as_store_require(as_store *store, ace_bytes name, as_role role, as_device *device)
{
    static const char *const NOUNS[] = {"device", "client", "resource server",
                                        "resource server or group"};
    if (!as_store_find_by_name(store, name, device))
        return false;
    bool has_role = role == AS_ANY || (device->is_client == (role == AS_CLIENT) &&
                                       (role == AS_AUDIENCE || !device->is_group));
    return (device->number != 0 && has_role) ||
           REFUSE(store, "no %s is named \"%.*s\"", NOUNS[role], PRINTED(name));
}

static device_row with_counters(int64_t number, uint64_t sequence, ace_window window)
{
    return (device_row){.number = number,
                        .sequence = (int64_t)sequence,
                        .window_top = (int64_t)window.top,
                        .window_bits = (int64_t)window.bits};
}

bool as_store_advance(as_store *store, const as_device *device, const ace_oscore *context)
{
    if (context->sequence > device->sequence)
        counter_await(context->sequence - 1, device->origin);
    device_row before = with_counters(device->number, device->sequence, device->window);
    device_row after = with_counters(device->number, context->sequence, context->window);
    store_fields fields = FIELD(device_row, sequence) | FIELD(device_row, window_top) |
                          FIELD(device_row, window_bits);
    return store_update(store->rows, DEVICE_UNCHANGED, &before, fields, &after) == 1 ||
           REFUSE(store, "another process changed \"%s\" meanwhile", device->name);
}
