/* A server made of the core's messaging, with a device's tables, on a network that loses, repeats and
 * reorders. Each peer uploads bodies that name it, and observes one value. */
#include <acecore/msg_blocks.h>
#include <acecore/msg_observers.h>
#include <acecore/msg_server.h>

#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

enum { PEERS = 6, PLACES = 4, BODY_ROOM = 200, IN_FLIGHT = 32, SEED = 1 };

typedef struct {
    ace_bytes datagram;
    uint8_t peer;
    uint32_t served_as; /* the count of served requests when this one last was, or 0 */
    int64_t served_ms;
} packet;

static struct {
    int64_t now_ms;
    packet *flying[IN_FLIGHT];
    uint32_t flying_count, served_count;
    uint16_t next_id;
    ace_replies replies;
    ace_transfers transfers;
    ace_table ids;
    ace_observers observers;
    uint32_t version, sent[PLACES], arrived[PLACES];
} s;

/* Two peers share each host. */
static ace_peer peer_of(uint8_t number)
{
    return (ace_peer){.host = number / 2, .port = number};
}

static void launch(uint8_t peer, ace_message message)
{
    ace_buffer out = room(100);
    packet *sent = reserve(sizeof *sent);
    *sent = (packet){.datagram = written(out, ace_coap_write(message, out).size), .peer = peer};
    if (s.flying_count < IN_FLIGHT)
        s.flying[s.flying_count++] = sent;
}

static ace_bytes body_of(uint8_t peer, uint64_t tag, uint32_t offset, uint32_t size)
{
    ace_buffer out = room(size);
    for (uint32_t i = 0; i < size; i++)
        out.data[i] = (uint8_t)(offset + i + 41 * (peer + PEERS * tag));
    return written(out, size);
}

/* peer, Request-Tag, the first block's number, how many, whether the last ends the body */
static void upload(ace_bytes in)
{
    uint8_t peer = take_byte(&in) % PEERS, tag = take_byte(&in) % 4;
    uint32_t first = take_byte(&in) % 16, count = 1u + take_byte(&in) % 12;
    bool ends = take_byte(&in) % 2;
    for (uint32_t n = first; n < first + count; n++) {
        ace_block part = {16 * n, 16, !ends || n + 1 < first + count};
        ace_edits edits = {.block1 = ace_block_edit(part), .request_tag = ace_edit_number(tag)};
        ace_message request = {
            .code = ACE_POST, .id = s.next_id++, .payload = body_of(peer, tag, part.offset, 16)};
        launch(peer, ace_edits_apply(edits, request, room(16)).message);
    }
}

/* The response is the body, so that a long one meets the limit. */
static void serve(packet *arrival, ace_message request)
{
    ace_peer from = peer_of(arrival->peer);
    ace_request_name name = ace_request_name_of(SEED, from, arrival->datagram);
    if (ace_replies_recall(s.replies, s.now_ms, name).place != ACE_NOWHERE) {
        EXPECT("messaging", arrival->served_as > 0);
        return;
    }
    EXPECT("messaging", arrival->served_as == 0 || s.served_count > arrival->served_as ||
                            s.now_ms >= arrival->served_ms + ACE_EXCHANGE_LIFETIME_MS);
    arrival->served_as = ++s.served_count;
    arrival->served_ms = s.now_ms;
    ace_passage passage = ace_transfer_receive(s.transfers, s.now_ms, from, request, 0, false);
    ace_bytes body = passage.message.payload;
    uint64_t tag = (uint64_t)ace_option_uint(request.options, ACE_OPTION_REQUEST_TAG);
    EXPECT("messaging", same(body, body_of(arrival->peer, tag, 0, body.size)));
    ace_table_release(s.transfers.uploads.table, passage.upload);

    ace_buffer out = room(2 * BODY_ROOM);
    ace_parsed cut =
        ace_transfer_respond(s.transfers, s.now_ms, passage, false, passage.message, room(64));
    uint32_t size = ace_limit_amplification(reserve(32), s.now_ms, from, text(""),
                                            ace_coap_write(cut.message, out).size, out)
                        .size;
    EXPECT("messaging", size <= ACE_UNVERIFIED_LIMIT);
    EXPECT("coap", ace_coap_read(written(out, size)).status == ACE_OK);
    ace_replies_keep(s.replies, s.now_ms, name, false, request.code, size);
}

