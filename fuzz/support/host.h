/* Files and commands, for the harnesses of the host's code. */
#ifndef FUZZ_SUPPORT_HOST_H
#define FUZZ_SUPPORT_HOST_H

#include "cli/command.h"

/* Empties this process's own folder, which lies in TMPDIR. */
void clear_folder(void);
char *path_of(const char *name);
/* Returns the file's path. */
char *put_file(const char *name, ace_bytes content);
ace_bytes get_file(const char *name);

/* Runs a subcommand in this process, and returns its exit code. `words` ends with NULL. */
int run_command(const command *chosen, char **words);

/* A failure must be explained, and name the file. */
void expect_explained(const problem *why, const char *path);

#endif
