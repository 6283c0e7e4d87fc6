#include "as_audiences.h"

#include <string.h>

#include "as_private.h"

/* The most that an RS reads, in binary and in decimal. */
#define LAST_TOKEN_NUMBER INT64_C(999999999999999999)

/* A server orders a key's tokens by their numbers, whatever their audience. So a group's next
 * number is above those of all its members, and spend_sequence moves theirs up to it. */
#define AUDIENCE_WHERE                                                                             \
    "SELECT number, name, uri, profiles, workflow, public_key, max(last_sequence,"                 \
    "    (SELECT ifnull(max(s.last_sequence), 0) FROM members"                                     \
    "      JOIN servers s ON s.device = member WHERE audience = number)),"                         \
    "  token_key, token_alg, oscore_alg, lifetime, no_salt, rfc9770_form, use_exi, by_reference,"  \
    "  derivation_key, peer FROM devices JOIN servers ON device = number WHERE "

static void read_token_settings(database *db, sqlite3_stmt *row, audience_record *out)
{
    as_token_settings *tokens = &out->tokens;
    ace_bytes derivation = db_bytes(row, 15);
    *tokens = (as_token_settings){.token_alg = sqlite3_column_int(row, 8),
                                  .oscore_alg = sqlite3_column_int(row, 9),
                                  .lifetime = (uint32_t)sqlite3_column_int64(row, 10),
                                  .no_salt = sqlite3_column_int(row, 11) != 0,
                                  .rfc9770_form = sqlite3_column_int(row, 12) != 0,
                                  .use_exi = sqlite3_column_int(row, 13) != 0,
                                  .by_reference = sqlite3_column_int(row, 14) != 0,
                                  .derives_keys = derivation.size == AS_DERIVATION_KEY_SIZE};
    tokens->peer = read_peer(db, row, 16);
    if (tokens->derives_keys)
        memcpy(tokens->derivation_key, derivation.data, derivation.size);
    out->has_bad_derivation_key = derivation.size > 0 && !tokens->derives_keys;
    tokens->token_key_size = copy_column(db, row, 7, 1, BUFFER_OF(tokens->token_key));
}

/* False if there is none, too. */
static bool read_record(database *db, ace_bytes name, int64_t number, audience_record *out)
{
    sqlite3_stmt *row =
        name.size > 0
            ? db_query(db, AUDIENCE_WHERE "name = ? AND NOT is_client", DB_WITH(DB_TEXT(name)))
            : db_query(db, AUDIENCE_WHERE "number = ?", DB_WITH(DB_INT(number)));
    if (!row)
        return false;
    out->number = sqlite3_column_int64(row, 0);
    out->name_size = copy_text(db, row, 1, BUFFER_OF(out->name)).size;
    out->uri_size = copy_text(db, row, 2, BUFFER_OF(out->uri)).size;
    out->profiles = (uint32_t)sqlite3_column_int(row, 3);
    out->workflow = sqlite3_column_int(row, 4) != 0;
    out->key = public_key_from_bytes(db_bytes(row, 5));
    out->last_sequence = sqlite3_column_int64(row, 6);
    read_token_settings(db, row, out);
    return !db->failed;
}

static bool refresh_memo(as_store *store)
{
    audience_memo *memo = &store->audiences;
    if (db_is_at_revision(&store->db, memo->revision))
        return !store->db.failed;
    ace_port_wipe(BUFFER_OF(*memo));
    if (!as_store_settings(store, &memo->settings))
        return false;
    memo->revision = store->db.revision;
    return true;
}

static audience_record *recall(audience_memo *memo, ace_bytes name, int64_t number)
{
    for (audience_record *each = memo->records; each < memo->records + memo->count; each++)
        if (name.size > 0 ? same_bytes(name, (ace_bytes){(uint8_t *)each->name, each->name_size})
                          : number == each->number)
            return each;
    return NULL;
}

/* The last record is scratch room, for those that come too late to be kept. Nor is a group kept,
 * since its number moves with those of its members. */
static const audience_record *find_record(as_store *store, ace_bytes name, int64_t number)
{
    audience_memo *memo = &store->audiences;
    audience_record *record = recall(memo, name, number);
    if (record)
        return record;
    record = &memo->records[memo->count];
    if (!read_record(&store->db, name, number, record))
        return NULL;
    if (record->tokens.token_alg != ACE_ES256 && memo->count + 1 < REMEMBERED_AUDIENCES)
        memo->count++;
    return record;
}

