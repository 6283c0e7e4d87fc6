/* One update either adds or removes. */
#include "as_trl.h"

#include "as_rows.h"

static int64_t next_serial(row_store *rows)
{
    int64_t serial = one_more(rows, "trl_serial", read_settings(rows).trl_serial);
    write_settings(rows, FIELD(settings_row, trl_serial), (settings_row){.trl_serial = serial});
    return serial;
}

static void append_index(row_store *rows, int64_t device, int64_t serial)
{
    index_row row = {.device = device}, oldest = {0};
    int64_t count = 0, end = 0;
    FOR_EACH_ROW (rows, INDEXES_OF_DEVICE, &row) {
        oldest = count++ == 0 ? row : oldest;
        end = one_more(rows, "trl_series", row.position);
    }
    store_insert(rows, INDEXES, &(index_row){device, end, serial});
    if (count < AS_MAX_UPDATES)
        return;
    store_delete(rows, INDEX_BY_POSITION, &oldest);
    store_delete(rows, UPDATES_OF_CHANGE, &(update_row){.device = device, .serial = oldest.serial});
}

/* Gives the update with this serial its index at each device that it concerns (section 6.2). */
static void index_update(row_store *rows, int64_t serial)
{
    update_row row = {.serial = serial};
    while (store_find(rows, UPDATES_AFTER_DEVICE, &row))
        append_index(rows, row.device, serial);
}

/* One change of the list. Tokens mostly come in runs, so it remembers the last one's parties. */
typedef struct {
    row_store *rows;
    int64_t serial;
    bool adds;
    ace_parties parties;
    bool has_client, has_server; /* an entry outlives either */
    bool has_members;
    bool is_unheard; /* a server has no way to learn of it */
} list_change;

static bool is_unheard(row_store *rows, int64_t audience)
{
    server_row server = read_server(rows, audience);
    if (!server.rfc9770_form && !server.by_reference)
        return true;
    member_row row = {.audience = audience};
    FOR_EACH_ROW (rows, MEMBERS_OF_GROUP, &row)
        if (!read_server(rows, row.member).rfc9770_form)
            return true;
    return false;
}

static void look_up_parties(list_change *change, ace_parties parties)
{
    row_store *rows = change->rows;
    if (parties.client != change->parties.client)
        change->has_client = has_device(rows, parties.client);
    if (parties.server != change->parties.server) {
        member_row members = {.audience = parties.server};
        change->has_server = has_device(rows, parties.server);
        change->has_members = store_find(rows, MEMBERS_OF_GROUP, &members);
        change->is_unheard = change->adds && change->has_server && is_unheard(rows, parties.server);
    }
    change->parties = parties;
}

static void tell(const list_change *change, int64_t device, bool is_member, const entry_row *entry)
{
    if (ace_as_sees_hash(device, PARTIES_OF(*entry), is_member))
        store_insert(change->rows, UPDATES,
                     &(update_row){device, change->serial, change->adds, entry->hash});
}

static void tell_all(list_change *change, const entry_row *entry)
{
    look_up_parties(change, PARTIES_OF(*entry));
    if (change->has_client)
        tell(change, entry->client, false, entry);
    if (change->has_server)
        tell(change, entry->server, false, entry);
    if (!change->has_members)
        return;
    member_row row = {.audience = entry->server};
    FOR_EACH_ROW (change->rows, MEMBERS_OF_GROUP, &row)
        tell(change, row.member, true, entry);
}

void list_for_new_member(row_store *rows, int64_t group, int64_t member)
{
    list_change change = {.rows = rows, .serial = next_serial(rows), .adds = true};
    entry_row entry = {.server = group};
    FOR_EACH_ROW (rows, ENTRIES_OF_SERVER, &entry)
        tell(&change, member, true, &entry);
    index_update(rows, change.serial);
}

void unlist_expired(row_store *rows, int64_t now)
{
    list_change change = {.rows = rows};
    entry_row entry = {.usable_until = now};
    FOR_EACH_ROW (rows, ENTRIES_UP_TO_END, &entry) {
        if (ace_as_may_be_in_use(LIFE_OF(entry, true), now))
            continue;
        if (change.serial == 0)
            change.serial = next_serial(rows);
        tell_all(&change, &entry);
        store_delete(rows, ENTRY_BY_NUMBER, &entry);
    }
    if (change.serial != 0)
        index_update(rows, change.serial);
}

static void list_token(const list_change *change, const token_row *token)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    entry_row entry = {token->number,  token->client,       token->server, change->serial,
                       token->expires, token->usable_until, BYTES_OF(hash)};
    if (!hash_token(change->rows, token, hash))
        return;
    store_update(change->rows, TOKEN_BY_NUMBER, token, FIELD(token_row, revoked_in),
                 &(token_row){.revoked_in = change->serial});
    store_insert(change->rows, ENTRIES, &entry);
}

static bool carry_out(row_store *rows, ace_revocation_order order, int64_t now, as_revoked *out)
{
    list_change change = {.rows = rows, .serial = next_serial(rows), .adds = true};
    *out = (as_revoked){.serial = change.serial};
    token_row row = {.client = order.parties.client, .server = order.parties.server};
    store_key candidates = row.client ? TOKENS_OF_CLIENT : row.server ? TOKENS_OF_SERVER : TOKENS;
    FOR_EACH_ROW (rows, candidates, &row) {
        if (!ace_as_revokes(order, LIFE_OF(row, row.revoked_in), row.material_id, now))
            continue;
        list_token(&change, &row);
        out->count++;
    }
    /* In a pass of its own, since the updates are written in random order and need the whole cache. */
    entry_row entry = {.serial = change.serial};
    FOR_EACH_ROW (rows, ENTRIES_OF_CHANGE, &entry) {
        tell_all(&change, &entry);
        out->unheard += change.is_unheard;
    }
    index_update(rows, change.serial);
    return store_ok(rows);
}

bool as_store_revoke(as_store *store, as_parties parties, int64_t now, as_revoked *out)
{
    return carry_out(store->rows, (ace_revocation_order){.parties = PARTIES_OF(parties)}, now, out);
}

static bool find_by_hash(row_store *rows, ace_bytes wanted, token_row *row)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    FOR_EACH_ROW (rows, TOKENS, row)
        if (hash_token(rows, row, hash) && same_bytes(wanted, BYTES_OF(hash)))
            return true;
    return false;
}

bool as_store_revoke_token(as_store *store, int64_t number, ace_bytes hash, int64_t now,
                           as_revoked *out)
{
    row_store *rows = store->rows;
    token_row row = {.number = number};
    if (!(hash.size > 0 ? find_by_hash(rows, hash, &row) : store_find(rows, TOKEN_BY_NUMBER, &row)))
        return REFUSE(store, "%s", "there is no such token; see `as list tokens`");
    if (row.client == 0 || row.server == 0) /* which would stand for any */
        return store_damaged(rows, "tokens");
    return carry_out(rows, (ace_revocation_order){PARTIES_OF(row), true, row.material_id}, now,
                     out);
}
