/* A resource server's state file: the exi mark (RFC 9200 section 5.10.3), bounds on the sequence
 * numbers that it has sent to the AS and received from it, and the revoked tokens. One process has
 * it at a time, from open to close. */
#ifndef ADAPTERS_HOST_MARK_FILE_H
#define ADAPTERS_HOST_MARK_FILE_H

#include "file.h"

enum { REVOKED_ENTRY_SIZE = 8 };

typedef struct mark_file mark_file;

/* Creates the file, with the mark 0, if it is absent. One that is damaged, newer or in use is left
 * as it is. NULL on failure. */
mark_file *mark_file_open(const char *path, uint64_t *mark, problem *why);
void mark_file_close(mark_file *file);

uint64_t mark_file_sequence(const mark_file *file);
uint64_t mark_file_received(const mark_file *file);

/* Any number of entries in a row, valid until the next write. */
ace_bytes mark_file_revoked(const mark_file *file);

/* When one of these is true, the value is durable. Otherwise the file holds the old or the new. */
bool mark_file_write(mark_file *file, uint64_t mark, problem *why);
bool mark_file_write_sequence(mark_file *file, uint64_t bound, problem *why);
bool mark_file_write_received(mark_file *file, uint64_t bound, problem *why);
bool mark_file_write_revoked(mark_file *file, ace_bytes entries, problem *why);

#endif
