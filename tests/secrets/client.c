/* The client. Once it has dropped its token, no key may be anywhere in it. */
#include "parties.h"

static ace_client *client;
static ace_bytes saved;
static uint64_t session;

void start_client(void)
{
    ace_client_setup setup = {.config = w->config,
                              .as = w->config.as_dtls ? reserve(sizeof(ace_oscore)) : w->as->client,
                              .timeout_ms = 10000,
                              .ack_timeout_ms = ACE_ACK_TIMEOUT_MS,
                              .body = room(DATAGRAM_ROOM)};
    client = reserve(sizeof *client);
    assert_status(CALL(ace_client_init, client, setup, hex(ID1)), ACE_OK);
}

void restart_client(void)
{
    start_client();
    assert_status(CALL(ace_session_load, &client->session, w->config, saved, &client->memory.work),
                  ACE_OK);
}

static void transmit(ace_client_task task)
{
    ace_peer from = CLIENT_PEER;
    from.session = w->config.dtls && task.peer == ACE_CLIENT_RS ? session : 0;
    ace_bytes datagram = copy_of(task.bytes);
    ace_bytes reply =
        task.peer == ACE_CLIENT_AS ? as_hears_client(datagram) : rs_hears(from, datagram);
    if (reply.size > 0)
        RUN(ace_client_receive, client, time_now(), task.peer, reply);
}

static void shake_hands_for(ace_client_task task)
{
    if (task.peer == ACE_CLIENT_RS && (session = rs_shakes_hands(task.connection->keys)) == 0)
        RUN(ace_client_disconnected, client, task.peer, ACE_CALL_CLOSED);
    else
        RUN(ace_client_connected, client, DATAGRAM_ROOM);
}

/* Carries out tasks up to one of this kind. */
static ace_client_task run_up_to(uint32_t kind)
{
    ace_client_task task;
    while ((task = CALL(ace_client_next, client, time_now())).kind != kind) {
        ck_assert_uint_ne(task.kind, ACE_IDLE);
        if (task.kind == ACE_SEND)
            transmit(task);
        if (task.kind == ACE_CONNECT)
            shake_hands_for(task);
        if (task.kind == ACE_STORE) {
            saved = copy_of(task.bytes);
            RUN(ace_client_stored, client, true);
        }
    }
    return task;
}

static void begin_request(uint32_t method)
{
    RUN(ace_client_request, client, time_now(),
        (ace_message){.code = method, .options = hex(TEMP)});
}

void client_asks(uint32_t method)
{
    begin_request(method);
    const ace_delivery *delivery = run_up_to(ACE_DELIVER).delivery;
    ck_assert_uint_eq(delivery->result, ACE_CALL_ANSWERED);
    assert_bytes(delivery->response.payload, text(READING));
    assert_clean("the client's work memory", &client->memory, sizeof client->memory);
}

/* It does so when the next request begins. */
void client_drops_token(void)
{
    begin_request(ACE_GET);
    run_up_to(ACE_SEND);
    assert_clean("the client without a token", client, sizeof *client);
}
