/* Adds numeric CoAP options to ones that are already encoded. */
#ifndef SERVICES_COMMON_MERGE_OPTIONS_H
#define SERVICES_COMMON_MERGE_OPTIONS_H

#include <acecore/coap.h>
#include <stddef.h>

typedef struct {
    uint32_t number;
    int64_t value; /* -1 leaves the option out */
} numeric_option;

/* Copies `options`, with each of `own`, which are in order, in place of any with its number. */
ace_cursor merge_options(ace_bytes options, const numeric_option *own, size_t count,
                         ace_buffer out);

#endif
