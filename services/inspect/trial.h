/* Puts a token before the core, in a resource server of its own that has just started. It touches
 * no file and no running server. */
#ifndef SERVICES_INSPECT_TRIAL_H
#define SERVICES_INSPECT_TRIAL_H

#include "services/rs/rs_config.h"

typedef enum { AS_NEW_CONTEXT, AS_UPDATE, AS_DTLS } token_use;

/* It holds secrets: wipe it. */
typedef struct {
    ace_status status;
    token_use use;
    int64_t now;
    ace_bytes claims;    /* empty unless the token was opened */
    uint32_t trust;      /* the index of the key that opened it */
    bool assumed_cnonce; /* its cnonce was taken to be fresh */
    bool assumed_key;    /* the key that it names was taken to be live */
    bool assumed_post;   /* nonce1 and the client's ID were made up */
    ace_rs_work work;
} trial;

/* `post` is the OSCORE profile's post that carried the token, or empty. */
void try_token(const rs_config *config, int64_t now, ace_bytes token, ace_bytes post, trial *out);

#endif
