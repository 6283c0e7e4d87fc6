#include "as_statement.h"

#include "adapters/host/pen.h"

static bool is_written(const sql_statement *statement, const sql_column *column)
{
    if (statement->verb == SQL_INSERT)
        return column->kind != COLUMN_CHOSEN;
    return statement->fields >> column->offset / 8 & 1;
}

static void put_columns(pen *out, const sql_table *table, sql_statement *statement)
{
    const char *separator = "";
    for (const sql_column *column = table->columns; column->name; column++) {
        if (statement->verb != SQL_SELECT && !is_written(statement, column))
            continue;
        pen_text(out, separator);
        pen_text(out, column->name);
        pen_text(out, statement->verb == SQL_UPDATE ? " = ?" : "");
        separator = ", ";
        if (statement->verb != SQL_SELECT)
            statement->parameters[statement->value_count++] = column;
    }
    statement->parameter_count = statement->value_count;
}

static void put_condition(pen *out, const sql_key *key, sql_statement *statement)
{
    const char *rest = key->where;
    pen_text(out, " WHERE ");
    for (const char *colon; (colon = strchr(rest, ':'));) {
        ace_bytes name = {(const uint8_t *)colon + 1, (uint32_t)strcspn(colon + 1, " ,")};
        pen_bytes(out, (ace_bytes){(const uint8_t *)rest, (uint32_t)(colon - rest)});
        pen_text(out, "?");
        for (const sql_column *column = key->table->columns; column->name; column++)
            if (same_bytes(name, text_bytes(column->name)))
                statement->parameters[statement->parameter_count++] = column;
        rest = colon + 1 + name.size;
    }
    pen_text(out, rest);
}

static void put_insertion(pen *out, const sql_table *table, sql_statement *statement)
{
    pen_text(out, " (");
    put_columns(out, table, statement);
    for (size_t i = 0; i < statement->value_count; i++)
        pen_text(out, i == 0 ? ") VALUES (?" : ", ?");
    pen_text(out, ")");
}

sql_statement *sql_statement_new(const sql_key *key, sql_verb verb, store_fields fields)
{
    static const char *const BEFORE_TABLE[] = {" FROM ", "SELECT count(*) FROM ", "INSERT INTO ",
                                               "UPDATE ", "DELETE FROM "};
    sql_statement *statement = allocate(1, sizeof *statement);
    *statement = (sql_statement){.verb = verb, .fields = fields};
    pen out = PEN_ON(statement->text);
    if (verb == SQL_SELECT) {
        pen_text(&out, "SELECT ");
        put_columns(&out, key->table, statement);
    }
    pen_text(&out, BEFORE_TABLE[verb]);
    pen_text(&out, key->table->name);
    if (verb == SQL_INSERT) {
        put_insertion(&out, key->table, statement);
        return statement;
    }
    if (verb == SQL_UPDATE) {
        pen_text(&out, " SET ");
        put_columns(&out, key->table, statement);
    }
    if (key->where)
        put_condition(&out, key, statement);
    if (verb == SQL_SELECT && key->order) {
        pen_text(&out, " ORDER BY ");
        pen_text(&out, key->order);
    }
    return statement;
}
