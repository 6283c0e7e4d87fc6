#include "traffic.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

static void print_row(FILE *out, const traffic_row *row)
{
    udp_traffic as = row->with_as, rs = row->with_rs;
    fprintf(out, "%-26s%7" PRIu64 "%9" PRIu64 "%7" PRIu64 "%9" PRIu64 "%7" PRIu64 "%11" PRIu64 "\n",
            row->label, as.sent, as.received, rs.sent, rs.received,
            as.sent + as.received + rs.sent + rs.received, as.datagrams + rs.datagrams);
}

static int by_label(const void *a, const void *b)
{
    return strcmp(((const traffic_row *)a)->label, ((const traffic_row *)b)->label);
}

void print_traffic(FILE *out, const traffic_row *rows, size_t count)
{
    fputs("\n== A client's first read, in bytes of UDP payload as counted at its sockets.\n\n",
          out);
    fprintf(out, "%-26s%7s%9s%7s%9s%7s%11s\n", "", "to AS", "from AS", "to RS", "from RS", "total",
            "datagrams");
    traffic_row *sorted = allocate(count, sizeof *sorted);
    size_t shown = 0;
    for (size_t i = 0; i < count; i++)
        if (rows[i].label)
            sorted[shown++] = rows[i];
    qsort(sorted, shown, sizeof *sorted, by_label);
    for (size_t i = 0; i < shown; i++)
        print_row(out, &sorted[i]);
    free(sorted);
}
