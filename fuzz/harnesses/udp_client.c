/* The client's endpoint: matching, retransmission, Echo, blocks and notifications. All goes in DTLS,
 * so the servers speak in the clear. The first step is the request; the others are what they do. */
#include <acecore/endpoint_client.h>

#include "fuzz/support/blocks.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

enum { PATIENCE_MS = 300000, BODY_ROOM = 1500, MAX_RECORD = 600, MOST_TASKS = 200 };

/* Without the first, the way to a token is smooth, and the script answers only the request. */
enum { ANSWERS_ALL = 1, RENEWS = 2, SMALL_RECORDS = 4 };

/* A token for 200 seconds, with a PSK. */
#define GRANT "\xa3\1\x41t\2\x18\xc8\x08\xa1\1\xa3\1\4\2\x41k\x20\x50sixteen byte key"

static struct {
    ace_client *client;
    uint8_t flags;
    ace_time now;
    uint32_t step, peer;
    ace_message asked; /* the latest request */
    ace_bytes watched; /* the token of the latest one with Observe */
    bool is_unanswered, is_stored, cannot_store, is_over;
    bool only_pattern; /* no payload of the script's own has been sent */
} s;

static void check_sent(ace_client_task task)
{
    ace_parsed parsed = ace_coap_read(copy(task.bytes));
    EXPECT("coap", parsed.status == ACE_OK);
    if (parsed.message.code == 0)
        return;
    EXPECT("client", s.is_stored && !s.is_over);
    s.asked = parsed.message;
    s.peer = task.peer;
    s.is_unanswered = true;
    if (s.step != ACE_STEP_REQUEST)
        return;
    if (ace_option_find(s.asked.options, ACE_OPTION_OBSERVE).found)
        s.watched = s.asked.token;
    ace_block part = ace_blocks_read(s.asked.options).block1;
    EXPECT("blocks", !(s.flags & SMALL_RECORDS) || task.bytes.size <= MAX_RECORD);
    EXPECT("blocks", !part.more || s.asked.payload.size == part.size);
    EXPECT("blocks", same(s.asked.payload, pattern(part.offset, s.asked.payload.size)));
}

static void check_delivery(const ace_delivery *delivery)
{
    EXPECT("client", !s.is_over);
    s.is_over = delivery->is_last;
    ace_message whole = delivery->response;
    if (delivery->result != ACE_CALL_ANSWERED)
        return;
    EXPECT("coap", ace_response_understood(whole.options, true));
    if (s.only_pattern && whole.code / 32 == 2)
        EXPECT("blocks", same(whole.payload, pattern(0, whole.payload.size)));
}

static void carry_out(ace_client_task task)
{
    if (task.kind == ACE_SEND) {
        check_sent(task);
    } else if (task.kind == ACE_DELIVER) {
        check_delivery(task.delivery);
    } else if (task.kind == ACE_CONNECT) {
        ace_client_connected(s.client, s.flags & SMALL_RECORDS ? MAX_RECORD : UINT16_MAX);
    } else if (task.kind == ACE_STORE) {
        s.is_stored = !s.cannot_store;
        ace_client_stored(s.client, s.is_stored);
    } else if (task.report->event == ACE_CLIENT_SENDS) {
        s.step = task.report->sent.step;
    }
}

static ace_message addressed(ace_message response, uint8_t type)
{
    response.type = type % 4;
    response.id = response.type >= ACE_ACK ? s.asked.id : type;
    response.token = response.code == 0 ? NOTHING : type & 4 ? s.watched : s.asked.token;
    return response;
}

/* Answers a step on the way to the request as a good server would, if the script does not. */
static bool smooths_the_way(void)
{
    if (s.flags & ANSWERS_ALL || !s.is_unanswered || s.step == ACE_STEP_REQUEST)
        return false;
    ace_message response = {.code = s.step == ACE_STEP_HINTS ? ACE_CODE(4, 1) : ACE_CREATED,
                            .payload = s.step == ACE_STEP_TOKEN ? RAW(GRANT) : NOTHING};
    s.is_unanswered = false;
    ace_client_receive(s.client, s.now, s.peer,
                       edited(addressed(response, ACE_ACK), &(ace_edits){0}));
    return true;
}

static void run_tasks(void)
{
    uint32_t count = 0;
    do {
        for (ace_client_task task; (task = ace_client_next(s.client, s.now)).kind != ACE_IDLE;) {
            EXPECT("client", ++count <= MOST_TASKS);
            carry_out(task);
        }
    } while (smooths_the_way());
    EXPECT("client", ace_client_deadline(s.client, s.now) > s.now.ms);
    EXPECT("client", s.is_over == (ace_client_deadline(s.client, s.now) == ACE_NEVER));
}

