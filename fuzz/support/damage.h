/* Damages an SQLite file, as a script says. Changed values reach the project's own checks far more
 * often than changed bytes, which SQLite mostly catches first. */
#ifndef FUZZ_SUPPORT_DAMAGE_H
#define FUZZ_SUPPORT_DAMAGE_H

#include "acecore/base.h"

/* Writes `image` as the file `name`, damages it, and returns its path. */
char *put_damaged(const char *name, ace_bytes image, ace_bytes script);

/* A copy of a file that lasts as long as the process. */
ace_bytes keep_image(const char *name);

#endif
