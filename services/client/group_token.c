#include "group_token.h"

#include <string.h>

#include "adapters/host/clock.h"

typedef struct {
    session_record record;
    ace_session other;
    ace_session_work work;
} search;

/* A session does not load if its token names servers, and this one is not among them. */
static void consider(search *at, int64_t now, ace_client_config config, ace_session *session)
{
    ace_bytes saved = {at->record.saved, at->record.size};
    if (ace_session_load(&at->other, config, saved, &at->work) != ACE_OK)
        return;
    int64_t renewal = ace_session_renewal(&at->other);
    if (renewal > now && renewal > ace_session_renewal(session))
        (void)ace_session_share(session, &at->other, config);
}

bool borrow_group_token(client_state *state, const uint8_t *owner, ace_client_config config,
                        ace_session *session)
{
    int64_t now = unix_seconds();
    /* An owner's sessions have one audience only if it is not left to the hints. */
    if (config.key.type == ACE_KEY_NONE || config.audience.size == 0 ||
        now < ace_session_renewal(session))
        return true;
    search *at = allocate(1, sizeof *at);
    memcpy(at->record.owner, owner, sizeof at->record.owner);
    bool intact;
    while ((intact = client_state_next(state, &at->record)) && at->record.size > 0)
        consider(at, now, config, session);
    release_secret(at, sizeof *at);
    return intact;
}
