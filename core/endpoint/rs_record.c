/* The record's format is in docs/storage.md. */
#include "endpoint/rs_record.h"

#include <acecore/oscore_restart.h>

#include "base/numbers.h"

enum { RECORD_VERSION = 1, RECORD_HEAD = 25, RECORD_ENTRY = 8, RECORD_CHECK = 8 };

#define HALF_WORD INT64_C(0x80000000)

typedef struct {
    bool is_made;
    uint64_t value;
} record_checksum;

/* Every port has HKDF, so this costs no flash of its own. */
/*@ requires Readable(content);
    assigns \nothing;
*/
static record_checksum checksum_of(ace_bytes content)
{
    uint8_t digest[ACE_PRK_SIZE];
    ace_key input = {content, 0};
    record_checksum checksum = {ace_port_extract(ace_view(0, 0), input, digest), 0};
    if (checksum.is_made)
        checksum.value = ace_big_endian(ace_view(digest, RECORD_CHECK));
    return checksum;
}

/*@ requires Readable(bytes) && at + size <= bytes.size && size <= 8;
    assigns \nothing;
    ensures \result < Limit(size);
*/
static uint64_t number_in_record(ace_bytes bytes, uint32_t at, uint32_t size)
{
    return ace_big_endian(ace_view(bytes.data + at, size));
}

/*@ requires Readable(bytes) && at + 4 <= bytes.size;
    assigns \nothing;
*/
static int32_t word_in_record(ace_bytes bytes, uint32_t at)
{
    return (int32_t)((int64_t)number_in_record(bytes, at, 4) - HALF_WORD);
}

