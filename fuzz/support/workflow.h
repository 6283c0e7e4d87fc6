/* The workflow draft's rules for a token response, read without the core. */
#ifndef FUZZ_SUPPORT_WORKFLOW_H
#define FUZZ_SUPPORT_WORKFLOW_H

#include "fuzz/support/tree.h"

enum { NOT_ASKED = -1 };

/* Sections 3.1 to 3.3. `asked` is the request's token_upload. */
bool keeps_to_table(int64_t asked, const tree *response);
bool says_uploaded(const tree *response);

/* Sections 3.4 and 3.5: whether a client may accept this key from `server`, where no key stands for
 * a certificate from the response's anchors. */
bool may_show(const tree *response, ace_bytes server, ace_pop_key key);
/* Whether the token may serve more than one server. */
bool is_for_many(const tree *response);

#endif
