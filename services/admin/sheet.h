/* The columns of `as import`. A row stands for one `as add-*` or `as grant`. */
#ifndef SERVICES_ADMIN_SHEET_H
#define SERVICES_ADMIN_SHEET_H

#include "as_csv.h"
#include "registration.h"

typedef enum { ROW_UNKNOWN, ROW_CLIENT = 1, ROW_SERVER = 2, ROW_GROUP = 4, ROW_GRANT = 8 } row_type;

typedef struct {
    const char *names[CSV_MAX_CELLS]; /* NULL for a column with no heading */
} sheet_header;

typedef struct {
    row_type type;
    registration asked;
    /* What its lists point to. */
    const char *words[2 * CSV_MAX_CELLS];
    size_t word_count;
} sheet_row;

/* Reads up to the row of headings, past any title. */
bool sheet_read_header(csv_reader *csv, sheet_header *header, problem *why);

/* The result points into the reader's cells. */
bool sheet_read_row(const sheet_header *header, const csv_reader *csv, sheet_row *row,
                    problem *why);

#endif
