/* The configuration files that one change makes, perhaps in a new folder. They stay in memory until
 * the change is ready to be committed. */
#ifndef SERVICES_ADMIN_AS_FOLDER_H
#define SERVICES_ADMIN_AS_FOLDER_H

#include "adapters/host/file.h"

typedef struct batched_file {
    struct batched_file *next;
    ace_bytes content;
    char path[];
} batched_file;

/* Set any `folder`, and zero the rest. */
typedef struct {
    const char *folder; /* to create for the files, with mode 0700; or NULL */
    batched_file *first, *last;
} file_batch;

/* FOLDER/NAME.ini, with any slash, semicolon, percent sign or leading dot of the name as %XX. */
bool folder_path(const char *folder, const char *name, file_path *path, problem *why);

/* Copies both. */
void batch_add(file_batch *batch, const char *path, ace_bytes content);

/* False if the folder or a file exists. */
bool batch_is_new(const file_batch *batch, problem *why);

/* Creates the folder and the files, durably and with mode 0600. After a failure, or a signal that
 * is held, some may exist. */
bool batch_create(const file_batch *batch, problem *why);

void batch_release(file_batch *batch);

#endif
