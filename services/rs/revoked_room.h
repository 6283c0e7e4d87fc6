/* The core's room for revoked tokens. It grows with the list, so that no listed hash gives way, and is
 * kept in the RS's state file. */
#ifndef SERVICES_RS_REVOKED_ROOM_H
#define SERVICES_RS_REVOKED_ROOM_H

#include <acecore/rs_revocation.h>
#include <stddef.h>

#include "adapters/host/mark_file.h"

/* So many hashes stay after they have left the list (RFC 9770 section 11.1). */
enum { UNLISTED_KEPT = 4096 };

typedef struct revoked_room revoked_room;

/* Gives `config`, with which `rs` was initialised, a room with the file's hashes. */
revoked_room *revoked_room_load(ace_rs *rs, ace_rs_config *config, mark_file *file);
void revoked_room_free(revoked_room *room);

/* As ace_rs_revoke. False if the hash was known. */
bool revoked_room_add(revoked_room *room, ace_bytes hash);

/* What is not added between these two is no longer listed, and the earliest of those go. */
void revoked_room_begin_list(revoked_room *room);
void revoked_room_end_list(revoked_room *room);

size_t revoked_room_count(const revoked_room *room);
bool revoked_room_is_stored(const revoked_room *room);
bool revoked_room_store(revoked_room *room, problem *why);

#endif
