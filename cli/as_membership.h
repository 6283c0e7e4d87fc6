/* A resource server's groups, and what they add to its configuration. */
#ifndef CLI_AS_MEMBERSHIP_H
#define CLI_AS_MEMBERSHIP_H

#include "admin.h"

/* clang-format off */
#define GROUP_OPTION \
    {"--group", "NAME", "make it a member of this group; repeat for more", .flags = OPTION_REPEATS}
/* clang-format on */

/* Joins each --group, and writes the keys `audience` and perhaps `certificate` of [rs]. */
bool join_groups(enrolment *entry, const arguments *args, problem *why);

/* Writes a [key] section for each --group. */
bool write_group_keys(const enrolment *entry, const arguments *args);

#endif
