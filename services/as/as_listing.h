/* What an operator may see of the store. No listing has a key or a token's bytes. */
#ifndef SERVICES_AS_AS_LISTING_H
#define SERVICES_AS_AS_LISTING_H

#include "as_store.h"

typedef enum { AS_CLIENTS, AS_SERVERS, AS_GROUPS, AS_GRANTS, AS_TOKENS, AS_LISTINGS } as_listing;

enum { AS_MAX_CELLS = 16 };

typedef struct {
    const char *name;
    bool is_number;
    ace_bytes text;
} as_cell;

typedef void as_row_reader(void *state, const as_cell *cells, size_t count);

/* The tokens are those that may still be in use. */
bool as_store_list(as_store *store, as_listing which, int64_t now, as_row_reader *take,
                   void *state);

#endif
