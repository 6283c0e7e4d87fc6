#include "as_audiences.h"

#include <acecore/as_numbers.h>
#include <string.h>

#include "as_groups.h"
#include "as_rows.h"

enum { REMEMBERED_AUDIENCES = 16 };

typedef struct {
    int64_t number;
    char name[AS_MAX_NAME + 1];
    char uri[AS_MAX_URI + 1];
    uint32_t name_size, uri_size;
    ace_registration profiles;
    bool workflow;
    as_token_settings tokens;
    bool has_bad_derivation_key;
    public_key key; /* empty if there is none, or it is damaged */
    int64_t last_sequence;
} audience_record;

typedef struct {
    as_settings settings;
    audience_record records[REMEMBERED_AUDIENCES];
    uint32_t count;
} audience_memo;

static void read_token_settings(row_store *rows, const server_row *row, audience_record *out)
{
    as_token_settings *tokens = &out->tokens;
    ace_bytes derivation = row->derivation_key;
    *tokens = (as_token_settings){.token_alg = (int32_t)row->token_alg,
                                  .oscore_alg = (int32_t)row->oscore_alg,
                                  .lifetime = (uint32_t)row->lifetime,
                                  .no_salt = row->no_salt,
                                  .rfc9770_form = row->rfc9770_form,
                                  .use_exi = row->use_exi,
                                  .by_reference = row->by_reference,
                                  .derives_keys = derivation.size == AS_DERIVATION_KEY_SIZE,
                                  .peer = read_peer(rows, row)};
    if (tokens->derives_keys)
        memcpy(tokens->derivation_key, derivation.data, derivation.size);
    out->has_bad_derivation_key = derivation.size > 0 && !tokens->derives_keys;
    tokens->token_key_size =
        copy_field(rows, "token_key", row->token_key, 1, BUFFER_OF(tokens->token_key));
}

/* A server orders a key's tokens by their numbers, whatever their audience. So a group's next
 * number is above those of all its members, and spend_sequence moves theirs up to it. */
static int64_t last_of_members(row_store *rows, int64_t group)
{
    int64_t last = 0;
    member_row row = {.audience = group};
    FOR_EACH_ROW (rows, MEMBERS_OF_GROUP, &row)
        last = higher(last, read_server(rows, row.member).last_sequence);
    return last;
}

/* False if there is none, too. */
static bool read_record(row_store *rows, ace_bytes name, int64_t number, audience_record *out)
{
    device_row device = {.number = number, .name = name};
    if (!store_find(rows, name.size > 0 ? DEVICE_BY_NAME : DEVICE_BY_NUMBER, &device))
        return false;
    server_row server = {.device = device.number};
    if (device.is_client || !store_find(rows, SERVER_BY_DEVICE, &server))
        return false;
    out->number = device.number;
    out->name_size = copy_text(rows, "name", device.name, BUFFER_OF(out->name)).size;
    out->uri_size = copy_text(rows, "uri", server.uri, BUFFER_OF(out->uri)).size;
    out->profiles = as_with_profiles((uint32_t)device.profiles);
    out->workflow = device.workflow;
    out->key = public_key_from_bytes(device.public_key);
    read_token_settings(rows, &server, out);
    out->last_sequence = higher(server.last_sequence, last_of_members(rows, device.number));
    return store_ok(rows);
}

/* Only a group of transactions keeps the lock, so only there does the memo stay true. */
static audience_memo *current_memo(as_store *store)
{
    if (store->is_in_group && store->memo.data)
        return (audience_memo *)store->memo.data;
    forget_memo(store);
    audience_memo *memo = allocate(1, sizeof *memo);
    store->memo = BUFFER_OF(*memo);
    if (as_store_settings(store, &memo->settings))
        return memo;
    forget_memo(store);
    return NULL;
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
static const audience_record *find_record(row_store *rows, audience_memo *memo, ace_bytes name,
                                          int64_t number)
{
    audience_record *record = recall(memo, name, number);
    if (record)
        return record;
    record = &memo->records[memo->count];
    if (!read_record(rows, name, number, record))
        return NULL;
    if (record->tokens.token_alg != ACE_ES256 && memo->count + 1 < REMEMBERED_AUDIENCES)
        memo->count++;
    return record;
}

static void add_server(const audience_record *server, as_policy *out)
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
    policy->wide_sequence = ace_as_next_token_number(server->last_sequence);
}

/* A damaged key fails only the requests that may need it. */
static void add_dtls_keys(row_store *rows, ace_shared_profiles shared,
                          const audience_record *server, as_policy *out)
{
    ace_policy *policy = &out->policy;
    if (shared.rpk && !policy->group) {
        if (server->key.size == 0)
            store_damaged(rows, "public_key");
        out->rs_key = server->key;
        policy->rs_key = public_key_as_pop(&out->rs_key);
    }
    if (!shared.no_psk && server->has_bad_derivation_key)
        store_damaged(rows, "derivation_key");
    if (!shared.no_psk && server->tokens.derives_keys) {
        memcpy(out->derivation_key, server->tokens.derivation_key, sizeof out->derivation_key);
        policy->derivation.bytes = BYTES_OF(out->derivation_key);
    }
}

bool load_audience(as_store *store, const as_device *client, ace_bytes name, int64_t number,
                   as_policy *out)
{
    row_store *rows = store->rows;
    out->server = 0;
    audience_memo *memo = current_memo(store);
    if (!memo)
        return false;
    out->settings = memo->settings;
    out->policy.issuer = text_bytes(out->settings.issuer);
    const audience_record *server = find_record(rows, memo, name, number);
    ace_shared_profiles shared = ace_as_share_profiles(
        as_with_profiles(client->profiles), server ? server->profiles : (ace_registration){0});
    out->policy.no_oscore = shared.no_oscore;
    out->policy.dtls = shared.dtls;
    out->policy.no_psk = shared.no_psk;
    if (!server)
        return store_ok(rows);
    add_server(server, out);
    if (out->policy.wide_sequence == 0)
        return REFUSE(store, "\"%s\" has no sequence numbers left", out->audience);
    load_group_policy(rows, out);
    add_dtls_keys(rows, shared, server, out);
    return store_ok(rows);
}

static void set_last_sequence(as_store *store, int64_t server, int64_t last)
{
    write_server(store->rows, FIELD(server_row, last_sequence),
                 (server_row){.device = server, .last_sequence = last});
    audience_memo *memo = (audience_memo *)store->memo.data;
    audience_record *kept = memo ? recall(memo, text_bytes(NULL), server) : NULL;
    if (kept)
        kept->last_sequence = last;
}

void spend_sequence(as_store *store, const as_policy *policy)
{
    int64_t last = (int64_t)policy->policy.wide_sequence;
    set_last_sequence(store, policy->server, last);
    if (!policy->policy.group)
        return;
    member_row row = {.audience = policy->server};
    FOR_EACH_ROW (store->rows, MEMBERS_OF_GROUP, &row)
        set_last_sequence(store, row.member, last);
}
