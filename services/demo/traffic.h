/* The demo's table of what a client sent and received. */
#ifndef SERVICES_DEMO_TRAFFIC_H
#define SERVICES_DEMO_TRAFFIC_H

#include <stdio.h>

#include "services/transport/channel.h"

typedef struct {
    const char *label; /* NULL leaves the row out */
    udp_traffic with_as, with_rs;
} traffic_row;

void print_traffic(FILE *out, const traffic_row *rows, size_t count);

#endif
