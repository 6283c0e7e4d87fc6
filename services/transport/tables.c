#include "tables.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

/* Room for a message's header and options, beside its payload. */
enum { RESPONSE_ROOM = 1024 + ACE_MAX_UNFRAGMENTED };

ace_peer peer_at(const udp_address *address, uint64_t session)
{
    uint64_t words[2] = {0};
    ace_bytes host = address_host(address);
    memcpy(words, host.data, host.size);
    uint64_t port =
        address->any.sa_family == AF_INET6
            ? address->v6.sin6_port | 1u << 16 | (uint64_t)address->v6.sin6_scope_id << 32
            : address->v4.sin_port;
    return (ace_peer){words[0], words[1], port, session};
}

ace_table table_new(uint32_t count, uint32_t ways)
{
    return (ace_table){allocate(count, sizeof(ace_place)), count, ways, 0};
}

ace_shelf shelf_new(uint32_t count, uint32_t share, uint32_t room)
{
    ace_shelf shelf = {table_new(count, 0), allocate(count, room), room};
    shelf.table.share = share;
    return shelf;
}

void shelf_empty(ace_shelf shelf)
{
    for (uint32_t i = 0; i < shelf.table.count; i++)
        if (shelf.table.places[i].expires_ms != 0)
            explicit_bzero(shelf.bytes + (size_t)i * shelf.room, shelf.room);
    memset(shelf.table.places, 0, shelf.table.count * sizeof(ace_place));
}

void shelf_free(ace_shelf shelf)
{
    shelf_empty(shelf);
    free(shelf.bytes);
    free(shelf.table.places);
}

ace_transfers transfers_new(uint32_t count, uint32_t upload_room)
{
    ace_transfers transfers = {.uploads = shelf_new(count, TRANSFERS_PER_SENDER, upload_room),
                               .verified = shelf_new(count, TRANSFERS_PER_SENDER, RESPONSE_ROOM),
                               .unverified = shelf_new(count, TRANSFERS_PER_SENDER, RESPONSE_ROOM)};
    fill_random(BUFFER_OF(transfers.seed));
    return transfers;
}

void transfers_free(ace_transfers transfers)
{
    shelf_free(transfers.uploads);
    shelf_free(transfers.verified);
    shelf_free(transfers.unverified);
}
