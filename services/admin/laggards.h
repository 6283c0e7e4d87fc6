/* Tells the operator which resource servers have not learnt of a revocation. */
#ifndef SERVICES_ADMIN_LAGGARDS_H
#define SERVICES_ADMIN_LAGGARDS_H

#include "services/as/as_tokens.h"

/* Call it once the revocation is committed. It gives the servers a moment to confirm. */
void warn_of_laggards(const char *database, const as_revoked *revoked);

#endif
