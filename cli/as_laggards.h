/* Tells the operator which resource servers have not learnt of a revocation. */
#ifndef CLI_AS_LAGGARDS_H
#define CLI_AS_LAGGARDS_H

#include "adapters/sqlite/as_tokens.h"
#include "command.h"

/* Call it once the revocation is committed. It gives the servers a moment to confirm. */
void warn_of_laggards(const arguments *args, const as_revoked *revoked);

#endif
