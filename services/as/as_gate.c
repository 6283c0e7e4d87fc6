#include "as_gate.h"

#include "as_log.h"

int64_t as_pass_device(session_pass pass)
{
    return (int64_t)pass.holder;
}

bool as_pass_proves_key(session_pass pass)
{
    return pass.detail == AS_PROFILE_RPK;
}

static ace_status admit(as_gatekeeper *keeper, bool was_read, uint32_t profile, session_pass *pass)
{
    as_store_abandon(keeper->store);
    if (!was_read)
        return ACE_NOT_STORED;
    *pass = (session_pass){(uint64_t)keeper->candidate.number, profile};
    return keeper->candidate.profiles & profile ? ACE_OK : ACE_INVALID_CLIENT;
}

static ace_status select_psk(void *state, ace_bytes identity, session_pass *pass, ace_bytes *psk)
{
    as_gatekeeper *keeper = state;
    *psk = BYTES_OF(keeper->candidate.psk);
    return admit(keeper, as_store_find_by_name(keeper->store, identity, &keeper->candidate),
                 AS_PROFILE_PSK, pass);
}

static ace_status select_public(void *state, const public_key *shown, session_pass *pass)
{
    as_gatekeeper *keeper = state;
    return admit(keeper, as_store_find_by_key(keeper->store, shown, &keeper->candidate),
                 AS_PROFILE_RPK, pass);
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
