/* The messaging of whoever sends a request: retransmission, matching, receipts, outer Echo
 * challenges, and blocks. It does no I/O. Each call takes the state and gives the next one.
 *
 * Call ace_requester_start, and then ace_requester_next: at once, after ACE_ASK_SEND from
 * ace_requester_receive, and at `retry.due_ms`. Blocks inside OSCORE or DTLS are a series of such
 * requests, which the ace_blockwise functions give. */
#ifndef ACECORE_MSG_CLIENT_H
#define ACECORE_MSG_CLIENT_H

#include "coap_critical.h"
#include "msg.h"

enum { ACE_TOKEN_SIZE = 4, ACE_MAX_RESTARTS = 3 };

/* What a call comes to. A failure, like ACE_ASK_DONE, leaves the state as it was: if the message may
 * be forged, the caller can wait for another. */
enum {
    ACE_ASK_UNRELATED, /* the message is not about this request */
    ACE_ASK_WAIT,
    ACE_ASK_SEND,
    ACE_ASK_DONE, /* with the whole response, which may be an error */
    /* The failures. */
    ACE_ASK_RESET,
    ACE_ASK_SILENCE,
    ACE_ASK_NO_ROOM,
    ACE_ASK_CRITICAL, /* the response has an unknown critical option */
    ACE_ASK_TOO_LARGE,
    ACE_ASK_BAD_BLOCK,
    ACE_ASK_MISPLACED,
    ACE_ASK_CHANGED,
    ACE_ASK_LOST,
    ACE_ASK_UNACKNOWLEDGED,
    ACE_ASK_WANTS_MORE
};

typedef struct {
    uint32_t send;  /* a longer payload is cut to this size; 0 waits for the server to ask */
    uint32_t fetch; /* the size to ask for from the start; 0 leaves it to the server */
} ace_block_sizes;

/* How far one request and its response have come (RFC 7959). Only read it. */
typedef struct {
    uint32_t send_size, fetch_size;
    uint32_t sent, received; /* the bytes before the current block */
    uint32_t restarts;
    bool is_cut; /* the request goes in blocks, under the Request-Tag `tag` */
    uint32_t tag;
    uint32_t first_code, first_size; /* of the response's first block, and of its options */
} ace_blockwise;

/* Where a response in blocks is gathered. `body` bounds it. */
typedef struct {
    ace_buffer body, options;
} ace_gathering;

typedef struct {
    uint32_t verdict;
    ace_blockwise blocks;
    bool gathered;        /* the message's payload has joined the body */
    ace_message response; /* with ACE_ASK_DONE */
} ace_block_turn;

/*@ predicate ValidGathering(ace_gathering g) = Writable(g.body) && Writable(g.options);

    predicate Disjoint(uint8_t *a, integer n, uint8_t *b, integer m) =
      \separated(a + (0 .. n - 1), b + (0 .. m - 1));

    // The body grows by exactly this payload, or not at all, or starts again.
    predicate Grows(ace_block_turn turn, integer held, ace_bytes payload, ace_buffer body) =
      (turn.gathered != 0 ==> held + payload.size <= body.size &&
        (turn.verdict == ACE_ASK_SEND || turn.verdict == ACE_ASK_DONE) &&
        (turn.verdict == ACE_ASK_SEND ==> turn.blocks.received == held + payload.size) &&
        (turn.verdict == ACE_ASK_DONE ==> turn.response.payload.data == body.data &&
          turn.response.payload.size == held + payload.size)) &&
      (turn.gathered == 0 ==> (turn.blocks.received == held || turn.blocks.received == 0) &&
        (turn.verdict == ACE_ASK_DONE ==> turn.response.payload == payload));

    predicate Appended{A, B}(ace_gathering g, integer held, ace_bytes payload) =
      Disjoint(payload.data, payload.size, g.body.data, g.body.size) &&
      Disjoint(g.options.data, g.options.size, g.body.data, g.body.size) ==>
      \forall integer i; 0 <= i < payload.size ==> \at(g.body.data[held + i], B) == \at(payload.data[i], A);

    // RFC 7252 section 5.3.2.
    predicate HasToken(ace_message m, integer token) =
      m.token.size == ACE_TOKEN_SIZE && BigEndian(m.token.data, m.token.size) == token;
    predicate IsResponse(ace_message m) =
      m.type != ACE_RST && (m.code / 32 == 2 || m.code / 32 == 4 || m.code / 32 == 5);
    predicate Answers(ace_message m, integer id, integer token) =
      IsResponse(m) && HasToken(m, token) && (m.type == ACE_ACK ==> m.id == id);
    predicate IsReceipt(ace_message m, integer id) =
      m.code == 0 && m.id == id && (m.type == ACE_ACK || m.type == ACE_RST);
*/

