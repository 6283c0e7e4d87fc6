/* The CSV reader of `acecore as import`. Its rows, quoted anew, must read the same. */
#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "services/admin/as_csv.h"

static ace_bytes quoted(const char *cell)
{
    ace_buffer out = room(2 * (uint32_t)strlen(cell));
    uint32_t size = 0;
    for (; *cell; cell++) {
        if (*cell == '"')
            out.data[size++] = '"';
        out.data[size++] = (uint8_t)*cell;
    }
    return CAT(text("\""), written(out, size), text("\";"));
}

static void check_row(const csv_reader *row)
{
    EXPECT("csv", row->count <= CSV_MAX_CELLS && row->cells[row->count - 1][0] != '\0');
    ace_bytes saved = text("sep=;\n");
    for (size_t i = 0; i < row->count; i++)
        saved = join(saved, quoted(row->cells[i]));
    csv_reader again = csv_start(string_of(saved));
    problem why = {""};
    EXPECT("csv", csv_next(&again, &why) && again.count == row->count);
    for (size_t i = 0; i < row->count; i++) {
        /* Where tabs separate, a quoted cell may start with one. */
        EXPECT("csv", row->cells[i][0] == '\t' || strcmp(again.cells[i], row->cells[i]) == 0);
    }
}

HARNESS(csv)
{
    uint32_t lines = 1;
    for (uint32_t i = 0; i < input.size; i++)
        lines += input.data[i] == '\n';
    csv_reader reader = csv_start(string_of(input));
    problem why = {""};
    for (unsigned last = 0; csv_next(&reader, &why); last = reader.line) {
        if (reader.count == 0)
            return;
        EXPECT("csv", last < reader.line && reader.line <= lines);
        check_row(&reader);
    }
    EXPECT("explanation", why.text[0] != '\0' && reader.line > 0 && reader.line <= lines);
}
