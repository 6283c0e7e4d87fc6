/* What both ends of CoAP's messaging share: retransmission (RFC 7252 section 4.2), the Block options
 * (RFC 7959) and Echo challenges (RFC 9175). Time here is in milliseconds, on a clock that never goes
 * back. msg_server.h builds on this. */
#ifndef ACECORE_MSG_H
#define ACECORE_MSG_H

#include "coap.h"

/* A time that does not come. */
#define ACE_NEVER INT64_MAX

enum {
    ACE_ACK_TIMEOUT_MS = 2000,
    ACE_MAX_TRANSMISSIONS = 5,
    ACE_EXCHANGE_LIFETIME_MS = 247000 /* RFC 7252 section 4.8.2 */
};

/* The timer of one confirmable message. A zeroed one has sent nothing. */
typedef struct {
    uint32_t transmissions;
    uint64_t timeout_ms;
    int64_t due_ms; /* when to send it again, or to give up */
} ace_retry;

/* A time and a timer as tables hold them. They are unsigned, unlike a token's rights, so the prover sees
 * at once that writes to them leave those alone. A zeroed moment is the earliest. */
typedef uint64_t ace_moment;

typedef struct {
    uint64_t transmissions, timeout_ms;
    ace_moment due;
} ace_timer;

/*@ logic integer TimeOf(integer moment) = moment - 0x8000000000000000; */

/* Notes one transmission. The first sets the timeout, at random between `ack_timeout_ms` and one and
 * a half times that, and each later one doubles it. */
/*@ assigns \nothing;
    ensures counted: \result.transmissions == \min(retry.transmissions + 1, ACE_MAX_TRANSMISSIONS);
    ensures first: retry.transmissions == 0 ==>
      ack_timeout_ms <= \result.timeout_ms <= ack_timeout_ms + ack_timeout_ms / 2;
    ensures doubled: retry.transmissions > 0 && retry.timeout_ms <= UINT32_MAX ==>
      \result.timeout_ms == 2 * retry.timeout_ms;
    ensures due: \result.due_ms == \min(now_ms + \result.timeout_ms, ACE_NEVER);
*/
ace_retry ace_retry_sent(ace_retry retry, int64_t now_ms, uint32_t ack_timeout_ms);

enum { ACE_EDIT_KEEP, ACE_EDIT_DROP, ACE_EDIT_SET };

/* A change to all options of one number. A zeroed one leaves them as they are. */
typedef struct {
    uint32_t kind;
    uint32_t size;  /* of the value, up to 8 bytes */
    uint64_t value; /* its bytes, the first as the most significant */
} ace_edit;

/* The options that messaging changes on a message's way. Start from zero. */
typedef struct {
    ace_edit etag, observe, format, max_age, block2, block1, size2, size1, request_tag;
    ace_bytes echo; /* takes the place of any Echo option, unless it is empty */
} ace_edits;

/* The most that edits add to the size of a message's options. */
enum { ACE_EDITS_GROWTH = 9 * 11 + ACE_MAX_ECHO + 4 };

enum { ACE_OPTION_REQUEST_TAG = 292 };

/* Sets an option to a number, in its shortest form. */
/*@ assigns \nothing; */
ace_edit ace_edit_number(uint32_t value);

/* Writes the edited options into `room`, which must lie elsewhere, and gives the message with those.
 * It is ACE_NO_ROOM if they do not fit. */
/*@ requires ReadableMessage(message) && Readable(edits.echo) && Writable(room);
    assigns room.data[0 .. room.size - 1];
    ensures ReadableMessage(\result.message);
    ensures rest_kept: \result.message.type == message.type && \result.message.id == message.id &&
      \result.message.code == message.code && \result.message.token == message.token &&
      \result.message.payload == message.payload;
*/
ace_parsed ace_edits_apply(ace_edits edits, ace_message message, ace_buffer room);

