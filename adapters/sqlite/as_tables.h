/* The store's rows and keys, in SQLite's terms. */
#ifndef ADAPTERS_SQLITE_AS_TABLES_H
#define ADAPTERS_SQLITE_AS_TABLES_H

#include "adapters/host/store.h"

typedef enum {
    COLUMN_NUMBER,
    COLUMN_CHOSEN, /* a number that SQLite chooses */
    COLUMN_TEXT,
    COLUMN_BLOB,
    COLUMN_UNIQUE, /* a blob that is NULL when empty, so that many rows may lack it */
    COLUMN_EITHER
} column_kind;

typedef struct {
    const char *name;
    column_kind kind;
    size_t offset; /* in the row */
} sql_column;

enum { MAX_COLUMNS = 20 };

typedef struct {
    const char *name;
    sql_column columns[MAX_COLUMNS]; /* up to the first with no name */
} sql_table;

typedef struct {
    const sql_table *table;
    const char *where; /* :name stands for that field of the row to match */
    const char *order;
    bool needs_filing; /* its index has only the tokens that are filed */
} sql_key;

extern const sql_key SQL_KEYS[STORE_KEYS];

#endif
