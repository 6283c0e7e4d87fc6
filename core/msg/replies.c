/* Duplicates (RFC 7252 section 4.5), and Message IDs (section 4.4). */
#include <acecore/msg_server.h>
#include <acecore/port.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "msg/peer.h"

/* The kid and its context follow the flags and the Partial IV (RFC 8613 section 6.1). */
/*@ requires Readable(oscore);
    assigns \nothing;
*/
static uint64_t context_digest(uint64_t seed, ace_bytes oscore)
{
    if (oscore.size == 0)
        return seed;
    uint32_t start = 1u + oscore.data[0] % 8u;
    return start > oscore.size
               ? seed
               : ace_digest(seed, ace_view(oscore.data + start, oscore.size - start));
}

/* A verified request counts against its context or session, and not against its address. */
ace_request_name ace_request_name_of(uint64_t seed, ace_peer from, ace_bytes datagram)
{
    ace_option oscore = ace_option_find(ace_coap_read(datagram).message.options, ACE_OPTION_OSCORE);
    uint64_t digest = ace_digest(seed, datagram);
    ace_peer host = {from.network, from.host, 0, 0};
    ace_peer sender = {UINT64_MAX,
                       from.session != 0 ? from.session : context_digest(seed, oscore.value),
                       from.port, ace_peer_digest(seed, host)};
    ace_request_name name = {
        {from, ace_peer_digest(digest, from)}, {sender, digest}, oscore.found && from.session == 0};
    return name;
}

/*@ assigns \nothing; */
static ace_table_key context_key(ace_request_name name)
{
    ace_table_key key = {ace_peer_named(name.by_sender.sender.host), name.by_sender.sender.host};
    return key;
}

/* A client whose address changes repeats its latest request from there, and has no other way to learn
 * that it was carried out. Anyone can do that too, so only a short response is sent again. */
/*@ requires ValidReplies(replies);
    assigns \nothing;
*/
static uint32_t recall_latest(ace_replies replies, int64_t now_ms, ace_request_name name)
{
    uint32_t entry = ace_table_find(replies.latest, now_ms, context_key(name));
    if (entry == ACE_NOWHERE || replies.latest.places[entry].value >= replies.unsafe.count)
        return ACE_NOWHERE;
    const ace_place *place = replies.unsafe.places + replies.latest.places[entry].value;
    if (place->key.detail != name.by_sender.detail ||
        !ace_same_host(place->key.sender, name.by_sender.sender) ||
        place->value > ACE_UNVERIFIED_LIMIT)
        return ACE_NOWHERE;
    return ace_table_find(replies.unsafe, now_ms, place->key);
}

ace_reply_place ace_replies_recall(ace_replies replies, int64_t now_ms, ace_request_name name)
{
    ace_reply_place found = {ACE_REPLY_UNSAFE,
                             ace_table_find(replies.unsafe, now_ms, name.by_sender)};
    if (found.place == ACE_NOWHERE && name.may_move)
        found.place = recall_latest(replies, now_ms, name);
    if (found.place != ACE_NOWHERE)
        return found;
    found.kind = ACE_REPLY_SAFE;
    found.place = ace_table_find(replies.safe, now_ms, name.by_sender);
    if (found.place != ACE_NOWHERE)
        return found;
    found.kind = ACE_REPLY_UNVERIFIED;
    found.place = ace_table_find(replies.unverified, now_ms, name.by_peer);
    return found;
}

/*@ requires ValidTable(table);
    assigns table.places[0 .. table.count - 1];
    ensures table.count > 0 ==> Keeps(table, now_ms, key, \result);
*/
static uint32_t keep_value(ace_table table, int64_t now_ms, ace_table_key key, uint64_t value)
{
    uint32_t place = ace_table_claim(table, now_ms, key);
    if (place != ACE_NOWHERE)
        table.places[place].value = value;
    return place;
}

/*@ requires ValidReplies(replies);
    assigns replies.unsafe.places[0 .. replies.unsafe.count - 1],
            replies.latest.places[0 .. replies.latest.count - 1];
    ensures replies.unsafe.count > 0 ==> Keeps(replies.unsafe, now_ms, name.by_sender, \result);
*/
static uint32_t keep_unsafe(ace_replies replies, int64_t now_ms, ace_request_name name,
                            uint32_t size)
{
    /* The first call only settles the place, so that the last write is the one that counts. */
    if (name.may_move)
        keep_value(replies.latest, now_ms, context_key(name),
                   ace_table_claim(replies.unsafe, now_ms, name.by_sender));
    return keep_value(replies.unsafe, now_ms, name.by_sender, size);
}

ace_reply_place ace_replies_keep(ace_replies replies, int64_t now_ms, ace_request_name name,
                                 bool is_verified, uint32_t method, uint32_t size)
{
    ace_reply_place kept = {ACE_REPLY_UNVERIFIED, ACE_NOWHERE};
    if (!is_verified) {
        kept.place = ace_table_claim(replies.unverified, now_ms, name.by_peer);
    } else if (method == ACE_GET || method == ACE_FETCH) {
        kept.kind = ACE_REPLY_SAFE;
        kept.place = ace_table_claim(replies.safe, now_ms, name.by_sender);
    } else {
        kept.kind = ACE_REPLY_UNSAFE;
        kept.place = keep_unsafe(replies, now_ms, name, size);
    }
    return kept;
}

/*@ assigns \nothing;
    ensures \result <= UINT16_MAX;
*/
static uint64_t random_id(void)
{
    uint8_t drawn[2];
    return ace_port_random(ace_room(drawn, sizeof drawn))
               ? ace_big_endian(ace_view(drawn, sizeof drawn))
               : 0;
}

/* A place holds the next ID, which is one more than the last, and so never 0. */
uint16_t ace_message_id(ace_table counters, uint64_t seed, int64_t now_ms, ace_peer to)
{
    ace_table_key key = {to, ace_peer_digest(seed, to)};
    uint32_t place = ace_table_claim(counters, now_ms, key);
    if (place == ACE_NOWHERE)
        return (uint16_t)random_id();
    uint64_t next = counters.places[place].value;
    uint64_t id = next == 0 ? random_id() : next % 0x10000;
    counters.places[place].value = id + 1;
    return (uint16_t)id;
}
