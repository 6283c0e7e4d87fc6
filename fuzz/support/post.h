/* A client's post to /authz-info, with a fixed N1 and ID1, and the context that it leads to. */
#ifndef FUZZ_SUPPORT_POST_H
#define FUZZ_SUPPORT_POST_H

#include "fuzz/support/peer.h"

ace_bytes post_payload(ace_bytes token);

/* The client's end of the new context, or NULL if `answer` gives none. */
peer *context_after_post(const tree *material, ace_bytes answer);

#endif
