/* A resource server's groups, and what they add to its configuration. */
#ifndef SERVICES_ADMIN_MEMBERSHIP_H
#define SERVICES_ADMIN_MEMBERSHIP_H

#include "enrolment.h"

/* Also writes the keys `audience` and perhaps `certificate` of [rs]. */
bool join_groups(enrolment *entry, text_list groups, problem *why);

/* Writes a [key] section for each. */
bool write_group_keys(const enrolment *entry, text_list groups);

#endif
