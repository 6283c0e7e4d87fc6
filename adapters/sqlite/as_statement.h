/* The SQL for one use of one key. It is made only of constants; every value is a parameter. */
#ifndef ADAPTERS_SQLITE_AS_STATEMENT_H
#define ADAPTERS_SQLITE_AS_STATEMENT_H

#include "as_tables.h"

typedef enum { SQL_SELECT, SQL_COUNT, SQL_INSERT, SQL_UPDATE, SQL_DELETE } sql_verb;

enum { MAX_PARAMETERS = 2 * MAX_COLUMNS };

typedef struct sql_statement {
    struct sql_statement *next; /* for the same key */
    sql_verb verb;
    store_fields fields;
    const sql_column *parameters[MAX_PARAMETERS];
    size_t parameter_count;
    size_t value_count; /* the first parameters are values to write, and the rest are to match */
    char text[512];
} sql_statement;

/* `fields` are those of an update. Free the result. */
sql_statement *sql_statement_new(const sql_key *key, sql_verb verb, store_fields fields);

#endif
