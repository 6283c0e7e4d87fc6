/* Granting, and the policy for a token request. */
#include "as_audiences.h"
#include "as_groups.h"
#include "as_rows.h"
#include "as_store.h"

static int64_t find_party(row_store *rows, ace_bytes name, bool is_client)
{
    device_row row = {.name = name};
    bool found = store_find(rows, DEVICE_BY_NAME, &row) && (row.is_client != 0) == is_client;
    return found ? row.number : 0;
}

bool as_store_find_parties(as_store *store, ace_bytes client, ace_bytes audience, as_parties *out)
{
    *out = (as_parties){find_party(store->rows, client, true),
                        find_party(store->rows, audience, false), audience};
    if (!out->client)
        return REFUSE(store, "no client is named \"%.*s\"", PRINTED(client));
    return out->server || REFUSE(store, "no resource server is named \"%.*s\"", PRINTED(audience));
}

bool as_store_grant(as_store *store, as_parties parties, ace_bytes scope)
{
    row_store *rows = store->rows;
    if (store_count(rows, SCOPE_BY_NAME, &(scope_row){parties.server, scope}) == 0)
        return REFUSE(store, "\"%.*s\" has no scope \"%.*s\"", PRINTED(parties.audience),
                      PRINTED(scope));
    grant_row row = {parties.client, parties.server, scope};
    return suits_group(store, parties) &&
           (store_count(rows, GRANT_BY_SCOPE, &row) > 0 || store_insert(rows, GRANTS, &row));
}

bool as_store_permit(as_store *store, as_parties parties, ace_permission permission)
{
    row_store *rows = store->rows;
    permission_row row = {parties.client, parties.server, permission.method, true, permission.path};
    if (!suits_group(store, parties))
        return false;
    if (store_count(rows, PERMISSION_BY_PATH, &row) == 0)
        store_insert(rows, PERMISSIONS, &row);
    if (store_count(rows, PERMISSIONS_BETWEEN, &row) > ACE_MAX_SCOPES)
        return REFUSE(store, "a client has at most %u pairs of method and path at \"%.*s\"",
                      ACE_MAX_SCOPES, PRINTED(parties.audience));
    return store_ok(rows);
}

static int64_t default_audience(row_store *rows, int64_t client)
{
    int64_t server = 0;
    grant_row grant = {.client = client};
    FOR_EACH_ROW (rows, GRANTS_OF_CLIENT, &grant)
        server = ace_as_default_audience(server, grant.server);
    permission_row permission = {.client = client};
    FOR_EACH_ROW (rows, PERMISSIONS_OF_CLIENT, &permission)
        server = ace_as_default_audience(server, permission.server);
    return server == ACE_SEVERAL_AUDIENCES ? 0 : server;
}

static void load_grants(row_store *rows, ace_parties request, as_policy *out)
{
    grant_row row = {.client = request.client, .server = request.server};
    FOR_EACH_ROW (rows, GRANTS_BETWEEN, &row) {
        uint32_t i = out->policy.scope_count;
        if (i == ACE_MAX_SCOPES || !ace_as_grant_counts(PARTIES_OF(row), request))
            continue;
        out->scopes[i] = copy_text(rows, "scope", row.scope, BUFFER_OF(out->scope_names[i]));
        out->policy.scope_count++;
    }
}

static void load_permissions(row_store *rows, ace_parties request, as_policy *out)
{
    permission_row row = {.client = request.client, .server = request.server};
    FOR_EACH_ROW (rows, PERMISSIONS_BETWEEN, &row) {
        uint32_t i = out->policy.permission_count;
        if (i == ACE_MAX_SCOPES || !ace_as_grant_counts(PARTIES_OF(row), request))
            continue;
        out->permissions[i] = (ace_permission){
            copy_text(rows, "path", row.path, BUFFER_OF(out->paths[i])), (uint32_t)row.method};
        out->policy.plain_paths += row.is_plain != 0;
        out->policy.permission_count++;
    }
}

bool as_store_policy(as_store *store, const as_device *client, ace_bytes audience, as_policy *out)
{
    row_store *rows = store->rows;
    out->policy = (ace_policy){.client_id = text_bytes(client->name),
                               .is_client = client->is_client,
                               .workflow = client->workflow,
                               .scopes = out->scopes,
                               .permissions = out->permissions};
    int64_t number = audience.size > 0 ? 0 : default_audience(rows, client->number);
    if (!load_audience(store, client, audience, number, out))
        return false;
    ace_parties request = {client->number, out->server};
    load_grants(rows, request, out);
    load_permissions(rows, request, out);
    return store_ok(rows);
}

static bool find_voucher(row_store *rows, store_key key, ace_parties request, int64_t now,
                         token_row *row)
{
    FOR_EACH_ROW (rows, key, row)
        if (ace_as_vouches(LIFE_OF(*row, row->revoked_in != 0), request, now))
            return true;
    return false;
}

bool as_store_vouch_for_key(as_store *store, const as_device *client, ace_bytes key_id, int64_t now,
                            as_policy *policy)
{
    token_row row = {.material_id = key_id};
    ace_parties request = {client->number, policy->server};
    if (key_id.size > 0 && find_voucher(store->rows, TOKENS_BY_MATERIAL, request, now, &row)) {
        policy->policy.key_id = key_id;
        policy->policy.key_id_is_psk = row.is_dtls;
    }
    return store_ok(store->rows);
}

bool as_store_vouch_for_series(as_store *store, const as_device *client, ace_bytes series_id,
                               int64_t now, as_policy *policy)
{
    token_row row = {.series_id = series_id};
    ace_parties request = {client->number, policy->server};
    if (series_id.size > 0 && find_voucher(store->rows, TOKENS_BY_SERIES, request, now, &row))
        policy->policy.series_id = series_id;
    return store_ok(store->rows);
}