enum { ACE_MIN_BLOCK = 16, ACE_MAX_BLOCK = 1024, ACE_MAX_BLOCK_NUMBER = 0xFFFFF };

/* The largest payload that outer blocks may add up to: what the core can decrypt, and its tag. This is
 * MAX_UNFRAGMENTED_SIZE of RFC 8613 section 4.1.3.4.2. */
#define ACE_MAX_UNFRAGMENTED (ACE_MAX_MESSAGE + 16u)

enum {
    ACE_CODE_CONTINUE = ACE_CODE(2, 31),
    ACE_CODE_BAD_REQUEST = ACE_CODE(4, 0),
    ACE_CODE_BAD_OPTION = ACE_CODE(4, 2),
    ACE_CODE_INCOMPLETE = ACE_CODE(4, 8),
    ACE_CODE_TOO_LARGE = ACE_CODE(4, 13)
};

/* A Block1 or Block2 option (RFC 7959 section 2.2). */
typedef struct {
    uint32_t offset; /* of its first byte in the body: NUM times the size */
    uint32_t size;   /* a power of two; 0 if the option is absent */
    bool more;
} ace_block;

typedef struct {
    uint32_t refusal; /* the code that a malformed option calls for, or 0 */
    ace_block block1, block2;
} ace_blocks;

/*@ predicate ValidBlock(ace_block b) = b.offset < 0x40000000 && b.size <= ACE_MAX_BLOCK; */

/* Reads a message's Block options. One that is absent or malformed is zeroed. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures ValidBlock(\result.block1) && ValidBlock(\result.block2);
*/
ace_blocks ace_blocks_read(ace_bytes options);

/* Sets an option to this block. An absent block drops the option. */
/*@ assigns \nothing; */
ace_edit ace_block_edit(ace_block block);

/* The block that starts where `wanted` does, in the smaller of its size and `size`. A size of 0, for
 * either, stands for the largest. */
/*@ assigns \nothing;
    ensures \result.offset == wanted.offset && 0 < \result.size <= ACE_MAX_BLOCK && !\result.more;
    ensures (wanted.size > 0 ==> \result.size <= wanted.size) && (size > 0 ==> \result.size <= size);
*/
ace_block ace_block_at_most(ace_block wanted, uint32_t size);

/* The largest block size, up to `size`, that keeps a message within `limit` bytes when all but its
 * payload takes `overhead`. It is never less than the smallest. */
/*@ assigns \nothing;
    ensures ACE_MIN_BLOCK <= \result <= ACE_MAX_BLOCK;
    ensures fits: \result == ACE_MIN_BLOCK || \result + overhead <= limit;
*/
uint32_t ace_block_size_within(uint32_t size, uint32_t limit, uint32_t overhead);

/* One block of a body. */
typedef struct {
    ace_block block;
    ace_bytes payload;
} ace_slice;

/* Gives the bytes of `body` in the block `wanted`, and says whether more follow. Past the end there
 * are none. */
/*@ requires Readable(body);
    assigns \nothing;
    ensures Readable(\result.payload);
    ensures \result.block.offset == wanted.offset && \result.block.size == wanted.size;
    ensures place: wanted.offset <= body.size ==> \result.payload.data == body.data + wanted.offset &&
      \result.payload.size == \min(wanted.size, body.size - wanted.offset);
    ensures more: \result.block.more != 0 <==> wanted.offset + wanted.size < body.size;
*/
ace_slice ace_block_slice(ace_bytes body, ace_block wanted);

/* The most Echo challenges that one request is repeated for. */
enum { ACE_MAX_CHALLENGES = 2 };

/* The value that a 4.01 asks to have repeated (RFC 9175 section 2.3), or nothing. Answer an inner
 * challenge inside OSCORE, and an outer one outside. */
/*@ requires ReadableMessage(response);
    assigns \nothing;
    ensures Readable(\result) && \result.size <= ACE_MAX_ECHO;
*/
ace_bytes ace_echo_challenge(ace_message response);

#endif
