#include "as_tables.h"

/* clang-format off */
#define COLUMN(kind, name) {#name, COLUMN_##kind, offsetof(ROW, name)}
#define NUMBER(name) COLUMN(NUMBER, name)
#define TEXT(name) COLUMN(TEXT, name)
#define BLOB(name) COLUMN(BLOB, name)

#define ROW settings_row
static const sql_table SETTINGS_TABLE = {"settings", {
    TEXT(uri), TEXT(issuer), BLOB(public_key), BLOB(private_key), NUMBER(trl_serial),
    NUMBER(is_backup), NUMBER(file_changes), NUMBER(message_floor), NUMBER(token_floor)}};
#undef ROW

#define ROW device_row
static const sql_table DEVICE_TABLE = {"devices", {
    COLUMN(CHOSEN, number), TEXT(name), BLOB(secret), BLOB(salt), COLUMN(UNIQUE, device_id),
    BLOB(as_id), BLOB(psk), BLOB(public_key), NUMBER(is_client), NUMBER(profiles), NUMBER(workflow),
    NUMBER(sequence), NUMBER(origin), NUMBER(window_top), NUMBER(window_bits),
    NUMBER(was_restored)}};
#undef ROW

#define ROW server_row
static const sql_table SERVER_TABLE = {"servers", {
    NUMBER(device), BLOB(token_key), BLOB(derivation_key), BLOB(next_token_key),
    BLOB(next_derivation_key), TEXT(uri), TEXT(peer), NUMBER(token_alg), NUMBER(oscore_alg),
    NUMBER(lifetime), NUMBER(last_sequence), NUMBER(key_number), NUMBER(no_salt),
    NUMBER(rfc9770_form), NUMBER(use_exi), NUMBER(by_reference), NUMBER(uses_cnonce)}};
#undef ROW

#define ROW group_row
static const sql_table GROUP_TABLE = {"server_groups", {
    NUMBER(server), NUMBER(is_p256), NUMBER(anchor), BLOB(verifying_key), BLOB(ca_public_key),
    BLOB(ca_private_key), BLOB(ca_certificate)}};
#undef ROW

#define ROW member_row
static const sql_table MEMBER_TABLE = {"members", {
    NUMBER(audience), NUMBER(member)}};
#undef ROW

#define ROW scope_row
static const sql_table SCOPE_TABLE = {"scopes", {
    NUMBER(server), TEXT(name)}};
#undef ROW

#define ROW grant_row
static const sql_table GRANT_TABLE = {"grants", {
    NUMBER(client), NUMBER(server), TEXT(scope)}};
#undef ROW

#define ROW permission_row
static const sql_table PERMISSION_TABLE = {"permissions", {
    NUMBER(client), NUMBER(server), NUMBER(method), NUMBER(is_plain), TEXT(path)}};
#undef ROW

#define ROW token_row
static const sql_table TOKEN_TABLE = {"tokens", {
    COLUMN(CHOSEN, number), NUMBER(client), NUMBER(server), NUMBER(sequence), NUMBER(is_dtls),
    NUMBER(expires), NUMBER(usable_until), NUMBER(revoked_in), BLOB(token), BLOB(claims),
    BLOB(material_id), BLOB(series_id), COLUMN(EITHER, scope)}};
#undef ROW

#define ROW entry_row
static const sql_table ENTRY_TABLE = {"trl", {
    NUMBER(number), NUMBER(client), NUMBER(server), NUMBER(serial), NUMBER(expires),
    NUMBER(usable_until), BLOB(hash)}};
#undef ROW

#define ROW update_row
static const sql_table UPDATE_TABLE = {"trl_updates", {
    NUMBER(device), NUMBER(serial), NUMBER(added), BLOB(hash)}};
#undef ROW

#define ROW index_row
static const sql_table INDEX_TABLE = {"trl_series", {
    NUMBER(device), NUMBER(position), NUMBER(serial)}};
#undef ROW

#define ROW follower_row
static const sql_table FOLLOWER_TABLE = {"trl_followers", {
    NUMBER(device), NUMBER(held), NUMBER(heard_at), NUMBER(is_prompt)}};
#undef ROW
/* clang-format on */

#define BETWEEN "client = :client AND server = :server"
#define BY_END "usable_until = :usable_until AND server = :server"

