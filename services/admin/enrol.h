/* Each of these adds to a change that its caller ends, so that a sheet can make many in one. */
#ifndef SERVICES_ADMIN_ENROL_H
#define SERVICES_ADMIN_ENROL_H

#include "enrolment.h"

bool enrol_client(enrolment *client, const registration *asked, problem *why);
bool enrol_server(enrolment *entry, const registration *asked, problem *why);
bool enrol_group(as_store *store, const registration *asked, problem *why);
bool apply_grant(as_store *store, const registration *asked, problem *why);

#endif
