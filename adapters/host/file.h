#ifndef ADAPTERS_HOST_FILE_H
#define ADAPTERS_HOST_FILE_H

#include <acecore/base.h>
#include <limits.h>

#include "problem.h"

typedef struct {
    char text[PATH_MAX];
} file_path;

/* Writes `name` as seen from the folder that holds `file`. */
bool path_beside(const char *file, const char *name, file_path *out, problem *why);

bool path_with_suffix(const char *path, const char *suffix, file_path *out, problem *why);

/* Writes the absolute form of a path. */
bool path_from_root(const char *path, file_path *out, problem *why);

/* Makes it durable that the file has been created, renamed or removed. */
bool sync_folder_of(const char *path);

/* Reads a whole file, which must fit in `out`. */
bool read_file(const char *path, ace_buffer out, uint32_t *size, problem *why);

#define ALREADY_EXISTS "already exists, and is left as it is"

/* Creates a durable file with mode 0600, whole or not at all. It never replaces one. The file has
 * no name until it is whole. Where a file system cannot do that, it is .acecore-draft until then,
 * and the next call for that folder removes a draft that a crash has left. */
bool create_private_file(const char *path, ace_bytes content, problem *why);

/* The same, but in place of any file at `path`. It goes by way of PATH.new, so only one process
 * may write at a time. */
bool replace_private_file(const char *path, ace_bytes content, problem *why);

#endif
