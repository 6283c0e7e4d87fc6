/* Asks the AS again about each introspected token, for as long as the RS holds it. */
#ifndef SERVICES_RS_RECHECKS_H
#define SERVICES_RS_RECHECKS_H

#include "as_link.h"

struct rs_state;
typedef struct rechecks rechecks;

rechecks *rechecks_new(struct rs_state *rs, as_link *link);
void rechecks_free(rechecks *list);

/* For a token that has just been admitted. */
void rechecks_add(rechecks *list, ace_bytes token);

/* Starts those that are due. Returns when to call it again, or INT64_MAX. */
int64_t rechecks_attend(rechecks *list);

#endif