static void hear(ace_bytes datagram)
{
    ace_client_receive(s.client, s.now, s.peer, datagram);
    run_tasks();
}

static void hear_message(ace_message message, const ace_edits *edits)
{
    hear(edited(message, edits));
}

/* type, code, the payload's size in two bytes | options */
static void answer(ace_bytes in)
{
    uint8_t type = take_byte(&in) ^ ACE_ACK;
    ace_message response = {.code = take_byte(&in)};
    uint32_t size = (uint32_t)take_number(&in, 2) % 2048;
    response.options = ace_coap_read(join(RAW("\x40\1\0\0"), in)).message.options;
    response.payload = pattern(ace_blocks_read(response.options).block2.offset, size);
    hear_message(addressed(response, type), &(ace_edits){0});
}

/* What a good server would send. code, the body's size in two bytes, block size, ETag */
static void answer_in_turn(ace_bytes in)
{
    ace_message response = {.code = take_byte(&in)};
    response.payload = pattern(0, (uint32_t)take_number(&in, 2) % 2048);
    uint32_t size = ACE_MAX_BLOCK >> take_byte(&in) % 7;
    ace_blocks blocks = ace_blocks_read(s.asked.options);
    ace_edits edits = {0};
    edits.block1 = ace_block_edit(blocks.block1);
    ace_slice slice = ace_block_slice(response.payload, ace_block_at_most(blocks.block2, size));
    if (blocks.block1.more) {
        response = (ace_message){.code = ACE_CODE_CONTINUE};
    } else if (slice.block.offset > 0 && slice.payload.size == 0) {
        response = (ace_message){.code = ACE_CODE_BAD_REQUEST};
    } else if (slice.block.offset > 0 || slice.block.more) {
        response.payload = slice.payload;
        edits.block2 = ace_block_edit(slice.block);
        edits.etag = (ace_edit){ACE_EDIT_SET, 1, take_byte(&in)};
    }
    hear_message(addressed(response, ACE_ACK), &edits);
}

/* datagram */
static void send_as_it_is(ace_bytes in)
{
    s.only_pattern = false;
    hear(in);
}

/* seconds */
static void tick(ace_bytes in)
{
    s.now.seconds += take_byte(&in);
    s.now.ms = s.now.seconds * 1000;
    run_tasks();
}

/* cause */
static void end_session(ace_bytes in)
{
    ace_client_disconnected(s.client, s.peer, ACE_CALL_UNREACHABLE + take_byte(&in) % 4u);
    run_tasks();
}

static void cancel(ace_bytes in)
{
    (void)in;
    s.is_over = !ace_client_cancel(s.client, s.now);
    run_tasks();
}

/* whether storing fails from now on */
static void break_storage(ace_bytes in)
{
    s.cannot_store = take_byte(&in) != 0;
}

/* The options that the endpoint adds by itself are left out. */
static ace_bytes own_options(ace_bytes options)
{
    ace_edit dropped = {ACE_EDIT_DROP, 0, 0};
    ace_edits edits = {.block1 = dropped, .block2 = dropped};
    return ace_coap_read(edited((ace_message){.code = ACE_GET, .options = options}, &edits))
        .message.options;
}

/* flags, the block size, method, the payload's size in two bytes | options */
static void begin(ace_bytes in)
{
    s.flags = take_byte(&in);
    ace_client_setup setup = {.config = {.dtls = true, .as_dtls = true},
                              .as = reserve(sizeof *setup.as),
                              .timeout_ms = PATIENCE_MS,
                              .ack_timeout_ms = ACE_ACK_TIMEOUT_MS,
                              .block_size = take_block_size(&in),
                              .body = room(BODY_ROOM),
                              .notification = room(BODY_ROOM)};
    EXPECT("harness", ace_client_init(s.client, setup, NOTHING) == ACE_OK);
    ace_message request = {.code = 1 + take_byte(&in) % ACE_IPATCH};
    request.payload = pattern(0, (uint32_t)take_number(&in, 2) % 2048);
    request.options = own_options(ace_coap_read(join(RAW("\x40\1\0\0"), in)).message.options);
    if (ace_option_find(request.options, ACE_OPTION_OBSERVE).found)
        ace_client_observe(s.client, s.now, request, s.flags & RENEWS);
    else
        ace_client_request(s.client, s.now, request);
    run_tasks();
}

HARNESS(udp_client)
{
    static operation *const operations[] = {answer,      answer_in_turn, send_as_it_is, tick,
                                            end_session, cancel,         break_storage};
    s = (__typeof__(s)){.client = reserve(sizeof *s.client), .only_pattern = true};
    begin(take_step(&input));
    run_script(input, operations, COUNT(operations));
}
