#include "as_groups.h"

#include <stdlib.h>

#include "as_private.h"

/* More than a response can list. */
enum { MAX_LISTED = ACE_MAX_MESSAGE / KEY_PART_SIZE };

/* A bound on a response, beside its lists, names and scopes: 232 bytes and a cnonce. */
enum { RESPONSE_FRAME = 240 + ACE_MAX_NONCE };

#define GROUPS_OF "FROM members JOIN server_groups ON server = audience "

static const char *curve_name(uint32_t key_type)
{
    return key_type == ACE_KEY_P256 ? "P-256" : "Ed25519";
}

bool as_store_add_group(as_store *store, const as_group *group)
{
    const authority *issuer = &group->issuer;
    ace_bytes secret = {issuer->keys.secret, issuer->keys.has_secret ? KEY_PART_SIZE : 0};
    ace_bytes root = {issuer->root.data, issuer->root.size};
    return db_run(&store->db, "INSERT INTO server_groups VALUES (?, ?, ?, ?, ?, ?, ?)",
                  DB_WITH(DB_INT(group->number), DB_INT(group->key_type == ACE_KEY_P256),
                          DB_BLOB(public_key_bytes(&group->verifying_key)), DB_INT(group->anchor),
                          DB_BLOB(public_key_bytes(&issuer->keys.public)), DB_BLOB(secret),
                          DB_BLOB(root))) &&
           db_run(&store->db, "UPDATE devices SET device_id = NULL WHERE number = ?",
                  DB_WITH(DB_INT(group->number)));
}

/* False if there is no such group, too. */
static bool load_group(database *db, ace_bytes name, as_group *group)
{
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT number, name, is_p256, verifying_key, anchor,"
                 "  ca_public_key, ca_private_key, ca_certificate "
                 "FROM server_groups JOIN devices ON number = server WHERE name = ?",
                 DB_WITH(DB_TEXT(name)));
    if (!row)
        return false;
    *group = (as_group){.number = sqlite3_column_int64(row, 0),
                        .key_type = sqlite3_column_int(row, 2) ? ACE_KEY_P256 : ACE_KEY_ED25519,
                        .verifying_key = copy_public_key(db, row, 3),
                        .anchor = (as_anchor)sqlite3_column_int(row, 4)};
    copy_text(db, row, 1, BUFFER_OF(group->name));
    if (group->anchor != AS_ANCHOR_NONE) {
        authority *issuer = &group->issuer;
        issuer->keys = (key_pair){.public = copy_public_key(db, row, 5), .has_secret = true};
        copy_column(db, row, 6, KEY_PART_SIZE, BUFFER_OF(issuer->keys.secret));
        issuer->root.size = copy_column(db, row, 7, 1, BUFFER_OF(issuer->root.data));
    }
    return !db->failed;
}

bool as_store_require_group(as_store *store, ace_bytes name, as_group *group)
{
    database *db = &store->db;
    return load_group(db, name, group) ||
           (!db->failed &&
            FAIL(db->why, "%s: no group is named \"%.*s\"", db->path, PRINTED(name)));
}

typedef struct {
    ace_party parties[MAX_LISTED];
    char names[MAX_LISTED][AS_MAX_NAME + 1];
    public_key keys[MAX_LISTED];
} roll;

/* Both lists are empty if the group is, or if either does not fit. */
static void list_members(database *db, const as_group *group, as_policy *out)
{
    roll *all = allocate(1, sizeof *all);
    uint32_t count = 0;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT name, public_key FROM members JOIN devices "
                                 "ON number = member WHERE audience = ? ORDER BY member",
                                 DB_WITH(DB_INT(group->number)));
    for (; row && count < MAX_LISTED; row = db_next(db, row), count++) {
        all->keys[count] = copy_public_key(db, row, 1);
        all->parties[count].name = copy_text(db, row, 0, BUFFER_OF(all->names[count]));
        all->parties[count].key = public_key_as_pop(&all->keys[count]);
    }
    ace_result names = ace_as_write_names(all->parties, count, BUFFER_OF(out->member_names));
    ace_result keys = ace_as_write_keys(all->parties, count, BUFFER_OF(out->group_keys));
    bool fits = names.status == ACE_OK && keys.status == ACE_OK;
    out->policy.member_names = (ace_bytes){out->member_names, fits ? names.size : 0};
    out->policy.member_keys = (ace_bytes){out->group_keys, fits ? keys.size : 0};
    free(all);
}

