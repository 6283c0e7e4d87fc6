#include "as_gate.h"

#include "as_log.h"

int64_t as_pass_device(session_pass pass)
{
    return (int64_t)pass.holder;
}

uint32_t as_pass_shown(session_pass pass)
{
    return (uint32_t)pass.detail;
}

static ace_status admit(as_gatekeeper *keeper, bool was_read, uint32_t shown, session_pass *pass)
{
    as_store_abandon(keeper->store);
    if (!was_read)
        return ACE_NOT_STORED;
    *pass = (session_pass){(uint64_t)keeper->candidate.number, shown};
    return ace_as_admit(as_registration(&keeper->candidate), shown).status;
}

static ace_status select_psk(void *state, ace_bytes identity, session_pass *pass, ace_bytes *psk)
{
    as_gatekeeper *keeper = state;
    *psk = BYTES_OF(keeper->candidate.psk);
    return admit(keeper, as_store_find_by_name(keeper->store, identity, &keeper->candidate),
                 ACE_SHOWS_PSK, pass);
}

static ace_status select_public(void *state, const public_key *shown, session_pass *pass)
{
    as_gatekeeper *keeper = state;
    return admit(keeper, as_store_find_by_key(keeper->store, shown, &keeper->candidate),
                 ACE_SHOWS_PUBLIC_KEY, pass);
}

static void conclude(void *state, const udp_address *peer, const session_pass *pass,
                     const char *description)
{
    as_gatekeeper *keeper = state;
    ace_port_wipe(BUFFER_OF(keeper->candidate));
    as_log_handshake(keeper->log, peer, pass != NULL, description);
}

static bool is_observed(void *state, uint64_t id)
{
    const as_gatekeeper *keeper = state;
    return as_feed_uses_session(keeper->feed, id);
}

session_gate as_gate(as_gatekeeper *keeper)
{
    return (session_gate){keeper,   &keeper->own, select_psk, select_public,
                          conclude, NULL,         is_observed};
}
