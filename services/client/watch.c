#include "watch.h"

#include <errno.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "adapters/host/bytes.h"
#include "services/common/exit_code.h"

typedef struct {
    watch_plan plan;
    problem *why;
    stop_signals stop;
    call_result result;
    uint64_t shown;
    uint32_t value_size;
    uint8_t value[MAX_PAYLOAD]; /* the last one shown */
} watcher;

static bool show_if_new(watcher *w)
{
    ace_bytes value = {w->result.payload, w->result.size};
    if (w->result.may_be_known && same_bytes(value, (ace_bytes){w->value, w->value_size}))
        return true;
    memcpy(w->value, value.data, value.size);
    w->value_size = value.size;
    w->shown++;
    return w->plan.show(value, w->why);
}

static int observe(watcher *w, caller *c)
{
    int code = EXIT_DONE;
    caller_observe(c, w->plan.renews);
    while (code == EXIT_DONE && (w->plan.count == 0 || w->shown < w->plan.count)) {
        code = caller_await(c, &w->stop);
        if (code == EXIT_DONE && !show_if_new(w))
            code = EXIT_USAGE;
    }
    caller_cancel(c);
    return code == CALL_STOPPED ? EXIT_DONE : code;
}

static void leave_at_once(int signal_number)
{
    (void)signal_number;
    _exit(EXIT_DONE);
}

/* During a request, a signal ends the process, which the state file is made to survive. */
static bool catch_stop_signals(stop_signals *stop, problem *why)
{
    sigemptyset(&stop->set);
    sigaddset(&stop->set, SIGINT);
    sigaddset(&stop->set, SIGTERM);
    signal(SIGINT, leave_at_once);
    signal(SIGTERM, leave_at_once);
    stop->descriptor = signalfd(-1, &stop->set, SFD_CLOEXEC);
    return stop->descriptor >= 0 || FAIL(why, "cannot catch signals: %s", strerror(errno));
}

static int open_and_observe(watcher *w, const char *config_path, const call_request *request)
{
    caller *c;
    int code = caller_open(&c, config_path, request, &w->result, w->why);
    if (code == EXIT_DONE)
        code = observe(w, c);
    caller_close(c);
    close(w->stop.descriptor);
    return code;
}

int watch(const char *config_path, call_request request, watch_plan plan, problem *why)
{
    watcher *w = allocate(1, sizeof *w);
    w->plan = plan;
    w->why = why;
    int code =
        catch_stop_signals(&w->stop, why) ? open_and_observe(w, config_path, &request) : EXIT_USAGE;
    release_secret(w, sizeof *w);
    return code;
}
