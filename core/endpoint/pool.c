#include "endpoint/pool.h"

#include <acecore/port.h>

/* Each entry's room comes after the length of what it holds. */
enum { LENGTH_SIZE = 2 };

uint32_t ace_stored_number(uint64_t number)
{
    return number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
}

/*@ assigns \nothing;
    ensures \result == a * b <= 0xFFFFFFFE00000001;
*/
static ACE_HOT uint64_t wide_product(uint32_t a, uint32_t b)
{
    return (uint64_t)a * b;
}

void ace_lay_out_bytes(ace_pool *pool, ace_part *part)
{
    uint32_t stride = part->room > 0 ? ace_stored_number((uint64_t)part->room + LENGTH_SIZE) : 0;
    uint64_t size = wide_product(part->count > 0 ? part->count : 1, stride);
    part->first_byte = pool->bytes_needed;
    pool->bytes_needed = ace_stored_number(pool->bytes_needed + size);
}

void ace_lay_out_table(ace_pool *pool, ace_part *part)
{
    part->first_place = pool->places_needed;
    pool->places_needed = ace_stored_number((uint64_t)pool->places_needed + part->count);
    ace_lay_out_bytes(pool, part);
}

ace_table ace_part_table(const ace_pool *pool, const ace_part *part)
{
    ace_table table = {0, 0, part->ways, part->share};
    if (part->count == 0 || part->count == ACE_NOWHERE ||
        (uint64_t)part->first_place + part->count > pool->place_count)
        return table;
    table.places = pool->places + part->first_place;
    table.count = part->count;
    return table;
}

/*@ requires ValidPool(pool);
    assigns \nothing;
    ensures Writable(\result) && InBytes(pool, \result.data, \result.size);
    ensures \result.size == 0 || \result.size == size;
*/
static ACE_HOT ace_buffer pool_bytes(const ace_pool *pool, uint64_t start, uint64_t size)
{
    if (size == 0 || start > pool->byte_count || size > pool->byte_count - start)
        return ace_room(0, 0);
    return ace_room(pool->bytes + (uint32_t)start, (uint32_t)size);
}

ace_shelf ace_part_shelf(const ace_pool *pool, const ace_part *part)
{
    ace_shelf none = {{0, 0, 0, 0}, 0, 0};
    ace_table table = ace_part_table(pool, part);
    ace_buffer all = pool_bytes(pool, part->first_byte, wide_product(table.count, part->room));
    ace_shelf shelf = {table, all.data, part->room};
    return all.size > 0 && all.size <= INT32_MAX ? shelf : none;
}

ace_buffer ace_part_buffer(const ace_pool *pool, const ace_part *part)
{
    return pool_bytes(pool, part->first_byte, part->room);
}

ace_bytes ace_part_bytes(const ace_pool *pool, const ace_part *part, uint64_t size)
{
    ace_buffer buffer = ace_part_buffer(pool, part);
    return ace_view(buffer.data, size <= buffer.size ? (uint32_t)size : 0);
}

uint32_t ace_part_fill(const ace_pool *pool, const ace_part *part, ace_bytes bytes)
{
    return ace_finish(ace_put(0, bytes, ace_part_buffer(pool, part))).size;
}

uint32_t ace_part_write(const ace_pool *pool, const ace_part *part, ace_message message)
{
    return ace_coap_write(message, ace_part_buffer(pool, part)).size;
}

/* One entry's length and room. */
/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures Writable(\result) && InBytes(pool, \result.data, \result.size);
*/
static ACE_HOT ace_buffer whole_entry(const ace_pool *pool, const ace_part *part, uint64_t number)
{
    if (number >= part->count || part->room == 0 || part->room > UINT16_MAX)
        return ace_room(0, 0);
    uint32_t stride = part->room + LENGTH_SIZE;
    return pool_bytes(pool, part->first_byte + wide_product((uint32_t)number, stride), stride);
}

ace_buffer ace_string_room(const ace_pool *pool, const ace_part *part, uint64_t number)
{
    ace_buffer entry = whole_entry(pool, part, number);
    return entry.size > LENGTH_SIZE ? ace_room(entry.data + LENGTH_SIZE, entry.size - LENGTH_SIZE)
                                    : ace_room(0, 0);
}

void ace_string_set_size(const ace_pool *pool, const ace_part *part, uint64_t number, uint32_t size)
{
    ace_buffer entry = whole_entry(pool, part, number);
    if (entry.size <= LENGTH_SIZE)
        return;
    entry.data[0] = (uint8_t)(size / 256 % 256);
    entry.data[1] = (uint8_t)(size % 256);
}

/*@ requires ValidPool(pool) && \valid_read(part);
    assigns \nothing;
    ensures Writable(\result) && InBytes(pool, \result.data, \result.size);
*/
static ace_buffer held_string(const ace_pool *pool, const ace_part *part, uint64_t number)
{
    ace_buffer entry = whole_entry(pool, part, number);
    if (entry.size <= LENGTH_SIZE)
        return ace_room(0, 0);
    uint32_t size = entry.data[0] * 256u + entry.data[1];
    return ace_room(entry.data + LENGTH_SIZE, size <= entry.size - LENGTH_SIZE ? size : 0);
}

ace_bytes ace_string_get(const ace_pool *pool, const ace_part *part, uint64_t number)
{
    ace_buffer held = held_string(pool, part, number);
    return ace_view(held.data, held.size);
}

bool ace_string_put(const ace_pool *pool, const ace_part *part, uint64_t number, ace_bytes bytes)
{
    ace_port_wipe(held_string(pool, part, number));
    uint32_t end = ace_put(0, bytes, ace_string_room(pool, part, number));
    ace_string_set_size(pool, part, number, end == ACE_FULL ? 0 : end);
    return end != ACE_FULL;
}

bool ace_string_write(const ace_pool *pool, const ace_part *part, uint64_t number,
                      ace_message message)
{
    ace_port_wipe(held_string(pool, part, number));
    ace_result written = ace_coap_write(message, ace_string_room(pool, part, number));
    ace_string_set_size(pool, part, number, written.size);
    return written.status == ACE_OK;
}
