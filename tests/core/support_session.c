#include "support_session.h"

#include <string.h>

enum { ENDLESS = 100 };

static ace_session *dirty_session(void)
{
    ace_session *session = reserve(sizeof *session);
    return memset(session, 0x01, sizeof *session);
}

world *new_world(void)
{
    world *w = reserve(sizeof *w);
    *w = (world){.rs = new_rs(),
                 .as = new_as(),
                 .config = {.id = text("phone")},
                 .session = dirty_session(),
                 .now = NOW};
    assert_status(ace_session_init(w->session, hex(ID1)), ACE_OK);
    begin(w, ACE_GET, TEMP, "");
    return w;
}

world *new_dtls_world(uint32_t key_type)
{
    world *w = new_world();
    with_dtls(w->rs);
    w->as->policy.dtls = w->config.dtls = w->config.name_profile = true;
    w->as->policy.sequence = 1;
    if (key_type != ACE_KEY_SYMMETRIC) {
        w->as->policy.client_key = w->config.key = public_key(key_type, 1);
        w->as->policy.rs_key = public_key(key_type, 2);
    }
    return w;
}

world *working_world(void)
{
    world *w = new_world();
    assert_served(w, "HTPR");
    begin(w, ACE_GET, TEMP, "");
    return w;
}

void pass_time(world *w, int64_t seconds)
{
    w->now += seconds;
    w->rs->now += seconds;
    w->as->now += seconds;
}

void begin(world *w, uint32_t method, const char *options, const char *payload)
{
    w->request = parse(request(method, options, text(payload)));
    w->steps = "";
    ace_session_begin(w->session);
}

due send_next(world *w)
{
    ck_assert_uint_lt(strlen(w->steps), ENDLESS);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_outgoing next = ace_session_send(w->session, w->as->client, w->config, w->now, w->request,
                                         unset(sizeof(ace_session_work)), out);
    if (next.status == ACE_OK)
        w->steps = format("%s%c", w->steps, "HTPRU"[next.step]);
    return (due){.outgoing = next, .datagram = written(out, next.size)};
}

ace_handshake handshake_of(const world *w)
{
    return ace_session_handshake(w->session, w->config, unset(sizeof(ace_session_work)));
}

static bool shakes_hands(world *w, ace_handshake h)
{
    bool psk = h.identity.size > 0;
    ace_dtls_result selected =
        psk ? select_psk(w->rs, h.identity) : select_public(w->rs, w->config.key);
    if (selected.status != ACE_OK)
        return false;
    assert_key(h.key,
               psk ? symmetric_key(spell(h.key.kid), spell(selected.psk)) : w->as->policy.rs_key);
    w->channel = selected.channel;
    ace_rs_dtls_confirm(&w->rs->server.rs, w->rs->now, w->channel);
    return true;
}

/* Sets up a new DTLS session with the RS, if the datagram needs one. */
static bool can_deliver(world *w, due d)
{
    if (!d.outgoing.dtls || d.outgoing.step == ACE_STEP_TOKEN)
        return true;
    ace_handshake h = handshake_of(w);
    assert_status(h.status, ACE_OK);
    if (w->channel_key && strcmp(w->channel_key, cnf_of(h.key)) == 0 && is_open(w->rs, w->channel))
        return true;
    bool connected = shakes_hands(w, h);
    w->channel_key = connected ? cnf_of(h.key) : NULL;
    w->steps = format("%s%c", w->steps, connected ? 's' : 'x');
    return connected;
}

ace_bytes deliver(world *w, due d)
{
    assert_status(d.outgoing.status, ACE_OK);
    if (d.outgoing.step == ACE_STEP_TOKEN)
        return d.outgoing.dtls ? as_record_answer(w->as, d.datagram)
                               : as_answer(w->as, d.datagram).datagram;
    ck_assert(can_deliver(w, d));
    if (d.outgoing.dtls)
        return record_answer(w->rs, w->channel, d.datagram);
    return rs_answer(w->rs, d.datagram).datagram;
}

ace_outcome receive(world *w, ace_bytes datagram)
{
    return ace_session_receive(w->session, w->as->client, w->config, w->now, datagram,
                               unset(sizeof(ace_session_work)));
}

void assert_finished(ace_outcome outcome, ace_status status)
{
    ck_assert_uint_eq(outcome.progress, ACE_FINISHED);
    assert_status(outcome.status, status);
}

void assert_goes_on(ace_outcome outcome)
{
    ck_assert_uint_eq(outcome.progress, ACE_SEND_NEXT);
}

/* The RS's context that a protected request names. */
static ace_oscore *rs_context_for(world *w, ace_bytes datagram)
{
    uint32_t slot = ace_rs_find(&w->rs->server.rs, w->rs->now, ace_as_sender(datagram).id);
    ck_assert_uint_ne(slot, ACE_NO_SLOT);
    return &w->rs->server.contexts[slot];
}

ace_outcome impersonate(world *w, due d, ace_bytes plain)
{
    ace_oscore *context =
        d.outgoing.step == ACE_STEP_TOKEN ? w->as->context : rs_context_for(w, d.datagram);
    return receive(w, seal_response(context, verify_request(context, d.datagram).binding, plain));
}

due run_until(world *w, uint32_t step)
{
    due d = send_next(w);
    for (; d.outgoing.step != step; d = send_next(w))
        ck_assert_uint_eq(receive(w, deliver(w, d)).progress, ACE_SEND_NEXT);
    assert_status(d.outgoing.status, ACE_OK);
    return d;
}

ace_outcome finish(world *w)
{
    for (;;) {
        due d = send_next(w);
        if (d.outgoing.status != ACE_OK)
            return (ace_outcome){.progress = ACE_FINISHED, .status = d.outgoing.status};
        if (!can_deliver(w, d)) {
            if (ace_session_disconnected(w->session))
                continue;
            return (ace_outcome){.progress = ACE_FINISHED, .status = ACE_RS_REFUSED};
        }
        ace_outcome outcome = receive(w, deliver(w, d));
        ck_assert_uint_ne(outcome.progress, ACE_KEEP_WAITING);
        if (outcome.progress == ACE_FINISHED)
            return outcome;
    }
}

void assert_served(world *w, const char *steps)
{
    ace_outcome outcome = finish(w);
    assert_status(outcome.status, ACE_OK);
    assert_bytes(outcome.response.payload, text(READING));
    ck_assert_str_eq(w->steps, steps);
}

void assert_next_served(world *w, uint32_t method, const char *steps)
{
    begin(w, method, TEMP, "");
    assert_served(w, steps);
}

ace_bytes save(const world *w)
{
    ace_buffer out = room(ACE_MAX_SAVED_SESSION);
    ace_result saved = ace_session_save(w->session, out);
    assert_status(saved.status, ACE_OK);
    return written(out, saved.size);
}

ace_status load(world *w, ace_bytes saved)
{
    w->session = dirty_session();
    w->channel_key = NULL;
    ace_status status =
        ace_session_load(w->session, w->config, saved, unset(sizeof(ace_session_work)));
    begin(w, ACE_GET, TEMP, "");
    return status;
}
