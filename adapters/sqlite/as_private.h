/* What the files of the AS's store share. */
#ifndef ADAPTERS_SQLITE_AS_PRIVATE_H
#define ADAPTERS_SQLITE_AS_PRIVATE_H

#include "as_store.h"
#include "database.h"

/* A `usable_until` that is not known yet. */
#define OPEN_END "9223372036854775807"

struct as_store {
    database db;
};

extern const db_format AS_FORMAT;

/* Gives SQL the function token_hash(token). */
bool define_token_hash(database *db);

/* Takes what can no longer be used off the revocation list. */
bool unlist_expired(database *db, int64_t now);

/* The number that a query finds, or 0. */
int64_t find_number(database *db, const char *sql, db_values values);

/* A value that is too short or too long marks the database as damaged. */
uint32_t copy_column(database *db, sqlite3_stmt *row, int column, uint32_t least, ace_buffer out);
ace_bytes copy_text(database *db, sqlite3_stmt *row, int column, ace_buffer out);

#endif
