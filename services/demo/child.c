#include "child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "services/common/exit_code.h"

enum { MAX_WORDS = 24 };

static _Noreturn void become(const char *words, int output, int log)
{
    char text[256];
    snprintf(text, sizeof text, "acecore %s", words);
    char *argv[MAX_WORDS + 1] = {0};
    char *rest = text;
    for (size_t i = 0; i < MAX_WORDS && rest; i++)
        argv[i] = strsep(&rest, " ");
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (dup2(log, STDERR_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0)
        execv("/proc/self/exe", argv);
    perror("acecore: cannot run itself");
    _exit(EXIT_USAGE);
}

static pid_t spawn(FILE *out, const char *words, int output)
{
    fprintf(out, "$ acecore %s\n", words);
    fflush(out);
    pid_t pid = fork();
    if (pid == 0)
        become(words, output, fileno(out));
    return pid > 0 ? pid : 0;
}

static bool ends_well(pid_t pid)
{
    int status;
    return pid > 0 && waitpid(pid, &status, 0) == pid && status == 0;
}

bool child_run(FILE *out, const char *words, problem *why)
{
    return ends_well(spawn(out, words, fileno(out))) || FAIL(why, "`acecore %s` failed", words);
}

bool child_start(FILE *out, child_server *server, const char *words, problem *why)
{
    static const char READY[] = "listening on ";
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(why, "cannot make a pipe: %s", strerror(errno));
    server->pid = spawn(out, words, ends[1]);
    close(ends[1]);
    char line[sizeof server->uri.text] = "";
    ssize_t size = read(ends[0], line, sizeof line - 1); /* a line is one write */
    close(ends[0]);
    if (size <= 0 || strncmp(line, READY, strlen(READY)) != 0)
        return FAIL(why, "`acecore %s` did not start", words);
    fputs(line, out);
    const char *uri = line + strlen(READY);
    snprintf(server->uri.text, sizeof server->uri.text, "%.*s", (int)strcspn(uri, "\n"), uri);
    return true;
}

bool child_stop(child_server *server)
{
    pid_t pid = server->pid;
    server->pid = 0;
    return pid == 0 || (kill(pid, SIGTERM) == 0 && ends_well(pid));
}
