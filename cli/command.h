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

/* An operand has no `option`. */
typedef struct {
    const option *option;
    const char *text;
} argument;

typedef struct {
    const command *command;
    argument *items;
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
    DELETE_COMMAND, OBSERVE_COMMAND, INSPECT_COMMAND;
extern const command AS_IMPORT_COMMAND, AS_LIST_COMMAND, AS_SET_COMMAND, AS_ROLLOVER_COMMAND,
    AS_REVOKE_COMMAND, AS_REMOVE_COMMAND, AS_BACKUP_COMMAND;

/* Parses the words after the command's name, runs it, and returns the exit code. */
int command_run(const command *chosen, int count, char **words);

/* These give NULL when there is no such argument. */
const char *operand(const arguments *args, size_t index);
const char *option_text(const arguments *args, const char *name);
const char *option_text_at(const arguments *args, const char *name, size_t index);

/* These leave the result as it is when the option is absent. */
bool option_number(const arguments *args, const char *name, uint32_t least, uint32_t most,
                   uint32_t *number, problem *why);
bool option_duration(const arguments *args, const char *name, uint32_t *ms, problem *why);

#endif
