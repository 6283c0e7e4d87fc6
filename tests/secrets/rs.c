/* The RS. Whenever it is idle, no key may be in its work memory or its pool. */
#include "parties.h"

static ace_endpoint *e;
static ace_dtls_session channel;
static ace_bytes (*ask_as)(ace_bytes datagram);

void start_rs(ace_oscore *as_context, ace_bytes (*as_hears)(ace_bytes datagram))
{
    ask_as = as_hears;
    ace_rs_config *config = &w->rs->config;
    config->claims_count = w->rs->server.rs.capacity + 1;
    config->claims = reserve(config->claims_count * sizeof *config->claims);
    config->as_uri = text(repeat("a", ACE_UNVERIFIED_LIMIT)); /* so that hints need an Echo */
    e = &new_lock(w->rs)->endpoint;
    e->responder.block_size = 256;
    share_context(e->as.context, as_context, "e3609d4a1fb87c25d0468e93a75b12cf");
    is_key("Echo key", (ace_bytes){e->responder.state->secret, ACE_PRK_SIZE});
}

static void assert_nothing_lies_about(void)
{
    const ace_rs_config *config = &w->rs->config;
    assert_clean("the RS's work memory", e->work, sizeof *e->work);
    assert_clean("the RS's pool", e->responder.pool.bytes, e->responder.pool.byte_count);
    assert_clean("the RS's slots", e->server->rs.slots,
                 e->server->rs.capacity * sizeof(ace_rs_slot));
    assert_clean("the RS's claims", config->claims, config->claims_count * sizeof *config->claims);
}

/* Gives the last datagram that is not a request. One that is goes to the AS, which answers at once. */
static ace_bytes work(void)
{
    ace_bytes response = {0}, question = {0};
    ace_answer reading = {.code = ACE_CONTENT, .payload = text(READING)};
    for (ace_task task; (task = CALL(ace_endpoint_next, e, time_now())).kind != ACE_IDLE;) {
        if (task.kind == ACE_SEND)
            *(ace_is_request(ace_coap_read(task.bytes)) ? &question : &response) =
                copy_of(task.bytes);
        if (task.kind == ACE_STORE)
            RUN(ace_endpoint_stored, e, task, true);
        if (task.kind == ACE_SERVE)
            RUN(ace_endpoint_answer, e, task, reading);
    }
    assert_nothing_lies_about();
    return question.size > 0 ? rs_hears(AS_PEER, ask_as(question)) : response;
}

ace_bytes rs_hears(ace_peer peer, ace_bytes datagram)
{
    RUN(ace_endpoint_receive_from, e, time_now(), (ace_origin){.peer = peer}, channel, datagram);
    return work();
}

uint64_t rs_shakes_hands(ace_handshake keys)
{
    static uint64_t sessions;
    ace_rs *rs = &e->server->rs;
    ace_dtls_result selected =
        keys.identity.size > 0
            ? CALL(ace_rs_dtls_select_psk, rs, e->server->keys, w->now, keys.identity,
                   &e->work->rules)
            : CALL(ace_rs_dtls_select_public, rs, e->server->keys, w->now, w->config.key);
    if (selected.status != ACE_OK)
        return 0;
    if (keys.identity.size > 0) {
        assert_watched(keys.key.key);
        assert_watched(selected.psk);
    }
    channel = selected.channel;
    RUN(ace_rs_dtls_confirm, rs, w->now, channel);
    RUN(ace_endpoint_sweep, e);
    work();
    return ++sessions;
}

void rs_drops_tokens(void)
{
    const ace_rs_server *server = e->server;
    work();
    assert_clean("the RS's dropped contexts", server->contexts,
                 server->rs.capacity * sizeof(ace_oscore));
    if (server->keys)
        assert_clean("the RS's dropped PSKs", server->keys,
                     server->rs.capacity * sizeof(ace_dtls_key));
}
