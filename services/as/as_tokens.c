#include "as_tokens.h"

#include "as_audiences.h"
#include "as_rows.h"

enum { RETENTION_S = 3600, PURGED_AT_ONCE = 2000 };

static void close_open_ends(row_store *rows, int64_t server, int64_t later_expires)
{
    token_row token = {.server = server, .usable_until = ACE_OPEN_END};
    FOR_EACH_ROW (rows, TOKENS_BY_END, &token) {
        token.usable_until = ace_as_close_end(LIFE_OF(token, token.revoked_in), later_expires);
        store_update(rows, TOKEN_BY_NUMBER, &token, FIELD(token_row, usable_until), &token);
    }
    entry_row entry = {.server = server, .usable_until = ACE_OPEN_END};
    FOR_EACH_ROW (rows, ENTRIES_BY_END, &entry) {
        entry.usable_until = ace_as_close_end(LIFE_OF(entry, true), later_expires);
        store_update(rows, ENTRY_BY_NUMBER, &entry, FIELD(entry_row, usable_until), &entry);
    }
}

bool as_store_add_token(as_store *store, const as_device *client, const as_policy *policy,
                        const ace_issued *issued)
{
    bool use_exi = policy->policy.use_exi;
    token_row row = {.client = client->number,
                     .server = policy->server,
                     .sequence = (int64_t)policy->policy.wide_sequence,
                     .is_dtls = issued->dtls,
                     .expires = issued->expires,
                     .usable_until = ace_as_usable_until(use_exi, issued->expires),
                     .token = issued->token,
                     .claims = issued->claims,
                     .material_id = issued->key_id,
                     .series_id = issued->series_id,
                     .scope = {issued->scope, issued->aif}};
    if (use_exi)
        close_open_ends(store->rows, policy->server, issued->expires);
    spend_sequence(store, policy);
    return store_insert(store->rows, TOKENS, &row) != 0;
}

bool as_store_find_token(as_store *store, ace_bytes token, const as_device *asker, as_token *out)
{
    row_store *rows = store->rows;
    token_row row = {.token = token};
    *out = (as_token){.record.found = store_find(rows, TOKEN_BY_VALUE, &row)};
    if (!out->record.found)
        return store_ok(rows);
    ace_token_record *record = &out->record;
    out->number = row.number;
    out->is_for_own_group = has_member(rows, row.server, asker->number);
    record->revoked = row.revoked_in != 0;
    record->expires = row.expires;
    record->client_id =
        copy_text(rows, "name", read_device(rows, row.client).name, BUFFER_OF(out->client));
    record->audience =
        copy_text(rows, "name", read_device(rows, row.server).name, BUFFER_OF(out->audience));
    record->claims =
        (ace_bytes){out->claims, copy_field(rows, "claims", row.claims, 1, BUFFER_OF(out->claims))};
    return store_ok(rows);
}

/* True if more may be left. */
static bool delete_some_tokens(row_store *rows, int64_t ended_by)
{
    int count = 0;
    token_row row = {.usable_until = ended_by};
    FOR_EACH_ROW (rows, TOKENS_UP_TO_END, &row) {
        if (ace_as_may_be_in_use(LIFE_OF(row, row.revoked_in), ended_by))
            continue;
        store_delete(rows, TOKEN_BY_NUMBER, &row);
        if (++count == PURGED_AT_ONCE)
            return true;
    }
    return false;
}

bool as_store_purge(as_store *store, int64_t now, bool *has_more)
{
    row_store *rows = store->rows;
    int64_t ended_by = now - RETENTION_S;
    *has_more = false;
    bool is_due = store_find(rows, ENTRIES_UP_TO_END, &(entry_row){.usable_until = now}) ||
                  store_find(rows, TOKENS_UP_TO_END, &(token_row){.usable_until = ended_by});
    if (!is_due || !store_begin(rows))
        return store_ok(rows);
    unlist_expired(rows, now);
    *has_more = delete_some_tokens(rows, ended_by);
    return store_commit(rows);
}
