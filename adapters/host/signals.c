#include "signals.h"

#include <signal.h>

#include "bytes.h"

static volatile sig_atomic_t caught;

static void note_signal(int number)
{
    caught = number;
}

void hold_ending_signals(void)
{
    static const int ENDING[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                 SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    struct sigaction noting = {.sa_handler = note_signal, .sa_flags = SA_RESTART}, before;
    for (size_t i = 0; i < COUNT(ENDING); i++) {
        /* Under nohup, a hang-up must change nothing. */
        bool is_ignored = sigaction(ENDING[i], NULL, &before) == 0 && before.sa_handler == SIG_IGN;
        if (!is_ignored || ENDING[i] == SIGINT)
            sigaction(ENDING[i], &noting, NULL);
    }
}

bool is_undisturbed(problem *why)
{
    return caught == 0 || FAIL(why, "interrupted");
}
