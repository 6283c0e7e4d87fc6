/* The core's room for revoked tokens, to and from the RS's state file. */
#ifndef CLI_REVOKED_ROOM_H
#define CLI_REVOKED_ROOM_H

#include <acecore/rs.h>

#include "adapters/host/mark_file.h"

/* MAX_REVOKED entries. Free them. */
ace_revoked *revoked_room_load(const mark_file *file);

/* Writes only if the file differs, which `changed` tells. */
bool revoked_room_store(const ace_revoked *room, mark_file *file, bool *changed, problem *why);

#endif