static void list_anchor(const as_group *group, as_policy *out)
{
    const authority *issuer = &group->issuer;
    ace_party anchor = {.key = public_key_as_pop(&issuer->keys.public)};
    if (group->anchor == AS_ANCHOR_CERTIFICATE)
        anchor.certificate = (ace_bytes){issuer->root.data, issuer->root.size};
    out->policy.anchors = (ace_bytes){
        out->group_keys, ace_as_write_keys(&anchor, 1, BUFFER_OF(out->group_keys)).size};
}

void load_group_policy(database *db, as_policy *out)
{
    ace_policy *policy = &out->policy;
    as_group group;
    if (policy->token_alg != ACE_ES256)
        return;
    if (load_group(db, policy->audience, &group)) {
        policy->group = true;
        policy->rs_key.type = group.key_type;
        out->token_kid = id_from_number((uint32_t)group.number);
        policy->token_kid = id_bytes(&out->token_kid);
        if (group.anchor == AS_ANCHOR_NONE)
            list_members(db, &group, out);
        else
            list_anchor(&group, out);
    }
    /* No server would take the token, so this is no audience yet. */
    if (policy->member_keys.size == 0 && policy->anchors.size == 0)
        policy->audience.size = 0;
    ace_port_wipe(BUFFER_OF(group));
}

bool suits_group(database *db, int64_t client, int64_t server)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT is_p256 FROM server_groups, devices WHERE server = ? AND number = ?"
        "  AND length(public_key) <> iif(is_p256, ?, ?)",
        DB_WITH(DB_INT(server), DB_INT(client), DB_INT(P256_KEY_SIZE), DB_INT(ED25519_KEY_SIZE)));
    if (!row)
        return !db->failed;
    return FAIL(db->why, "%s: a client of this group needs --profile dtls-rpk, with a key on %s",
                db->path, curve_name(sqlite3_column_int(row, 0) ? ACE_KEY_P256 : ACE_KEY_ED25519));
}

/* Each of these finds what keeps the server ?2 out of the group ?1, and names it. */
static const struct {
    const char *sql, *cause;
} OBSTACLES[] = {
    {"SELECT '' FROM members WHERE audience = ?1 AND member = ?2", "it is a member already"},
    {"SELECT iif(use_exi, '--clock none', '--cnonce') FROM servers "
     "WHERE device = ?2 AND (use_exi OR uses_cnonce)",
     "one token cannot serve several servers if it has "},
    {"SELECT peer FROM servers WHERE device = ?2 AND peer <> ''",
     "a group's tokens have one form for all, which does not suit --peer "},
    {"SELECT name FROM scopes WHERE server = ?1 EXCEPT SELECT name FROM scopes WHERE server = ?2",
     "it lacks the scope "},
    {"SELECT name " GROUPS_OF "JOIN devices ON number = server WHERE member = ?2 AND anchor"
     "  AND (SELECT anchor FROM server_groups WHERE server = ?1)",
     "it has one certificate, which is from the group "},
    {"SELECT name " GROUPS_OF "JOIN devices ON number = member WHERE audience = ?1 AND anchor"
     "  AND name = (SELECT name FROM devices WHERE number = ?2) COLLATE NOCASE",
     "certificates ignore letter case, and there is a member named "},
};

#define CANNOT_JOIN "%s: \"%s\" cannot join \"%s\": "

