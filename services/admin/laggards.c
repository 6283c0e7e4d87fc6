#include "laggards.h"

#include <inttypes.h>
#include <poll.h>

#include "adapters/host/clock.h"
#include "change.h"
#include "services/as/as_followers.h"
#include "services/common/output.h"

enum { PATIENCE_MS = 2000, LOOK_EVERY_MS = 20, MOST_NAMED = 10 };

static int64_t silence_s(as_laggard server)
{
    return unix_seconds() - server.heard_at;
}

static void count_expected(void *state, as_laggard server)
{
    unsigned *count = state;
    *count += server.is_prompt && silence_s(server) < AS_SILENT_AFTER_S;
}

static void await_confirmations(as_store *store, int64_t serial)
{
    for (int64_t deadline_ms = monotonic_ms() + PATIENCE_MS; monotonic_ms() < deadline_ms;) {
        unsigned expected = 0;
        bool read = as_store_laggards(store, serial, count_expected, &expected);
        as_store_abandon(store);
        if (!read || expected == 0)
            return;
        poll(NULL, 0, LOOK_EVERY_MS);
    }
}

/* One that is not prompt may be polling, so only its silence counts against it. */
static void warn(void *state, as_laggard server)
{
    unsigned *count = state;
    bool is_silent = silence_s(server) >= AS_SILENT_AFTER_S;
    if ((!is_silent && !server.is_prompt) || ++*count > MOST_NAMED)
        return;
    problem cause = {"has not confirmed this revocation"};
    if (server.heard_at == 0)
        problem_set(&cause, "is not following the revocation list: it has never asked for it");
    else if (is_silent)
        problem_set(&cause,
                    "is not following the revocation list: it was last heard %" PRId64
                    " minutes ago",
                    silence_s(server) / 60);
    log_line("acecore: \"%.*s\" %s, so the tokens may still work there", PRINTED(server.name),
             cause.text);
}

void warn_of_laggards(const char *database, const as_revoked *revoked)
{
    if (revoked->count == 0)
        return;
    problem why;
    as_store *store = open_store(database, &why);
    if (store)
        await_confirmations(store, revoked->serial);
    unsigned count = 0;
    if (!store || !as_store_laggards(store, revoked->serial, warn, &count))
        log_line("acecore: cannot tell which servers have learnt of this: %s", why.text);
    else if (count > MOST_NAMED)
        log_line("acecore: nor have %u more servers learnt of it; see `as list servers`",
                 count - MOST_NAMED);
    if (store)
        as_store_close(store);
}
