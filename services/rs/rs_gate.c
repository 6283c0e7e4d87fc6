#include "rs_gate.h"

ace_dtls_session rs_channel_of(session_pass pass)
{
    return (ace_dtls_session){(uint32_t)pass.detail, pass.holder};
}

static ace_status note(ace_dtls_result selected, session_pass *pass)
{
    *pass = (session_pass){.holder = selected.channel.serial, .detail = selected.channel.slot};
    return selected.status;
}

static bool store_mark(rs_state *rs, uint64_t mark)
{
    problem unused;
    ace_task task = ace_endpoint_store_mark(&rs->endpoint, mark);
    bool is_written = task.kind == ACE_STORE && rs_store(rs, &task, &unused);
    ace_endpoint_stored(&rs->endpoint, task, is_written);
    return is_written;
}

static ace_status select_psk(void *state, ace_bytes identity, session_pass *pass, ace_bytes *psk)
{
    rs_state *rs = state;
    ace_rs *core = &rs->server.rs;
    int64_t now = rs_time_ms(rs) / 1000;
    ace_rs_sweep(&rs->server, now);
    ace_dtls_result selected =
        ace_rs_dtls_select_psk(core, rs->server.keys, now, identity, &rs->work.rules);
    if (selected.mark != 0 && store_mark(rs, selected.mark))
        selected = ace_rs_dtls_select_psk(core, rs->server.keys, now, identity, &rs->work.rules);
    /* A token in the identity may have taken the slot of another. */
    ace_endpoint_sweep(&rs->endpoint);
    *psk = selected.psk;
    return note(selected, pass);
}

static ace_status select_public(void *state, const public_key *shown, session_pass *pass)
{
    const rs_state *rs = state;
    return note(ace_rs_dtls_select_public(&rs->server.rs, rs->server.keys, rs_time_ms(rs) / 1000,
                                          public_key_as_pop(shown)),
                pass);
}

static void conclude(void *state, const udp_address *peer, const session_pass *pass,
                     const char *description)
{
    rs_state *rs = state;
    int64_t now = rs_time_ms(rs) / 1000;
    if (pass && ace_rs_dtls_confirm(&rs->server.rs, now, rs_channel_of(*pass)))
        ace_endpoint_sweep(&rs->endpoint);
    log_handshake(&rs->log, peer, pass != NULL, description);
}

static bool is_open(void *state, session_pass pass)
{
    const rs_state *rs = state;
    return ace_endpoint_is_open(&rs->endpoint, rs_channel_of(pass));
}

static bool is_observed(void *state, uint64_t id)
{
    const rs_state *rs = state;
    return ace_responder_uses(&rs->endpoint.responder, id);
}

session_gate rs_gate(rs_state *rs)
{
    const key_pair *own = rs->config->own_key.has_secret ? &rs->config->own_key : NULL;
    return (session_gate){rs, own, select_psk, select_public, conclude, is_open, is_observed};
}
