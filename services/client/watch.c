#include "watch.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "services/common/exit_code.h"
#include "services/common/output.h"

/* Beside the exit codes. */
enum { GO_ON = -1, REGISTER_AGAIN = -2, CONFIRM = -3 };

enum { LONGEST_PAUSE_S = 64, LEAST_GRACE_S = 5, MOST_GRACE_S = 15, SECOND_TRY_AFTER_MS = 1000 };

/* What has come since it was last looked at. Only what is verified and newer replaces a value. */
typedef struct {
    uint32_t size;   /* of the decrypted notification in `datagram`, or 0 */
    bool is_doubted; /* an unprotected 4.01 has come */
    bool has_ended;
    ace_status status; /* with which it has */
    uint32_t code;
} inbox;

typedef struct {
    call_request request;
    watch_plan plan;
    problem *why;
    caller *caller;
    sigset_t stop_signals;
    int stop;
    ace_observation observation;
    bool is_registered, was_turned_away;
    int64_t renew_at, stale_at;
    int64_t pause_s; /* before a renewal that failed is tried again */
    uint64_t shown;
    uint32_t value_size;
    uint8_t value[MAX_PAYLOAD]; /* the last one shown */
    bool is_ahead; /* it was fetched after its notification, so the next may be of the same */
    call_result result;
    ace_session_work work;
    inbox news;
    uint8_t datagram[UDP_MAX_RECEIVE];
} watcher;

static int show(watcher *w, ace_bytes value)
{
    if (!w->plan.show(value, w->why))
        return EXIT_USAGE;
    w->value_size = value.size;
    if (value.size > 0)
        memcpy(w->value, value.data, value.size);
    return ++w->shown == w->plan.count ? EXIT_DONE : GO_ON;
}

static int show_result(watcher *w, bool only_if_changed)
{
    ace_bytes value = {w->result.payload, w->result.size};
    bool is_same = same_bytes(value, (ace_bytes){w->value, w->value_size});
    w->is_ahead = w->result.was_restarted;
    return only_if_changed && is_same ? GO_ON : show(w, value);
}

/* Silence past Max-Age may mean that the RS has forgotten us (section 3.3.1). */
static void note_freshness(watcher *w, uint32_t max_age)
{
    uint32_t random;
    fill_random(BUFFER_OF(random));
    w->stale_at =
        unix_seconds() + max_age + LEAST_GRACE_S + random % (MOST_GRACE_S - LEAST_GRACE_S + 1);
}

static void plan_renewal(watcher *w)
{
    int64_t now = unix_seconds(), due = ace_session_renewal(caller_session(w->caller));
    if (due > now)
        w->pause_s = 1;
    w->renew_at = due > now ? due : now + w->pause_s;
    if (due <= now && w->pause_s < LONGEST_PAUSE_S)
        w->pause_s *= 2;
}

static int explain_end(watcher *w, ace_status status, uint32_t code)
{
    w->is_registered = false;
    if (status == ACE_EXPIRED)
        problem_set(w->why, "the observation has ended: the token has expired");
    else if (status == ACE_BAD_OPTION)
        problem_set(w->why,
                    "the observation has ended: a notification has an unknown critical option");
    else if (code == ACE_CODE(4, 1))
        problem_set(w->why,
                    "the observation has ended with %s: the token has expired, or no "
                    "longer gives this right",
                    describe_code(code).text);
    else
        problem_set(w->why, "the observation has ended with %s", describe_code(code).text);
    return EXIT_REFUSED;
}

static int enrol(watcher *w, bool confirms)
{
    w->news = (inbox){0};
    sigprocmask(SIG_UNBLOCK, &w->stop_signals, NULL);
    int code = confirms ? caller_confirm(w->caller, &w->result)
                        : caller_perform(w->caller, OBSERVE_REGISTER, &w->result);
    sigprocmask(SIG_BLOCK, &w->stop_signals, NULL);
    w->is_registered = code == EXIT_DONE && w->result.has_observe;
    if (confirms && code == EXIT_REFUSED && w->result.code == 0)
        return explain_end(w, ACE_NO_TOKEN, ACE_CODE(4, 1));
    if (code != EXIT_DONE)
        return code;
    plan_renewal(w);
    note_freshness(w, w->result.max_age);
    code = show_result(w, w->shown > 0);
    bool was_turned_away = w->was_turned_away;
    w->was_turned_away = !w->is_registered;
    if (code != GO_ON || w->is_registered)
        return code;
    if (!was_turned_away) { /* a full server may now look for observers that have gone */
        poll(NULL, 0, SECOND_TRY_AFTER_MS);
        return REGISTER_AGAIN;
    }
    problem_set(w->why, "the server answered, but takes no observer for %s", w->request.uri);
    return EXIT_REFUSED;
}

/* The pause keeps observers that push each other out from doing so at full speed. */
static int lose_session(watcher *w)
{
    w->is_registered = false;
    w->stale_at = unix_seconds() + 2;
    if (w->plan.renews)
        return GO_ON;
    problem_set(w->why, "the observation has ended with its DTLS session");
    return EXIT_REFUSED;
}