static void notify(uint32_t number)
{
    ace_peer to = s.observers.entries[number].peer;
    bool is_ping = s.arrived[number] == s.version;
    uint16_t id = ace_message_id(s.ids, SEED, s.now_ms, to);
    s.sent[number] = s.version;
    ace_observers_sent(s.observers, s.now_ms, number,
                       is_ping ? ACE_SENT_PING : ACE_SENT_NOTIFICATION, id);
    launch((uint8_t)to.port, (ace_message){.code = is_ping ? 0 : ACE_CONTENT, .id = id});
}

static bool is_outstanding(uint32_t number)
{
    return ace_observers_due(s.observers, number) != ACE_NEVER;
}

/* Afterwards each peer that lacks the value has exactly one message on its way. */
static void attend(void)
{
    for (uint32_t i = 0; i < PLACES; i++) {
        if (s.now_ms >= ace_observers_due(s.observers, i) && ace_observers_persist(s.observers, i))
            notify(i);
        if (s.arrived[i] != s.version)
            ace_observers_offer(s.observers, i);
    }
    for (uint8_t peer = 0; peer < (uint8_t)PEERS; peer++) {
        uint32_t next = ace_observers_next(s.observers, peer_of(peer));
        if (next != ACE_NOWHERE)
            notify(next);
        uint32_t outstanding = 0, lacking = 0;
        for (uint32_t i = 0; i < PLACES; i++) {
            const ace_observer_entry *entry = &s.observers.entries[i];
            bool is_its = entry->phase != ACE_OBSERVER_FREE && entry->peer.port == peer;
            outstanding += is_its && is_outstanding(i);
            lacking += is_its && s.arrived[i] != s.version;
        }
        EXPECT("messaging", outstanding <= 1 && (lacking == 0 || outstanding == 1));
    }
}

static void deliver(packet *arrival, bool rejects)
{
    ace_message message = ace_coap_read(arrival->datagram).message;
    if (message.code == ACE_POST) {
        serve(arrival, message);
    } else if (message.type == ACE_CON) {
        uint32_t type = rejects || message.code == 0 ? ACE_RST : ACE_ACK;
        launch(arrival->peer, (ace_message){.type = type, .id = message.id});
    } else {
        ace_heard heard = ace_observers_heard(s.observers, peer_of(arrival->peer),
                                              message.type == ACE_RST, (uint16_t)message.id);
        if (heard.has_arrived)
            s.arrived[heard.number] = s.sent[heard.number];
    }
}

enum { LOST = 1, REPEATED = 2, REJECTED = 4 };

/* For each of some packets: its place among those in flight, and its fate */
static void carry(ace_bytes in)
{
    while (in.size > 0 && s.flying_count > 0) {
        uint32_t at = take_byte(&in) % s.flying_count;
        uint8_t fate = take_byte(&in);
        packet *chosen = s.flying[at];
        s.flying_count -= !(fate & REPEATED);
        for (; !(fate & REPEATED) && at < s.flying_count; at++)
            s.flying[at] = s.flying[at + 1];
        if (!(fate & LOST))
            deliver(chosen, fate & REJECTED);
        attend();
    }
}

/* peer, owner | token */
static void observe(ace_bytes in)
{
    uint8_t peer = take_byte(&in) % PEERS, owner = take_byte(&in) % 2;
    uint32_t number = ace_observers_add(s.observers, s.now_ms, peer_of(peer), owner, in);
    if (number != ACE_NOWHERE) {
        s.arrived[number] = s.version;
        EXPECT("messaging", same(ace_observers_token(s.observers, number, room(8).data), in));
    }
    attend();
}

/* seconds, whether the value changes, one more than a peer that is reported as unreachable */
static void tick(ace_bytes in)
{
    s.now_ms += take_byte(&in) * INT64_C(1000);
    s.version += take_byte(&in) % 2;
    ace_observers_unreachable(s.observers, peer_of((uint8_t)(take_byte(&in) - 1)));
    attend();
}

static ace_table table(void)
{
    return (ace_table){reserve(PLACES * sizeof(ace_place)), PLACES, 0, 0};
}

static ace_shelf shelf(void)
{
    return (ace_shelf){table(), reserve((size_t)PLACES * BODY_ROOM), BODY_ROOM};
}

HARNESS(messaging)
{
    static operation *const operations[] = {upload, carry, observe, tick};
    s = (__typeof__(s)){
        .replies.unverified = table(),
        .transfers = {shelf(), shelf(), shelf(), SEED},
        .ids = table(),
        .observers = {reserve(PLACES * sizeof(ace_observer_entry)), PLACES, PLACES - 1, SEED}};
    run_script(input, operations, COUNT(operations));
}
