/* What the files of the AS's store share. */
#ifndef ADAPTERS_SQLITE_AS_PRIVATE_H
#define ADAPTERS_SQLITE_AS_PRIVATE_H

#include "as_audiences.h"
#include "as_store.h"
#include "database.h"

/* A `usable_until` that is not known yet. */
#define OPEN_END "9223372036854775807"

struct as_store {
    database db;
    audience_memo audiences;
};

extern const db_format AS_FORMAT;

/* Gives SQL the function token_hash(token). */
bool define_token_hash(database *db);

/* Enters the newest tokens in the indexes by value, key and series. Call it within a transaction,
 * before each search there. */
bool file_tokens(database *db);

/* Takes what can no longer be used off the revocation list. */
bool unlist_expired(database *db, int64_t now);

/* Gives a server that has joined a group an update with the group's revoked tokens. */
bool list_for_new_member(database *db, int64_t group, int64_t member);

/* Adds to a policy what its audience has as a group, if it is one. */
void load_group_policy(database *db, as_policy *out);

/* False, with the cause, if the server is a group whose tokens this client could never get. */
bool suits_group(database *db, int64_t client, int64_t server);

/* Set the counters of a device or server that has just been added. */
bool start_message_numbers(database *db, as_device *device);
bool start_token_numbers(database *db, int64_t server, const as_token_settings *tokens);

/* Call this before a device is removed. */
bool raise_floors(database *db, int64_t leaving);

/* The number that a query finds, or 0. */
int64_t find_number(database *db, const char *sql, db_values values);

/* A value that is too short or too long marks the database as damaged. */
uint32_t copy_column(database *db, sqlite3_stmt *row, int column, uint32_t least, ace_buffer out);
ace_bytes copy_text(database *db, sqlite3_stmt *row, int column, ace_buffer out);
public_key copy_public_key(database *db, sqlite3_stmt *row, int column);
const as_peer *read_peer(database *db, sqlite3_stmt *row, int column);

#endif