static bool may_join(database *db, const as_group *group, const as_device *server)
{
    if (public_key_as_pop(&server->key).type != group->key_type)
        return FAIL(db->why, CANNOT_JOIN "it needs --profile dtls-rpk, with a key on %s", db->path,
                    server->name, group->name, curve_name(group->key_type));
    for (size_t i = 0; i < COUNT(OBSTACLES); i++) {
        sqlite3_stmt *row =
            db_query(db, OBSTACLES[i].sql, DB_WITH(DB_INT(group->number), DB_INT(server->number)));
        if (row)
            return FAIL(db->why, CANNOT_JOIN "%s%.*s", db->path, server->name, group->name,
                        OBSTACLES[i].cause, PRINTED(db_bytes(row, 0)));
    }
    if (find_number(db, "SELECT count(*) " GROUPS_OF "WHERE member = ?",
                    DB_WITH(DB_INT(server->number))) >= AS_MAX_GROUPS_OF_SERVER)
        return FAIL(db->why, CANNOT_JOIN "it is in %d groups already", db->path, server->name,
                    group->name, AS_MAX_GROUPS_OF_SERVER);
    return !db->failed;
}

/* The group's name is in aud and cti, and the scope in both the token and the response. */
static bool response_fits(database *db, const as_group *group, const as_device *server)
{
    if (group->anchor != AS_ANCHOR_NONE)
        return true;
    as_policy *trial = allocate(1, sizeof *trial);
    list_members(db, group, trial);
    int64_t lists = (int64_t)trial->policy.member_names.size + trial->policy.member_keys.size;
    free(trial);
    int64_t texts =
        find_number(db,
                    "SELECT length(issuer) + 2 * length(?) + 2 * (SELECT"
                    "  total(length(name) + 1) FROM scopes WHERE server = ?) FROM settings",
                    DB_WITH(DB_TEXT(text_bytes(group->name)), DB_INT(group->number)));
    return !db->failed &&
           ((lists > 0 && RESPONSE_FRAME + texts + lists <= AS_MAX_RESPONSE) ||
            FAIL(db->why,
                 CANNOT_JOIN "the list of members would not fit in the %d bytes that a client "
                             "holds; a group with --anchor has no such limit",
                 db->path, server->name, group->name, AS_MAX_RESPONSE));
}

bool as_store_join(as_store *store, const as_group *group, const as_device *server)
{
    database *db = &store->db;
    db_values both = DB_WITH(DB_INT(group->number), DB_INT(server->number));
    return may_join(db, group, server) && db_run(db, "INSERT INTO members VALUES (?, ?)", both) &&
           response_fits(db, group, server) &&
           db_run(db,
                  "UPDATE servers SET last_sequence = max(last_sequence,"
                  "  (SELECT last_sequence FROM servers WHERE device = ?1)) WHERE device = ?2",
                  both) &&
           list_for_new_member(db, group->number, server->number);
}

bool as_store_group_of(as_store *store, const as_device *server, uint32_t index, ace_buffer name)
{
    database *db = &store->db;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT name FROM members JOIN devices ON number = audience "
                                 "WHERE member = ? ORDER BY audience LIMIT 1 OFFSET ?",
                                 DB_WITH(DB_INT(server->number), DB_INT(index)));
    name.data[0] = '\0';
    if (row)
        copy_text(db, row, 0, name);
    return !db->failed;
}

bool as_store_is_member(as_store *store, ace_bytes group, const as_device *server, bool *is_member)
{
    *is_member = db_query(&store->db,
                          "SELECT 1 FROM members JOIN devices ON number = audience "
                          "WHERE name = ? AND member = ?",
                          DB_WITH(DB_TEXT(group), DB_INT(server->number))) != NULL;
    return !store->db.failed;
}

bool as_store_is_certified(as_store *store, const as_device *server, bool *is_certified)
{
    *is_certified = db_query(&store->db, "SELECT 1 " GROUPS_OF "WHERE member = ? AND anchor",
                             DB_WITH(DB_INT(server->number))) != NULL;
    return !store->db.failed;
}
