/* Subcommands and their arguments. Each has a file cmd_*.c, and a line in main.c. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "adapters/host/bytes.h"
#include "adapters/host/problem.h"
#include "services/common/exit_code.h"

enum { OPTION_REQUIRED = 1, OPTION_REPEATS = 2 };

typedef struct {
    const char *name;  /* with its dashes */
    const char *value; /* what the help calls its value; NULL for a switch */
    const char *help;
    unsigned flags;
    const char *alias;
} option;

typedef struct command command;

/* The texts of one option are neighbours, in the order given. So are the operands. */
typedef struct {
    const command *command;
    const char **names; /* of each text's option; NULL for an operand */
    const char **texts;
    size_t count;
} arguments;

struct command {
    const char *name; /* one or two words */
    const char *summary;
    const char *operands;
    size_t least_operands, most_operands;
    const option *options; /* ends with a zeroed one */
    /* Returns the exit code, and explains any but EXIT_DONE in `why`. */
    int (*run)(const arguments *args, problem *why);
};

extern const command DEMO_COMMAND, AS_INIT_COMMAND, AS_ADD_RS_COMMAND, AS_ADD_CLIENT_COMMAND,
    AS_GRANT_COMMAND, AS_SERVE_COMMAND, RS_COMMAND, GET_COMMAND, PUT_COMMAND, POST_COMMAND,
    DELETE_COMMAND, OBSERVE_COMMAND, INSPECT_COMMAND, EXPORT_COMMAND;
extern const command AS_IMPORT_COMMAND, AS_LIST_COMMAND, AS_SET_COMMAND, AS_ROLLOVER_COMMAND,
    AS_REVOKE_COMMAND, AS_REMOVE_COMMAND, AS_BACKUP_COMMAND, AS_ADD_GROUP_COMMAND, AS_PUSH_COMMAND;

/* Parses the words after the command's name, runs it, and returns the exit code. */
int command_run(const command *chosen, int count, char **words);

/* EXIT_DONE, or else EXIT_USAGE. */
int exit_code_of(bool succeeded);

/* These give NULL when there is no such argument. */
const char *operand(const arguments *args, size_t index);
const char *option_text(const arguments *args, const char *name);

/* All texts of an option, or with NULL the operands. */
const char *const *option_texts(const arguments *args, const char *name, size_t *count);

/* These leave the result as it is when the option is absent. */
bool option_number(const arguments *args, const char *name, uint32_t least, uint32_t most,
                   uint32_t *number, problem *why);
bool option_duration(const arguments *args, const char *name, uint32_t *ms, problem *why);

#endif
