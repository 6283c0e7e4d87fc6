/* The columns of `as import`. A row stands for one `as add-*` or `as grant`. */
#ifndef CLI_AS_SHEET_H
#define CLI_AS_SHEET_H

#include "admin.h"
#include "services/admin/as_csv.h"

typedef struct {
    const char *names[CSV_MAX_CELLS]; /* NULL for a column with no heading */
} sheet_header;

typedef struct {
    arguments args;
    given_keys keys;
    argument items[2 * CSV_MAX_CELLS];
} sheet_row;

/* Reads up to the row of headings, past any title. */
bool sheet_read_header(csv_reader *csv, sheet_header *header, problem *why);

/* The result points into the reader's cells. */
bool sheet_read_row(const sheet_header *header, const csv_reader *csv, sheet_row *row,
                    problem *why);

#endif
