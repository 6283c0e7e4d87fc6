/* An endpoint's tables, buffers and byte strings, as parts of its pool. A part that does not lie inside
 * the pool is empty.
 *
 * State has no pointer, no uint32_t and no int64_t, so that the prover sees at once that writes to it
 * leave the configuration and the tokens alone. A stored size or index is checked before each use. */
#ifndef ACE_ENDPOINT_POOL_H
#define ACE_ENDPOINT_POOL_H

#include <acecore/endpoint_pool.h>
#include <acecore/msg_blocks.h>

#include "base/bytes.h"
#include "msg/moment.h"

/* Give a part its bytes, or its places and its bytes, after those that were laid out before. */
/*@ requires \valid(pool) && \valid(part);
    assigns pool->bytes_needed, part->first_byte;
*/
void ace_lay_out_bytes(ace_pool *pool, ace_part *part);

/*@ requires \valid(pool) && \valid(part);
    assigns pool->places_needed, pool->bytes_needed, part->first_place, part->first_byte;
*/
void ace_lay_out_table(ace_pool *pool, ace_part *part);

/* A number that is too large stays too large. */
/*@ assigns \nothing;
    ensures \result == \min(number, UINT32_MAX);
*/
ACE_INLINE uint32_t ace_stored_number(uint64_t number);

/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures ValidTable(\result) && InPlaces(pool, \result);
    ensures \result.count == 0 ||
      (\result.count == part->count && \result.places == pool->places + part->first_place);
*/
ACE_HOT ace_table ace_part_table(const ace_pool *pool, const ace_part *part);

/*@ predicate PooledShelf(ace_pool *pool, ace_shelf s) =
      ValidShelf(s) && InPlaces(pool, s.table) && InBytes(pool, s.bytes, s.table.count * s.room);
*/

/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures PooledShelf(pool, \result);
*/
ace_shelf ace_part_shelf(const ace_pool *pool, const ace_part *part);

/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures Writable(\result) && InBytes(pool, \result.data, \result.size);
*/
ACE_HOT ace_buffer ace_part_buffer(const ace_pool *pool, const ace_part *part);

/* The first `size` bytes of that buffer, or nothing if it has fewer. */
/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures Readable(\result);
*/
ACE_HOT ace_bytes ace_part_bytes(const ace_pool *pool, const ace_part *part, uint64_t size);

/* Copies bytes into that buffer, and gives their size, or 0 if they do not fit. */
/*@ requires ValidPool(pool) && \valid_read(part) && Readable(bytes);
    assigns BYTES(pool);
*/
uint32_t ace_part_fill(const ace_pool *pool, const ace_part *part, ace_bytes bytes);

/* The same for a message. */
/*@ requires ValidPool(pool) && \valid_read(part) && ReadableMessage(message);
    assigns BYTES(pool);
*/
uint32_t ace_part_write(const ace_pool *pool, const ace_part *part, ace_message message);

/* The room of one entry. Past the last there is none. */
/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures Writable(\result) && InBytes(pool, \result.data, \result.size);
*/
ace_buffer ace_string_room(const ace_pool *pool, const ace_part *part, uint64_t number);

/* Notes how much of that room is in use. */
/*@ requires ValidPool(pool) && \valid_read(part);
    assigns BYTES(pool);
*/
void ace_string_set_size(const ace_pool *pool, const ace_part *part, uint64_t number,
                         uint32_t size);

/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_string_get(const ace_pool *pool, const ace_part *part, uint64_t number);

/* Wipes the earlier string, which may be a key in the clear. If the new one does not fit, the result is
 * false and none is held. */
/*@ requires ValidPool(pool) && \valid_read(part) && Readable(bytes);
    assigns BYTES(pool);
*/
bool ace_string_put(const ace_pool *pool, const ace_part *part, uint64_t number, ace_bytes bytes);

/* The same for a message. */
/*@ requires ValidPool(pool) && \valid_read(part) && ReadableMessage(message);
    assigns BYTES(pool);
*/
bool ace_string_write(const ace_pool *pool, const ace_part *part, uint64_t number,
                      ace_message message);

#endif
