/* Opening, transactions and settings. */
#include "as_store.h"

#include <stdlib.h>

#include "as_rows.h"

static settings_row with_key_pair(const key_pair *pair)
{
    return (settings_row){.public_key = public_key_bytes(&pair->public),
                          .private_key = BYTES_OF(pair->secret)};
}

bool as_store_create(const char *path, ace_bytes uri, ace_bytes issuer, const key_pair *pair,
                     problem *why)
{
    settings_row settings = pair ? with_key_pair(pair) : (settings_row){0};
    settings.uri = uri;
    settings.issuer = issuer;
    return store_create(path, &settings, why);
}

as_store *as_store_open(const char *path, int patience_ms, problem *why)
{
    row_store *rows = store_open(path, patience_ms, why);
    if (!rows)
        return NULL;
    as_store *store = allocate(1, sizeof *store);
    *store = (as_store){.rows = rows, .path = path, .why = why};
    return store;
}

void as_store_close(as_store *store)
{
    store_close(store->rows);
    forget_memo(store);
    free(store);
}

bool as_store_begin(as_store *store)
{
    return store_begin(store->rows);
}

bool as_store_commit(as_store *store)
{
    return store_commit(store->rows);
}

void as_store_abandon(as_store *store)
{
    store_abandon(store->rows);
}

void as_store_open_group(as_store *store)
{
    store->is_in_group = true;
    store_open_group(store->rows);
}

bool as_store_end_group(as_store *store)
{
    store->is_in_group = false;
    forget_memo(store);
    return store_end_group(store->rows);
}

bool as_store_settings(as_store *store, as_settings *settings)
{
    settings_row row = read_settings(store->rows);
    copy_text(store->rows, "uri", row.uri, BUFFER_OF(settings->uri));
    copy_text(store->rows, "issuer", row.issuer, BUFFER_OF(settings->issuer));
    return store_ok(store->rows);
}

bool as_store_set_uri(as_store *store, ace_bytes uri)
{
    return write_settings(store->rows, FIELD(settings_row, uri), (settings_row){.uri = uri});
}

bool as_store_key_pair(as_store *store, key_pair *pair)
{
    row_store *rows = store->rows;
    settings_row row = read_settings(rows);
    *pair = (key_pair){.has_secret = row.public_key.size > 0};
    if (!pair->has_secret)
        return store_ok(rows);
    pair->public = copy_public_key(rows, "public_key", row.public_key);
    copy_field(rows, "private_key", row.private_key, KEY_PART_SIZE, BUFFER_OF(pair->secret));
    return store_ok(rows) && (key_pair_matches(pair) || store_damaged(rows, "private_key"));
}

bool as_store_set_key_pair(as_store *store, const key_pair *pair)
{
    return write_settings(store->rows,
                          FIELD(settings_row, public_key) | FIELD(settings_row, private_key),
                          with_key_pair(pair));
}