/* Starts at the first block of `request`. Pass the same request to the calls that follow. */
/*@ assigns \nothing;
    ensures \result.sent == 0 && \result.received == 0;
*/
ace_blockwise ace_blockwise_start(ace_message request, ace_block_sizes sizes);

/* Makes the blocks to come small enough for messages of `limit` bytes, as a DTLS handshake may have
 * agreed. Blocks of the smallest size may still be too long. */
/*@ assigns \nothing;
    ensures \result.received == blocks.received;
*/
ace_blockwise ace_blockwise_fit(ace_blockwise blocks, ace_message request, uint32_t limit);

/* Gives the request to send now, with its options in `room`. Unless `echo` is empty, it becomes the
 * Echo option. */
/*@ requires ReadableMessage(request) && Readable(echo) && Writable(room);
    assigns room.data[0 .. room.size - 1];
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_blockwise_next(ace_blockwise blocks, ace_message request, ace_bytes echo,
                              ace_buffer room);

/* Takes the response to that request. ACE_ASK_SEND asks for the next one. A gathered response lies in
 * `room`, and has the options of its first block. */
/*@ requires ReadableMessage(response) && ValidGathering(room);
    assigns room.body.data[blocks.received .. room.body.size - 1],
            room.options.data[0 .. room.options.size - 1];
    ensures ReadableMessage(\result.response) && \result.verdict >= ACE_ASK_SEND;
    ensures \result.verdict != ACE_ASK_CRITICAL;
    ensures in_order: Grows(\result, blocks.received, response.payload, room.body);
    ensures appended: \result.gathered != 0 ==> Appended{Pre, Post}(room, blocks.received, response.payload);
*/
ace_block_turn ace_blockwise_take(ace_blockwise blocks, ace_message request, ace_message response,
                                  ace_gathering room);

/* Whether a code is one of those with which servers say that a block is past the end, or not kept. */
/*@ assigns \nothing; */
bool ace_means_no_such_block(uint32_t code) ACE_CHECK;

/* Goes back to the first block, with ACE_ASK_SEND. It fails with ACE_ASK_CHANGED if that has happened
 * too often, or would repeat an action. */
/*@ assigns \nothing;
    ensures \result.gathered == 0 && ReadableMessage(\result.response);
    ensures \result.verdict == ACE_ASK_SEND || \result.verdict == ACE_ASK_CHANGED;
    ensures \result.blocks.received == (\result.verdict == ACE_ASK_SEND ? 0 : blocks.received);
    ensures acts_once: \result.verdict == ACE_ASK_SEND <==>
      blocks.restarts < ACE_MAX_RESTARTS && (blocks.received == 0 || request.code == ACE_GET);
*/
ace_block_turn ace_blockwise_restart(ace_blockwise blocks, ace_message request);

/* One request, and the memory for it. No two of its parts may overlap. */
typedef struct {
    ace_message request; /* its type, ID and token are not used */
    uint32_t ack_timeout_ms;
    bool answers_echo;  /* in DTLS, a challenge is for the layer above */
    bool leaves_blocks; /* the Block options are the caller's own */
    ace_buffer datagram, options;
    ace_buffer echo; /* ACE_MAX_ECHO bytes are enough */
    ace_gathering gathering;
} ace_request_plan;

/* Only read it. */
typedef struct {
    ace_blockwise blocks;
    ace_retry retry;
    uint32_t id, token, size; /* of the datagram under way */
    uint32_t challenges, echo_size;
} ace_requester;

typedef struct {
    uint32_t verdict;
    ace_requester requester;
    ace_bytes datagram; /* with ACE_ASK_SEND */
} ace_sending;

typedef struct {
    ace_block_turn turn;
    ace_requester requester;
} ace_hearing;

/*@ predicate ValidPlan(ace_request_plan p) =
      ReadableMessage(p.request) && Writable(p.datagram) && Writable(p.options) && Writable(p.echo) &&
      ValidGathering(p.gathering);
*/

/* Begins a request under `token`, which is random, or that of the observation that it renews. An Echo
 * value that `earlier` was given is used again; pass a zeroed one for none. */
/*@ assigns \nothing;
    ensures \result.retry.transmissions == 0 && \result.token == token && \result.blocks.received == 0;
*/
ace_requester ace_requester_start(ace_requester earlier, ace_message request, ace_block_sizes sizes,
                                  uint32_t token);

/* Gives the datagram that is due, or says to wait or to give up. A new message takes `unused_id`, and
 * then has one transmission. */