/* With no datagram, the core still says whether the token has expired. */
static void consider(void *state, ace_bytes datagram)
{
    watcher *w = state;
    if (w->news.has_ended)
        return;
    ace_outcome outcome = ace_session_notification(caller_session(w->caller), &w->observation,
                                                   unix_seconds(), datagram, &w->work);
    if (datagram.size > 0)
        trace_response(w->request.trace, ACE_STEP_REQUEST, caller_uses_dtls(w->caller), datagram,
                       &outcome);
    if (outcome.progress == ACE_NOTIFIED) {
        w->news.size = ace_coap_write(outcome.response, BUFFER_OF(w->datagram)).size;
    } else if (outcome.progress == ACE_FINISHED && outcome.status == ACE_NO_TOKEN) {
        w->news.is_doubted = true;
    } else if (outcome.progress == ACE_FINISHED) {
        w->news.has_ended = true;
        w->news.status = outcome.status;
        w->news.code = outcome.response.code;
    }
}

static int show_notification(watcher *w)
{
    ace_message notification = ace_coap_read((ace_bytes){w->datagram, w->news.size}).message;
    w->news.size = 0;
    note_freshness(w, max_age_of(notification));
    sigprocmask(SIG_UNBLOCK, &w->stop_signals, NULL);
    int code = caller_complete(w->caller, notification, &w->result);
    sigprocmask(SIG_BLOCK, &w->stop_signals, NULL);
    if (code == EXIT_DONE)
        code = show_result(w, w->is_ahead);
    return code == GO_ON && w->result.has_new_session ? lose_session(w) : code;
}

static bool is_renewal_due(const watcher *w)
{
    int64_t now = unix_seconds();
    return w->plan.renews && (now >= w->renew_at || now >= w->stale_at);
}

/* Waits no longer than the core's time stays the same. */
static int listen_once(watcher *w)
{
    bool has_news = w->news.size > 0 || w->news.has_ended || w->news.is_doubted;
    channel_news news = has_news
                            ? CHANNEL_READY
                            : caller_listen(w->caller, (int)(1000 - unix_ms() % 1000), w->stop);
    if (news == CHANNEL_STOPPED)
        return EXIT_DONE;
    if (news == CHANNEL_CLOSED || news == CHANNEL_FAILED)
        return lose_session(w);
    if (is_renewal_due(w))
        return REGISTER_AGAIN; /* whose response has the latest value */
    if (w->news.size > 0)
        return show_notification(w);
    consider(w, text_bytes(NULL));
    if (w->news.has_ended)
        return explain_end(w, w->news.status, w->news.code);
    return w->news.is_doubted ? CONFIRM : GO_ON;
}

static int observe(watcher *w)
{
    caller_observe(w->caller, (udp_observer){random_token(), w, consider}, &w->observation);
    int code = REGISTER_AGAIN;
    while (code == REGISTER_AGAIN || code == CONFIRM) {
        code = enrol(w, code == CONFIRM);
        while (code == GO_ON)
            code = listen_once(w);
    }
    return code;
}

/* A courtesy, so it is brief and may fail: the next notification would find us gone. */
static void deregister(watcher *w)
{
    problem cause = *w->why;
    if (w->request.timeout_ms > w->request.ack_timeout_ms)
        w->request.timeout_ms = w->request.ack_timeout_ms;
    caller_perform(w->caller, OBSERVE_DEREGISTER, &w->result);
    *w->why = cause;
}

static void leave_at_once(int signal_number)
{
    (void)signal_number;
    _exit(EXIT_DONE);
}

/* During a request, a signal ends the process, which the state file is made to survive. At
 * other times it is blocked, and read from `stop`. */
static bool catch_stop_signals(watcher *w)
{
    sigemptyset(&w->stop_signals);
    sigaddset(&w->stop_signals, SIGINT);
    sigaddset(&w->stop_signals, SIGTERM);
    signal(SIGINT, leave_at_once);
    signal(SIGTERM, leave_at_once);
    w->stop = signalfd(-1, &w->stop_signals, SFD_CLOEXEC);
    return w->stop >= 0 || FAIL(w->why, "cannot catch signals: %s", strerror(errno));
}

static int open_and_observe(watcher *w, const char *config_path)
{
    int code = caller_open(&w->caller, config_path, &w->request, w->why);
    if (code == EXIT_DONE)
        code = observe(w);
    if (w->is_registered)
        deregister(w);
    caller_close(w->caller);
    close(w->stop);
    return code;
}

int watch(const char *config_path, call_request request, watch_plan plan, problem *why)
{
    watcher *w = allocate(1, sizeof *w);
    w->request = request;
    w->plan = plan;
    w->pause_s = 1;
    w->why = why;
    int code = catch_stop_signals(w) ? open_and_observe(w, config_path) : EXIT_USAGE;
    release_secret(w, sizeof *w);
    return code;
}
