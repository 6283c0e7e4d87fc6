#include "support_device.h"

#include <acecore/msg_blocks.h>
#include <string.h>

enum { BODY_ROOM = 4000, SERVER_BLOCK = 256, ENDLESS = 10000 };

static void start_endpoint(device *d, uint32_t block_size)
{
    ace_client_setup setup = {.config = d->w->config,
                              .as = d->w->as->client,
                              .timeout_ms = DEVICE_TIMEOUT_MS,
                              .ack_timeout_ms = ACE_ACK_TIMEOUT_MS,
                              .block_size = block_size,
                              .body = room(BODY_ROOM),
                              .notification = room(DATAGRAM_ROOM)};
    memset(&d->client, 0x01, sizeof d->client);
    assert_status(ace_client_init(&d->client, setup, hex(ID1)), ACE_OK);
}

device *new_device(world *w, uint32_t block_size)
{
    device *d = reserve(sizeof *d);
    *d = (device){.w = w, .steps = "", .max_record = DATAGRAM_ROOM, .value = text(READING)};
    w->rs->config.blockwise = true;
    start_endpoint(d, block_size);
    return d;
}

void restart_device(device *d)
{
    start_endpoint(d, 0);
    d->w->as->client->sequence = d->saved_as_sequence;
    assert_status(ace_session_load(&d->client.session, d->w->config, d->saved,
                                   unset(sizeof(ace_session_work))),
                  ACE_OK);
}

ace_time time_of(const device *d)
{
    return (ace_time){d->ms, d->w->now};
}

void device_requests(device *d, uint32_t method, const char *options, ace_bytes payload)
{
    d->steps = "";
    ace_client_request(&d->client, time_of(d), parse(request(method, options, payload)));
}

static ace_bytes datagram_of(ace_message message)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    return written(out, ace_coap_write(message, out).size);
}

ace_bytes forged(ace_bytes reply, uint32_t code, const char *options)
{
    ace_message message = parse(reply);
    message.code = code;
    message.options = unhex(options);
    message.payload = text("");
    return datagram_of(message);
}

/* The block of the value that is wanted, with this Observe option unless it is 0. */
static ace_message value_block(const device *d, ace_block wanted, uint32_t number)
{
    ace_edits edits = {.observe = number > 0 ? ace_edit_number(number) : (ace_edit){0}};
    ace_message whole = {.code = ACE_CONTENT, .payload = d->value};
    return ace_block_cut(whole, ace_block_at_most(wanted, SERVER_BLOCK), 0, edits,
                         room(DATAGRAM_ROOM))
        .message;
}

/* The blocks of a PUT become the value. */
static ace_message take_block(device *d, ace_message request, ace_block part)
{
    d->value = hex("%s%s", spell(prefix(d->value, part.offset)), spell(request.payload));
    ace_message response = {.code = part.more ? ACE_CODE_CONTINUE : ACE_CHANGED};
    return ace_edits_apply((ace_edits){.block1 = ace_block_edit(part)}, response,
                           room(DATAGRAM_ROOM))
        .message;
}

static ace_bytes serve(device *d, answer a)
{
    test_rs *rs = d->w->rs;
    if (a.event.action != ACE_DO_SERVE)
        return a.datagram;
    ace_message request = a.event.request;
    ace_blocks blocks = ace_blocks_read(request.options);
    bool registers =
        ace_option_uint(request.options, ACE_OPTION_OBSERVE) == 0 && !d->takes_no_observer;
    if (registers)
        d->observer = ace_rs_observer(a.event);
    ace_message response = request.code == ACE_PUT ? take_block(d, request, blocks.block1)
                                                   : value_block(d, blocks.block2, registers);
    ace_buffer out = room(DATAGRAM_ROOM);
    rs->served++;
    return written(out, ace_rs_respond(&rs->server, rs->now, a.event, response, out).size);
}

ace_bytes notification_for(device *d, uint32_t number, ace_bytes value)
{
    test_rs *rs = d->w->rs;
    d->value = value;
    ace_message message = value_block(d, (ace_block){0}, number);
    message.id = number;
    message.token = parse(d->registration).token;
    ace_buffer out = room(DATAGRAM_ROOM);
    return written(out, ace_rs_notify(&rs->server, rs->now, d->observer, message, out).size);
}

/* The servers have no outer blocks, and all that they send fits in one. */
static ace_bytes without_block2(ace_bytes datagram)
{
    ace_edits edits = {.block2 = {.kind = ACE_EDIT_DROP}};
    return datagram_of(ace_edits_apply(edits, parse(datagram), room(DATAGRAM_ROOM)).message);
}

