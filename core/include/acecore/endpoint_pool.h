/* The memory of an endpoint's tables and buffers: two zeroed arrays, which its parts share out. */
#ifndef ACECORE_ENDPOINT_POOL_H
#define ACECORE_ENDPOINT_POOL_H

#include "msg_table.h"

typedef struct {
    ace_place *places;
    uint32_t place_count;
    uint8_t *bytes;
    uint32_t byte_count;
    uint32_t places_needed, bytes_needed; /* set when the parts are laid out */
} ace_pool;

/* The size of a table or a buffer. One that is left at zero leaves its feature out. */
typedef struct {
    uint32_t count;       /* of entries; a buffer has none */
    uint32_t room;        /* the most bytes of a buffer, or of one entry */
    uint32_t ways, share; /* as in ace_table */
    /* Private. */
    uint32_t first_place, first_byte;
} ace_part;

#ifdef ACE_LOGIC
#include "pool.acsl"
#endif

#endif
