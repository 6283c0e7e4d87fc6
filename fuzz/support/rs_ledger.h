/* What the resource server has accepted, and so what it may and must do next. Which context gives
 * way in a full table is the server's choice: the ledger then only stops insisting on them. */
#ifndef FUZZ_SUPPORT_RS_LEDGER_H
#define FUZZ_SUPPORT_RS_LEDGER_H

#include "fuzz/support/peer.h"
#include "fuzz/support/rs_device.h"

typedef struct {
    peer *peer; /* NULL if the reply to its post was lost */
    judgement token;
    int64_t ends;          /* in true time, as are the next */
    int64_t pending_until; /* INT64_MAX once it has been used */
    bool gone;             /* the server must not have it */
    bool doubtful;         /* the server need not have it */
} rs_client;

void clear_ledger(void);
void note_restart(void);

/* Counting back from the latest; NULL if there is none that can send. */
rs_client *pick_client(uint8_t back);
bool may_be_live(const rs_client *client);
bool must_be_live(const rs_client *client);

/* Aborts unless `status` is a verdict that the token may get. `sender` protected the post. */
void check_verdict(const judgement *token, const rs_client *sender, ace_status status);

/* The same for an update that the AS uploads. If it was taken, returns whose rights it gives. */
rs_client *check_uploaded_update(const judgement *token, ace_status status);

rs_client *note_admission(const judgement *token, ace_bytes claims, peer *holder);
void note_update(rs_client *sender, const judgement *token, ace_bytes claims);
/* A request of this client was verified. */
void note_use(rs_client *client);

/* The earlier of `ends` and the first end that an exi token with these claims was given. */
int64_t timer_of(ace_bytes claims, int64_t ends);

#endif