/*@ requires ValidPlan(plan);
    assigns plan.datagram.data[0 .. plan.datagram.size - 1], plan.options.data[0 .. plan.options.size - 1];
    ensures Readable(\result.datagram) && \result.requester.blocks == requester.blocks;
    ensures patient: \result.verdict == ACE_ASK_WAIT <==>
      requester.retry.transmissions > 0 && now_ms < requester.retry.due_ms;
    ensures gives_up: \result.verdict == ACE_ASK_SILENCE <==>
      requester.retry.transmissions >= ACE_MAX_TRANSMISSIONS && now_ms >= requester.retry.due_ms;
*/
ace_sending ace_requester_next(ace_requester requester, ace_request_plan plan, uint16_t unused_id,
                               int64_t now_ms);

/* Takes a message from the request's peer. The whole response lies in the message's bytes or in the
 * plan's gathering. Afterwards, send what ace_receipt_for gives. */
/*@ requires ValidPlan(plan) && ReadableMessage(message);
    assigns plan.gathering.body.data[requester.blocks.received .. plan.gathering.body.size - 1],
            plan.gathering.options.data[0 .. plan.gathering.options.size - 1],
            plan.echo.data[0 .. plan.echo.size - 1];
    ensures ReadableMessage(\result.turn.response) && \result.requester.blocks == \result.turn.blocks;
    ensures matched: \result.turn.verdict != ACE_ASK_UNRELATED <==> requester.retry.transmissions > 0 &&
      (\old(Answers(message, requester.id, requester.token)) || IsReceipt(message, requester.id));
    ensures unmoved: \result.turn.verdict == ACE_ASK_UNRELATED ==> \result.requester == requester;
    ensures understood: \result.turn.verdict == ACE_ASK_DONE || \result.turn.verdict == ACE_ASK_SEND ==>
      \old(Answers(message, requester.id, requester.token) && Understood(message.options, 1));
    ensures rejected: \result.turn.verdict == ACE_ASK_CRITICAL ==> !\old(Understood(message.options, 1));
    ensures in_order: Grows(\result.turn, requester.blocks.received, message.payload, plan.gathering.body);
    ensures appended: \result.turn.gathered != 0 ==>
      Appended{Pre, Post}(plan.gathering, requester.blocks.received, message.payload);
*/
ace_hearing ace_requester_receive(ace_requester requester, ace_request_plan plan,
                                  ace_message message);

/* Whether a message may be a notification of the observation with `token` (RFC 7641 section 3.2).
 * Verify it before it takes the place of an earlier one. */
/*@ requires ReadableMessage(message);
    assigns \nothing;
    ensures watched: \result != 0 <==> IsResponse(message) && message.type != ACE_ACK &&
      HasToken(message, token) && Understood(message.options, 1);
*/
bool ace_is_notification(ace_message message, uint32_t token) ACE_CHECK;

/* An empty ACK or Reset. Keep the last one for each peer, from zero. */
typedef struct {
    bool is_due;
    uint8_t datagram[4];
    uint32_t acknowledged; /* 1 more than the Message ID that was last acknowledged */
} ace_receipt;

/* Says how to answer a message that a request or an observation has accepted, or that none has. A
 * duplicate of the last accepted one is acknowledged again. */
/*@ requires ReadableMessage(message);
    assigns \nothing;
    ensures confirmed: message.type == ACE_CON ==> \result.is_due != 0 &&
      \result.datagram[0] == (accepted != 0 || last.acknowledged == message.id % 65536 + 1 ? 0x60 : 0x70);
    ensures message.type >= ACE_ACK ==> \result.is_due == 0;
*/
ace_receipt ace_receipt_for(ace_receipt last, ace_message message, bool accepted);

enum { ACE_REPEAT_FREELY, ACE_REPEAT_OPENLY, ACE_REPEAT_NEVER };

/* Whether to make a request anew after a refusal that does not prove that it has not run. With
 * ACE_REPEAT_OPENLY, tell the user. `is_in_doubt` says that it may have run even if nobody lies: it was
 * retransmitted, or its session ended. */
/*@ assigns \nothing;
    ensures safe: method == ACE_GET || method == ACE_FETCH ==> \result == ACE_REPEAT_FREELY;
    ensures once: is_in_doubt != 0 && (method == ACE_POST || method == ACE_PATCH) &&
      is_last_block != 0 <==> \result == ACE_REPEAT_NEVER;
    ensures told: method != ACE_GET && method != ACE_FETCH && is_last_block != 0 ==>
      \result != ACE_REPEAT_FREELY;
*/
uint32_t ace_repetition(uint32_t method, bool is_last_block, bool is_in_doubt);

#endif
