/* What each slot of the resource server should hold under the DTLS profile. */
#ifndef FUZZ_SUPPORT_DTLS_LEDGER_H
#define FUZZ_SUPPORT_DTLS_LEDGER_H

#include "fuzz/support/rs_device.h"

typedef struct {
    ace_dtls_session channel;
    judgement token;
    ace_pop_key key;
    int64_t ends;
    bool secure; /* it was used, and nothing since may have pushed it out */
    ace_bytes series;
} key_holder;

void clear_holders(void);

/* Holds the verdict on a posted token against the ledger. Returns the holder if it was stored. */
const key_holder *check_post(sealed_token token, const judgement *j, ace_status status);
/* The same for an upload with the query updated_rights. */
const key_holder *check_continuation(sealed_token token, const judgement *j, ace_status status);

/* NULL if the channel's key may no longer be live. */
const key_holder *holder_of(ace_dtls_session channel);
bool must_be_open(ace_dtls_session channel);
/* Whether a key that `is_wanted` must be live. */
bool must_select(bool (*is_wanted)(ace_pop_key held, ace_pop_key asked), ace_pop_key asked);

/* The peer has proved that it holds the key. */
void note_proof(ace_dtls_session channel);

#endif