/*@ requires Readable(stored) && RECORD_HEAD + RECORD_ENTRY * count <= stored.size;
    requires \valid(room + (0 .. count - 1));
    assigns room[0 .. count - 1];
*/
static void load_revoked(ace_revoked *room, uint32_t count, ace_bytes stored)
{
    /*@ loop invariant i <= count;
        loop assigns i, room[0 .. count - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        room[i].high = word_in_record(stored, RECORD_HEAD + RECORD_ENTRY * i);
        room[i].low = word_in_record(stored, RECORD_HEAD + RECORD_ENTRY * i + 4);
    }
}

/*@ requires Readable(stored);
    assigns \nothing;
    ensures \result != 0 ==> stored.size >= RECORD_HEAD + RECORD_CHECK;
*/
static bool is_sound_record(ace_bytes stored)
{
    if (stored.size < RECORD_HEAD + RECORD_CHECK || stored.data[0] != RECORD_VERSION ||
        (stored.size - RECORD_HEAD) % RECORD_ENTRY != 0)
        return false;
    uint32_t end = stored.size - RECORD_CHECK;
    record_checksum checksum = checksum_of(ace_view(stored.data, end));
    return checksum.is_made && checksum.value == number_in_record(stored, end, RECORD_CHECK);
}

/* A room may have grown since, unless it has an index. */
ace_loaded ace_load_record(const ace_endpoint *e, ace_bytes stored)
{
    const ace_rs_config *config = e->server->rs.config;
    ace_loaded loaded = {stored.size == 0 ? ACE_OK : ACE_BAD_STATE, {0, 0, 0}};
    if (!is_sound_record(stored))
        return loaded;
    uint32_t count = (stored.size - RECORD_HEAD - RECORD_CHECK) / RECORD_ENTRY;
    if (count > config->revoked_count ||
        (config->revoked_indexed && count > 0 && count < config->revoked_count))
        return loaded;
    loaded.status = ACE_OK;
    loaded.record.mark = number_in_record(stored, 1, 8);
    loaded.record.sequence = number_in_record(stored, 9, 8);
    loaded.record.received = number_in_record(stored, 17, 8);
    load_revoked(config->revoked, count, stored);
    return loaded;
}

/*@ requires \valid_read(room + (0 .. count - 1)) && Writable(out) && Within(at, out);
    assigns BUFFER(out);
    ensures Within(\result, out);
*/
static uint32_t put_revoked(uint32_t at, const ace_revoked *room, uint32_t count, ace_buffer out)
{
    /*@ loop invariant i <= count && Within(at, out);
        loop assigns i, at, BUFFER(out);
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        at = ace_put_number(at, (uint64_t)(room[i].high + HALF_WORD), 4, out);
        at = ace_put_number(at, (uint64_t)(room[i].low + HALF_WORD), 4, out);
    }
    return at;
}

/* It is empty if the checksum cannot be made. */
/*@ requires \valid_read(room + (0 .. count - 1)) && Writable(out);
    assigns BUFFER(out);
    ensures Readable(\result);
*/
static ace_bytes encode_record(ace_record record, const ace_revoked *room, uint32_t count,
                               ace_buffer out)
{
    uint32_t at = ace_put_byte(0, RECORD_VERSION, out);
    at = ace_put_number(at, record.mark, 8, out);
    at = ace_put_number(at, record.sequence, 8, out);
    at = ace_put_number(at, record.received, 8, out);
    at = put_revoked(at, room, count, out);
    record_checksum checksum = checksum_of(ace_written(at, out));
    at = ace_put_number(at, checksum.value, RECORD_CHECK, out);
    return ace_written(checksum.is_made ? at : 0, out);
}

/*@ assigns \nothing;
    ensures \result == \max(a, b);
*/
static uint64_t higher_bound(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/*@ requires ValidEndpoint(e);
    assigns OWN_BYTES(e);
    ensures Readable(\result);
*/
static ace_bytes record_bytes(const ace_endpoint *e, ace_record record)
{
    const ace_rs_config *config = e->server->rs.config;
    return e->record.room == 0 ? ace_view(0, 0)
                               : encode_record(record, config->revoked, config->revoked_count,
                                               ace_part_buffer(&e->responder.pool, &e->record));
}

/* Empty bytes would pass for the very first start, so they are never given to be stored: what waited is
 * then left unanswered, and fails in its turn. */
ace_task ace_store_task(const ace_endpoint *e, uint32_t reason, ace_record wanted, ace_event event)
{
    ace_record record = {higher_bound(wanted.mark, e->server->rs.counters.durable),
                         higher_bound(wanted.sequence, e->state->stored.sequence),
                         higher_bound(wanted.received, e->state->stored.received)};
    ace_bytes bytes = record_bytes(e, record);
    if (e->record.room > 0 && bytes.size == 0) {
        event.status = ACE_PORT_FAILED;
        return ace_request_report(e, ACE_NEWS_REQUEST, event);
    }
    ace_task task = ace_request_task(e, ACE_STORE, reason, event);
    task.record = record;
    task.bytes = bytes;
    return task;
}

ace_task ace_endpoint_store_mark(const ace_endpoint *e, uint64_t mark)
{
    ace_record wanted = {mark, 0, 0};
    ace_event none = {0};
    if (e->state->phase == ACE_UNSTARTED) /* it does not know what else the record holds */
        return ace_plain_task(ACE_REPORT);
    return ace_store_task(e, ACE_FOR_HANDSHAKE, wanted, none);
}

/* It reserves the fewest numbers, so that a caller who also follows a clock stays close to that. */
/*@ requires ValidParts(e) && e->as.context != \null;
    assigns \nothing;
    ensures \result == e->state->stored.sequence ==>
      e->as.context->sequence < \result || e->as.context->sequence >= ACE_SEQUENCE_END;
*/
static uint64_t bound_to_store(const ace_endpoint *e)
{
    return ace_oscore_bound_to_store(e->as.context->sequence, e->state->stored.sequence, 1);
}

bool ace_has_number(const ace_endpoint *e)
{
    return e->as.context && bound_to_store(e) == e->state->stored.sequence;
}

bool ace_must_reserve(const ace_endpoint *e)
{
    bool must = !ace_has_number(e) && !e->state->has_asked_to_store;
    e->state->has_asked_to_store = must;
    return must;
}

ace_task ace_reserve_task(const ace_endpoint *e, uint32_t reason)
{
    ace_record wanted = {0, e->as.context ? bound_to_store(e) : 0, 0};
    ace_event none = {0};
    return ace_store_task(e, reason, wanted, none);
}
