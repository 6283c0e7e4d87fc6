/* Rows of CSV (RFC 4180), from text that text_load gave. Cells are trimmed, and may hold line
 * breaks. Rows that are empty or start with #, quoted or not, are skipped. */
#ifndef SERVICES_ADMIN_AS_CSV_H
#define SERVICES_ADMIN_AS_CSV_H

#include <stddef.h>

#include "adapters/host/problem.h"

enum { CSV_MAX_CELLS = 64 };

typedef struct {
    char *at;
    char separator;
    unsigned next_line;
    /* The latest row, without the empty cells at its end. */
    unsigned line;
    char *cells[CSV_MAX_CELLS];
    size_t count;
} csv_reader;

/* The separator is the comma, semicolon or tab that the row of headings uses, or the one that a
 * spreadsheet's "sep=" line names. The reader overwrites `text`. */
csv_reader csv_start(char *text);

/* At the end, `count` is 0. After a failure, `line` says where. */
bool csv_next(csv_reader *csv, problem *why);

#endif