const sql_key SQL_KEYS[STORE_KEYS] = {
    [SETTINGS] = {.table = &SETTINGS_TABLE},

    [DEVICES] = {&DEVICE_TABLE, .order = "name"},
    [DEVICE_BY_NUMBER] = {&DEVICE_TABLE, .where = "number = :number"},
    [DEVICE_BY_NAME] = {&DEVICE_TABLE, .where = "name = :name"},
    [DEVICE_BY_ID] = {&DEVICE_TABLE, .where = "device_id = :device_id"},
    [DEVICE_BY_SECRET] = {&DEVICE_TABLE, .where = "secret = :secret"},
    [DEVICE_BY_KEY] = {&DEVICE_TABLE, .where = "public_key = :public_key AND public_key <> x''"},
    [DEVICE_UNCHANGED] = {&DEVICE_TABLE,
                          .where = "number = :number AND sequence = :sequence"
                                   " AND window_top = :window_top AND window_bits = :window_bits"},

    [SERVERS] = {.table = &SERVER_TABLE},
    [SERVER_BY_DEVICE] = {&SERVER_TABLE, .where = "device = :device"},

    [GROUPS] = {.table = &GROUP_TABLE},
    [GROUP_BY_SERVER] = {&GROUP_TABLE, .where = "server = :server"},

    [MEMBERS] = {.table = &MEMBER_TABLE},
    [MEMBER_BY_BOTH] = {&MEMBER_TABLE, .where = "audience = :audience AND member = :member"},
    [MEMBERS_OF_GROUP] = {&MEMBER_TABLE, "audience = :audience", .order = "member"},
    [MEMBERS_AFTER_GROUP] = {&MEMBER_TABLE, "audience > :audience", .order = "audience"},
    [MEMBERSHIPS] = {&MEMBER_TABLE, "member = :member", .order = "audience"},

    [SCOPES] = {.table = &SCOPE_TABLE},
    [SCOPE_BY_NAME] = {&SCOPE_TABLE, .where = "server = :server AND name = :name"},
    [SCOPES_OF_SERVER] = {&SCOPE_TABLE, "server = :server", .order = "name"},

    [GRANTS] = {.table = &GRANT_TABLE},
    [GRANT_BY_SCOPE] = {&GRANT_TABLE, .where = BETWEEN " AND scope = :scope"},
    [GRANTS_BETWEEN] = {&GRANT_TABLE, BETWEEN, .order = "scope"},
    [GRANTS_OF_CLIENT] = {&GRANT_TABLE, .where = "client = :client"},
    [GRANTS_OF_SERVER] = {&GRANT_TABLE, .where = "server = :server"},

    [PERMISSIONS] = {.table = &PERMISSION_TABLE},
    [PERMISSION_BY_PATH] = {&PERMISSION_TABLE,
                            .where = BETWEEN " AND path = :path AND method = :method"},
    [PERMISSIONS_BETWEEN] = {&PERMISSION_TABLE, BETWEEN, .order = "is_plain DESC, path, method"},
    [PERMISSIONS_OF_CLIENT] = {&PERMISSION_TABLE, .where = "client = :client"},
    [PERMISSIONS_OF_SERVER] = {&PERMISSION_TABLE, .where = "server = :server"},

    [TOKENS] = {&TOKEN_TABLE, .order = "number"},
    [TOKEN_BY_NUMBER] = {&TOKEN_TABLE, .where = "number = :number"},
    [TOKEN_BY_VALUE] = {&TOKEN_TABLE,
                        "is_filed AND substr(token, -8) = substr(:token, -8) AND token = :token",
                        .needs_filing = true},
    [TOKENS_BY_MATERIAL] = {&TOKEN_TABLE, "is_filed AND material_id = :material_id",
                            .needs_filing = true},
    [TOKENS_BY_SERIES] = {&TOKEN_TABLE, "is_filed AND series_id <> x'' AND series_id = :series_id",
                          .needs_filing = true},
    [TOKENS_OF_CLIENT] = {&TOKEN_TABLE, .where = "client = :client"},
    [TOKENS_OF_SERVER] = {&TOKEN_TABLE, .where = "server = :server"},
    [TOKENS_BY_END] = {&TOKEN_TABLE, .where = BY_END},
    [TOKENS_UP_TO_END] = {&TOKEN_TABLE, .where = "usable_until <= :usable_until"},
    [TOKENS_PAST_END] = {&TOKEN_TABLE, "usable_until > :usable_until", .order = "number"},

    [ENTRIES] = {.table = &ENTRY_TABLE},
    [ENTRY_BY_NUMBER] = {&ENTRY_TABLE, .where = "number = :number"},
    [ENTRIES_OF_CLIENT] = {&ENTRY_TABLE, .where = "client = :client"},
    [ENTRIES_OF_SERVER] = {&ENTRY_TABLE, .where = "server = :server"},
    [ENTRIES_OF_CHANGE] = {&ENTRY_TABLE, .where = "serial = :serial"},
    [ENTRIES_BY_END] = {&ENTRY_TABLE, .where = BY_END},
    [ENTRIES_UP_TO_END] = {&ENTRY_TABLE, .where = "usable_until <= :usable_until"},

    [UPDATES] = {.table = &UPDATE_TABLE},
    [UPDATES_OF_DEVICE] = {&UPDATE_TABLE, .where = "device = :device"},
    [UPDATES_OF_CHANGE] = {&UPDATE_TABLE, "device = :device AND serial = :serial", .order = "hash"},
    [UPDATES_AFTER_DEVICE] = {&UPDATE_TABLE, "serial = :serial AND device > :device",
                              .order = "device"},

    [INDEXES] = {.table = &INDEX_TABLE},
    [INDEX_BY_POSITION] = {&INDEX_TABLE, .where = "device = :device AND position = :position"},
    [INDEXES_OF_DEVICE] = {&INDEX_TABLE, "device = :device", .order = "position"},

    [FOLLOWERS] = {.table = &FOLLOWER_TABLE},
    [FOLLOWER_BY_DEVICE] = {&FOLLOWER_TABLE, .where = "device = :device"},
};
