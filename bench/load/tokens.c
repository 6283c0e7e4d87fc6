/* Token requests, from the AS's clients in random order. */
#include <sqlite3.h>
#include <stdlib.h>

#include "adapters/sqlite/database.h"
#include "bench/load/load.h"
#include "wire/token_endpoint.h"

/* More than a run gets through, and few enough to derive in a second or two. */
enum { MOST_CLIENTS = 200000 };

static void derive_client(sqlite3_stmt *row, ace_oscore *context)
{
    ace_keying keying = {.alg = ACE_AES_CCM_16_64_128,
                         .master_secret.bytes = db_bytes(row, 0),
                         .master_salt = db_bytes(row, 1),
                         .sender_id = db_bytes(row, 2),
                         .recipient_id = db_bytes(row, 3)};
    require(ace_oscore_derive(context, keying) == ACE_OK, "a client's context is derived");
    context->sequence = (uint64_t)sqlite3_column_int64(row, 4) + 1;
}

/* Those that bench/servers.py registered. */
static size_t read_clients(const char *path, ace_oscore *contexts)
{
    sqlite3 *db = NULL;
    sqlite3_stmt *row = NULL;
    require(sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK &&
                sqlite3_prepare_v2(db,
                                   "SELECT secret, salt, device_id, as_id, window_top FROM devices "
                                   "WHERE name LIKE 'load%' ORDER BY random()",
                                   -1, &row, NULL) == SQLITE_OK,
            "the AS's database can be read");
    size_t count = 0;
    while (count < MOST_CLIENTS && sqlite3_step(row) == SQLITE_ROW)
        derive_client(row, contexts + count++);
    sqlite3_finalize(row);
    sqlite3_close(db);
    return count;
}

static bool grants_token(ace_message response)
{
    ace_token_response grant = ace_token_response_decode(response.payload);
    return response.code == ACE_CREATED && grant.valid && grant.access_token.bytes.size > 0 &&
           grant.cnf.kind == ACE_MAP;
}

void load_tokens(const load_plan *plan)
{
    draft payload = {0}, options;
    put_map(&payload, 2);
    put_uint(&payload, ACE_TOKEN_REQUEST_AUDIENCE);
    put_text(&payload, text_bytes(AUDIENCE));
    put_uint(&payload, ACE_TOKEN_REQUEST_SCOPE);
    put_text(&payload, text_bytes("temperature_g"));
    workload asking = {.request = request_for(ACE_POST, "/token", drafted(&payload), &options),
                       .contexts = allocate(MOST_CLIENTS, sizeof(ace_oscore)),
                       .is_right = grants_token};
    asking.context_count = read_clients(plan->argument, asking.contexts);
    require(asking.context_count >= IN_FLIGHT, "there is a client for each request in flight");
    keep_in_flight(plan, &asking);
    free(asking.contexts);
}
