#include "as_listing.h"

#include "as_followers.h"
#include "as_private.h"

#define PROFILES                                                                                   \
    "rtrim(iif(profiles & 1, 'oscore ', '') || iif(profiles & 2, 'dtls-psk ', '') ||"              \
    "  iif(profiles & 4, 'dtls-rpk', '')) AS profiles"
#define WORKFLOW "iif(workflow, 'on', 'off') AS workflow"
#define SCOPES "(SELECT group_concat(name, ' ') FROM scopes WHERE server = device) AS scopes"
#define LIST                                                                                       \
    "CASE WHEN heard_at IS NULL THEN iif(rfc9770_form, 'never', 'off')"                            \
    "  WHEN heard_at <= ?1 THEN 'silent'"                                                          \
    "  WHEN held <= (SELECT max(position) FROM trl_series s WHERE s.device = number) THEN "        \
    "'behind'"                                                                                     \
    "  ELSE 'current' END AS list,"                                                                \
    "strftime('%Y-%m-%dT%H:%M:%SZ', heard_at, 'unixepoch') AS list_heard"
#define PARTIES " JOIN devices c ON c.number = client JOIN devices s ON s.number = server "

static const char *const QUERIES[AS_LISTINGS] = {
    [AS_CLIENTS] =
        "SELECT name, " PROFILES ", " WORKFLOW " FROM devices WHERE is_client ORDER BY name",
    [AS_SERVERS] =
        "SELECT name AS audience, " PROFILES ", lifetime,"
        "  iif(by_reference, 'reference', iif(rfc9770_form, 'rfc9770', 'cwt')) AS tokens,"
        "  iif(use_exi, 'none', 'system') AS clock,"
        "  iif(next_token_key = x'', 'none', 'waiting') AS rollover," WORKFLOW ", uri, " SCOPES
        "," LIST ", peer FROM servers JOIN devices ON number = device "
        "LEFT JOIN trl_followers USING (device) "
        "WHERE device NOT IN (SELECT server FROM server_groups) ORDER BY 1",
    [AS_GROUPS] = "SELECT name AS audience, iif(is_p256, 'P-256', 'Ed25519') AS curve, lifetime,"
                  "  CASE anchor WHEN 0 THEN 'none' WHEN 1 THEN 'key' ELSE 'certificate' END AS "
                  "anchor," SCOPES
                  ", (SELECT group_concat(name, ' ') FROM members JOIN devices ON number = member"
                  "    WHERE members.audience = device) AS members "
                  "FROM server_groups JOIN servers ON device = server JOIN devices ON number = "
                  "device ORDER BY 1",
    [AS_GRANTS] =
        "SELECT c.name AS client, s.name AS audience, scope FROM grants" PARTIES "UNION ALL "
        "SELECT c.name, s.name, CASE method WHEN 1 THEN 'GET' WHEN 2 THEN 'POST' WHEN 3 THEN 'PUT'"
        "  WHEN 4 THEN 'DELETE' WHEN 5 THEN 'FETCH' WHEN 6 THEN 'PATCH' ELSE 'iPATCH' END"
        "  || ' ' || path FROM permissions" PARTIES "ORDER BY 1, 2, 3",
    [AS_TOKENS] = "SELECT t.number AS number, c.name AS client, s.name AS audience,"
                  "  iif(revoked_in, 'revoked', iif(expires > ?1, 'live', 'overdue')) AS state,"
                  "  strftime('%Y-%m-%dT%H:%M:%SZ', expires, 'unixepoch') AS expires,"
                  "  iif(typeof(scope) = 'blob', 'aif:' || lower(hex(scope)), scope) AS scope,"
                  "  lower(hex(token_hash(token))) AS hash "
                  "FROM tokens t" PARTIES "WHERE usable_until > ?1 ORDER BY 1",
};

bool as_store_list(as_store *store, as_listing which, int64_t now, as_row_reader *take, void *state)
{
    database *db = &store->db;
    db_values time = DB_WITH(DB_INT(which == AS_SERVERS ? now - AS_SILENT_AFTER_S : now));
    sqlite3_stmt *row = db_query(db, QUERIES[which],
                                 which == AS_TOKENS || which == AS_SERVERS ? time : DB_NO_VALUES);
    for (; row; row = db_next(db, row)) {
        as_cell cells[AS_MAX_CELLS];
        int count = sqlite3_column_count(row);
        for (int i = 0; i < count; i++) {
            cells[i].name = sqlite3_column_name(row, i);
            cells[i].is_number = sqlite3_column_type(row, i) == SQLITE_INTEGER;
            cells[i].text = db_bytes(row, i);
        }
        take(state, cells, (size_t)count);
    }
    return !db->failed;
}
