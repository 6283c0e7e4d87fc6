/* What an operator can do to an AS's database. Each call makes its whole change or none, and
 * explains a failure in `why`. Warnings go to the log. `out` names a file to create. */
#ifndef SERVICES_ADMIN_ADMIN_H
#define SERVICES_ADMIN_ADMIN_H

#include "registration.h"

#define DEFAULT_AS_URI "coap://127.0.0.1:5690"

/* `asked` chooses its key pair. With NULL, the URI is the default, and the issuer is the URI. */
bool admin_create(const char *database, const char *uri_text, const char *issuer_text,
                  const registration *asked, problem *why);

bool admin_add_client(const char *database, const registration *asked, const char *out,
                      problem *why);
bool admin_add_server(const char *database, const registration *asked, const char *out,
                      problem *why);
bool admin_add_group(const char *database, const registration *asked, problem *why);
bool admin_grant(const char *database, const registration *asked, problem *why);

/* Changes a registration. `out`, unless NULL, gets what the server's configuration must gain. */
bool admin_amend(const char *database, const registration *asked, const char *out, problem *why);

/* The two steps of replacing a server's token key. Each gives the new key's number. */
bool admin_prepare_key(const char *database, const char *server, const char *out, int64_t *number,
                       problem *why);
bool admin_activate_key(const char *database, const char *server, int64_t *number, problem *why);

bool admin_back_up(const char *database, const char *out, problem *why);

#endif
