#include "revoked_room.h"

#include <endian.h>
#include <string.h>

#include "adapters/host/bytes.h"

_Static_assert(sizeof(ace_revoked) == REVOKED_ENTRY_SIZE, "the state file needs a new version");

/* To big-endian, or back. */
static ace_revoked swapped(ace_revoked entry)
{
    return (ace_revoked){(int32_t)htobe32((uint32_t)entry.high),
                         (int32_t)htobe32((uint32_t)entry.low)};
}

ace_revoked *revoked_room_load(const mark_file *file)
{
    ace_revoked *room = allocate(MAX_REVOKED, sizeof *room);
    ace_bytes stored = mark_file_revoked(file);
    if (stored.size > 0)
        memcpy(room, stored.data, stored.size);
    for (size_t i = 0; i < MAX_REVOKED; i++)
        room[i] = swapped(room[i]);
    return room;
}

bool revoked_room_store(const ace_revoked *room, mark_file *file, bool *changed, problem *why)
{
    ace_revoked entries[MAX_REVOKED];
    uint32_t count = 0;
    for (; count < MAX_REVOKED && (room[count].high != 0 || room[count].low != 0); count++)
        entries[count] = swapped(room[count]);
    ace_bytes bytes = {(const uint8_t *)entries, count * REVOKED_ENTRY_SIZE};
    *changed = !same_bytes(bytes, mark_file_revoked(file));
    return !*changed || mark_file_write_revoked(file, bytes, why);
}