static ace_bytes answer_of(device *d, uint32_t peer, ace_bytes datagram)
{
    world *w = d->w;
    bool in_dtls = peer == ACE_CLIENT_RS && w->config.dtls;
    if (!in_dtls)
        datagram = without_block2(datagram);
    if (peer == ACE_CLIENT_AS)
        return as_answer(w->as, datagram).datagram;
    if (ace_option_find(parse(datagram).options, ACE_OPTION_OBSERVE).found)
        d->registration = datagram;
    return serve(d, in_dtls ? record_receive(w->rs, w->channel, datagram)
                            : rs_receive(w->rs, datagram));
}

static bool is_lost(device *d)
{
    return d->loss_percent > 0 && draw(&d->seed, 100) < d->loss_percent;
}

/* What is stored must cover every number that has been taken. */
static void assert_stored(const device *d)
{
    ace_session *loaded = reserve(sizeof *loaded);
    assert_status(ace_session_load(loaded, d->w->config, d->saved, unset(sizeof(ace_session_work))),
                  ACE_OK);
    ck_assert_uint_eq(ace_session_sequence(loaded), ace_session_sequence(&d->client.session));
    ck_assert_uint_eq(d->saved_as_sequence, d->w->as->client->sequence);
}

/* The servers answer a duplicate as they did the first time. */
static void transmit(device *d, ace_client_task task)
{
    ace_bytes datagram = unhex(spell(task.bytes));
    if (parse(datagram).code == 0) {
        d->receipt = datagram;
        return;
    }
    assert_stored(d);
    ck_assert_uint_le(datagram.size, d->step == ACE_STEP_REQUEST ? d->max_record : DATAGRAM_ROOM);
    d->sent++;
    d->retransmitted += task.is_retransmission;
    if (is_lost(d))
        return;
    if (!same(datagram, d->asked))
        d->answered = answer_of(d, task.peer, datagram);
    d->asked = datagram;
    ace_bytes reply = d->on_its_way ? d->on_its_way(d, d->answered) : d->answered;
    if (reply.size > 0 && !is_lost(d))
        ace_client_receive(&d->client, time_of(d), task.peer, reply);
}

static void store(device *d, ace_bytes saved)
{
    if (!d->cannot_store) {
        d->saved = unhex(spell(saved));
        d->saved_as_sequence = d->w->as->client->sequence;
    }
    ace_client_stored(&d->client, !d->cannot_store);
}

static void connect_to_rs(device *d, ace_handshake keys)
{
    world *w = d->w;
    ace_dtls_result selected = select_psk(w->rs, keys.identity);
    d->steps = format("%s%c", d->steps, selected.status == ACE_OK ? 's' : 'x');
    if (selected.status != ACE_OK) {
        ace_client_disconnected(&d->client, ACE_CLIENT_RS, ACE_CALL_CLOSED);
        return;
    }
    assert_bytes(keys.key.key, selected.psk);
    w->channel = selected.channel;
    ace_rs_dtls_confirm(&w->rs->server.rs, w->rs->now, w->channel);
    ace_client_connected(&d->client, d->max_record);
}

static void carry_out(device *d, ace_client_task task)
{
    if (task.kind == ACE_SEND) {
        transmit(d, task);
    } else if (task.kind == ACE_STORE) {
        store(d, task.bytes);
    } else if (task.kind == ACE_CONNECT) {
        connect_to_rs(d, task.connection->keys);
    } else if (task.report->event == ACE_CLIENT_SENDS) {
        d->step = task.report->sent.step;
        d->steps = format("%s%c", d->steps, "HTPRU"[d->step]);
    }
}

static void sleep_until(device *d, int64_t ms)
{
    ck_assert_int_gt(ms, d->ms);
    pass_time(d->w, ms / 1000 - d->ms / 1000);
    d->ms = ms;
}

const ace_delivery *run_device(device *d, int64_t most_ms)
{
    int64_t end_ms = d->ms + most_ms;
    for (unsigned turn = 0; turn < ENDLESS; turn++) {
        ace_client_task task = ace_client_next(&d->client, time_of(d));
        int64_t due_ms = ace_client_deadline(&d->client, time_of(d));
        if (task.kind == ACE_DELIVER)
            return task.delivery;
        if (task.kind != ACE_IDLE)
            carry_out(d, task);
        else if (d->ms < end_ms)
            sleep_until(d, due_ms < end_ms ? due_ms : end_ms);
        else
            return NULL;
    }
    ck_abort_msg("the tasks do not end");
}

const ace_delivery *await_delivery(device *d)
{
    const ace_delivery *delivery = run_device(d, INT32_MAX);
    ck_assert_ptr_nonnull(delivery);
    return delivery;
}

const ace_delivery *await_value(device *d, ace_bytes value)
{
    const ace_delivery *delivery = await_delivery(d);
    ck_assert_uint_eq(delivery->result, ACE_CALL_ANSWERED);
    ck_assert_uint_eq(delivery->response.code, ACE_CONTENT);
    assert_bytes(delivery->response.payload, value);
    return delivery;
}

void device_hears(device *d, ace_bytes datagram)
{
    ace_client_receive(&d->client, time_of(d), ACE_CLIENT_RS, datagram);
}
