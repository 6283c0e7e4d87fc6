/* A new folder of configuration files, kept whole or not at all. */
#ifndef CLI_AS_FOLDER_H
#define CLI_AS_FOLDER_H

#include "adapters/host/file.h"

/* It has mode 0700, and must not exist yet. */
bool folder_create(const char *folder, problem *why);

/* FOLDER/NAME.ini, with any slash, semicolon, percent sign or leading dot of the name as %XX. */
bool folder_path(const char *folder, const char *name, file_path *path, problem *why);

/* Creates a file with mode 0600. It is durable only after folder_sync. */
bool folder_write(const char *path, ace_bytes content, problem *why);
bool folder_sync(const char *folder, problem *why);

/* Removes the folder and its files. */
void folder_discard(const char *folder);

#endif
