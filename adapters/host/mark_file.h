/* A resource server's state file, which holds the exi mark (RFC 9200 section 5.10.3).
 * One process has it at a time, from open to close. */
#ifndef ADAPTERS_HOST_MARK_FILE_H
#define ADAPTERS_HOST_MARK_FILE_H

#include "file.h"

typedef struct mark_file mark_file;

/* Creates the file, with the mark 0, if it is absent. One that is damaged, newer or in use is left
 * as it is. NULL on failure. */
mark_file *mark_file_open(const char *path, uint64_t *mark, problem *why);
void mark_file_close(mark_file *file);

/* When this is true, the mark is durable. Otherwise the file holds the old mark or the new. */
bool mark_file_write(const mark_file *file, uint64_t mark, problem *why);

#endif
