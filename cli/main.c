#include <acecore/version.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "services/common/output.h"

static const command *const COMMANDS[] = {
    &DEMO_COMMAND,         &AS_INIT_COMMAND,     &AS_ADD_RS_COMMAND, &AS_ADD_CLIENT_COMMAND,
    &AS_ADD_GROUP_COMMAND, &AS_GRANT_COMMAND,    &AS_IMPORT_COMMAND, &AS_LIST_COMMAND,
    &AS_SET_COMMAND,       &AS_ROLLOVER_COMMAND, &AS_REVOKE_COMMAND, &AS_REMOVE_COMMAND,
    &AS_BACKUP_COMMAND,    &AS_PUSH_COMMAND,     &AS_SERVE_COMMAND,  &RS_COMMAND,
    &GET_COMMAND,          &PUT_COMMAND,         &POST_COMMAND,      &DELETE_COMMAND,
    &OBSERVE_COMMAND,      &INSPECT_COMMAND,     &EXPORT_COMMAND,
};

static void print_overview(FILE *out)
{
    fputs("usage: acecore COMMAND [ARGUMENT]...\n\n"
          "ACE-OAuth (RFC 9200) with the OSCORE (RFC 9203) and DTLS (RFC 9202) profiles.\n\n",
          out);
    for (size_t i = 0; i < COUNT(COMMANDS); i++)
        fprintf(out, "  %-14s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fputs("\nEach command has --help, and `acecore --version` prints the version.\n"
          "Exit codes: 0 done, 1 refused by the peer, 2 bad usage or file, 3 no answer.\n",
          out);
}

/* How many of `words` spell the command's name, or 0. */
static int name_length(const command *candidate, char **words)
{
    ace_bytes name = text_bytes(candidate->name);
    int length = 0;
    for (ace_bytes word = next_word(&name); word.size > 0; word = next_word(&name))
        if (!same_bytes(word, text_bytes(words[length++])))
            return 0;
    return length;
}

static int dispatch(int count, char **words)
{
    for (size_t i = 0; i < COUNT(COMMANDS); i++) {
        int length = name_length(COMMANDS[i], words);
        if (length > 0)
            return command_run(COMMANDS[i], count - length, words + length);
    }
    if (count == 1 && strcmp(words[0], "--version") == 0) {
        printf("acecore %d.%d.%d\n", ACE_VERSION_MAJOR, ACE_VERSION_MINOR, ACE_VERSION_PATCH);
        return EXIT_DONE;
    }
    const char *word = words[count > 0 && strcmp(words[0], "as") == 0];
    if (word && (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help"))) {
        print_overview(stdout);
        return EXIT_DONE;
    }
    if (word)
        log_line("acecore: unknown command \"%s\"", word);
    print_overview(stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    /* A closed pipe or a full quota is an error to report, not a reason to die. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    setvbuf(stdout, NULL, _IOLBF, 0);
    setvbuf(stderr, NULL, _IOLBF, 0);
    int code = dispatch(argc - 1, argv + 1);
    if (code == EXIT_DONE && (fflush(stdout) != 0 || ferror(stdout))) {
        log_line("acecore: cannot write to standard output");
        return EXIT_USAGE;
    }
    return code;
}