static void add_server(database *db, const audience_record *server, as_policy *out)
{
    const as_token_settings *tokens = &server->tokens;
    ace_policy *policy = &out->policy;
    out->server = server->number;
    memcpy(out->audience, server->name, sizeof out->audience);
    memcpy(out->uri, server->uri, sizeof out->uri);
    memcpy(out->token_key, tokens->token_key, sizeof out->token_key);
    policy->audience = (ace_bytes){(uint8_t *)out->audience, server->name_size};
    policy->token_key.bytes = (ace_bytes){out->token_key, tokens->token_key_size};
    policy->token_alg = tokens->token_alg;
    policy->oscore_alg = tokens->oscore_alg;
    policy->lifetime = tokens->lifetime;
    policy->no_salt = tokens->no_salt;
    policy->rfc9770_form = tokens->rfc9770_form;
    policy->use_exi = tokens->use_exi;
    policy->reference = tokens->by_reference;
    policy->milliseconds = tokens->peer->milliseconds;
    policy->decimal_cti = tokens->peer->decimal_cti;
    policy->kid_in_key = tokens->peer->kid_in_key;
    policy->untagged = tokens->peer->untagged;
    policy->reachable = server->uri_size > 0 && server->workflow;
    if (server->last_sequence >= 0 && server->last_sequence < LAST_TOKEN_NUMBER) {
        policy->wide_sequence = (uint64_t)server->last_sequence + 1;
        return;
    }
    db->failed = true;
    problem_set(db->why, "%s: \"%s\" has no sequence numbers left", db->path, out->audience);
}

static void add_profiles(const as_device *client, uint32_t profiles, ace_policy *policy)
{
    uint32_t shared = profiles & client->profiles;
    policy->no_oscore = !(shared & AS_PROFILE_OSCORE);
    policy->dtls = (profiles & AS_PROFILES_DTLS) && (client->profiles & AS_PROFILES_DTLS);
    policy->no_psk = !(shared & AS_PROFILE_PSK);
}

/* A damaged key fails only the requests that may need it. */
static void add_dtls_keys(database *db, const as_device *client, const audience_record *server,
                          as_policy *out)
{
    ace_policy *policy = &out->policy;
    if ((server->profiles & client->profiles & AS_PROFILE_RPK) && !policy->group) {
        if (server->key.size == 0)
            db_damaged(db, "public_key");
        out->rs_key = server->key;
        policy->rs_key = public_key_as_pop(&out->rs_key);
    }
    if (!policy->no_psk && server->has_bad_derivation_key)
        db_damaged(db, "derivation_key");
    if (!policy->no_psk && server->tokens.derives_keys) {
        memcpy(out->derivation_key, server->tokens.derivation_key, sizeof out->derivation_key);
        policy->derivation.bytes = BYTES_OF(out->derivation_key);
    }
}

void load_audience(as_store *store, const as_device *client, ace_bytes name, int64_t number,
                   as_policy *out)
{
    out->server = 0;
    if (!refresh_memo(store))
        return;
    out->settings = store->audiences.settings;
    out->policy.issuer = text_bytes(out->settings.issuer);
    const audience_record *server = find_record(store, name, number);
    add_profiles(client, server ? server->profiles : 0, &out->policy);
    if (!server)
        return;
    add_server(&store->db, server, out);
    load_group_policy(&store->db, out);
    add_dtls_keys(&store->db, client, server, out);
}

bool spend_sequence(as_store *store, const as_policy *policy)
{
    database *db = &store->db;
    db_values values = DB_WITH(DB_INT(policy->policy.wide_sequence), DB_INT(policy->server));
    if (!db_run_aside(db, "UPDATE servers SET last_sequence = ? WHERE device = ?", values))
        return false;
    audience_record *kept = recall(&store->audiences, text_bytes(NULL), policy->server);
    if (kept)
        kept->last_sequence = (int64_t)policy->policy.wide_sequence;
    return !policy->policy.group ||
           db_run(db,
                  "UPDATE servers SET last_sequence = ? "
                  "WHERE device IN (SELECT member FROM members WHERE audience = ?)",
                  values);
}
