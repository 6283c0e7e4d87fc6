/* Memory for the core's tables of peers. */
#ifndef SERVICES_TRANSPORT_TABLES_H
#define SERVICES_TRANSPORT_TABLES_H

#include <acecore/msg_blocks.h>

#include "adapters/udp/address.h"

/* `session` is 0 without DTLS. */
ace_peer peer_at(const udp_address *address, uint64_t session);

/* Free its `places` afterwards. */
ace_table table_new(uint32_t count, uint32_t ways);

/* A page that no transfer has written takes no memory. */
ace_shelf shelf_new(uint32_t count, uint32_t share, uint32_t room);
void shelf_empty(ace_shelf shelf);
void shelf_free(ace_shelf shelf);

/* Uploads of up to `upload_room` bytes, and responses that fit in one datagram. */
ace_transfers transfers_new(uint32_t count, uint32_t upload_room);
void transfers_free(ace_transfers transfers);

enum { TRANSFERS_PER_SENDER = 4 };

#endif
