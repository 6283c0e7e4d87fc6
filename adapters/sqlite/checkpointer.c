#include "checkpointer.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#include "adapters/host/bytes.h"

/* In pages of the log. It begins anew only when all of it has been copied, which under load the thread never
 * sees. So at LONG_LOG the writer copies the rest itself, which is about one STEP. */
enum { STEP = 512, LONG_LOG = 8192 };

struct checkpointer {
    sqlite3 *writer, *own;
    pthread_t thread;
    int asked_at; /* the length of the log when the thread was last woken */
    pthread_mutex_t lock;
    pthread_cond_t woken;
    bool is_asked, must_stop;
};

static void checkpoint(sqlite3 *connection)
{
    /* A failure loses nothing: the pages stay in the log, for the next one. */
    sqlite3_wal_checkpoint_v2(connection, "main", SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
}

static bool await_work(checkpointer *c)
{
    pthread_mutex_lock(&c->lock);
    while (!c->is_asked && !c->must_stop)
        pthread_cond_wait(&c->woken, &c->lock);
    bool goes_on = !c->must_stop;
    c->is_asked = false;
    pthread_mutex_unlock(&c->lock);
    return goes_on;
}

static void *work(void *state)
{
    checkpointer *c = state;
    while (await_work(c))
        checkpoint(c->own);
    return NULL;
}

static void wake(checkpointer *c, bool *reason)
{
    pthread_mutex_lock(&c->lock);
    *reason = true;
    pthread_cond_signal(&c->woken);
    pthread_mutex_unlock(&c->lock);
}

/* The thread takes no signal, since the server's own thread waits for them. */
static bool start_thread(checkpointer *c)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&c->thread, NULL, work, c) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

/* Reading a page is what makes the new connection see the log. */
static bool start(checkpointer *c)
{
    if (sqlite3_threadsafe() &&
        sqlite3_open_v2(sqlite3_db_filename(c->writer, "main"), &c->own, SQLITE_OPEN_READWRITE,
                        NULL) == SQLITE_OK &&
        sqlite3_exec(c->own, "PRAGMA synchronous = FULL; PRAGMA user_version", NULL, NULL, NULL) ==
            SQLITE_OK &&
        start_thread(c))
        return true;
    sqlite3_close(c->own);
    c->own = NULL;
    return false;
}

static int after_commit(void *state, sqlite3 *writer, const char *name, int pages)
{
    (void)name;
    checkpointer *c = state;
    if (pages < c->asked_at)
        c->asked_at = 0;
    if (pages >= LONG_LOG) {
        checkpoint(writer);
    } else if (pages - c->asked_at >= STEP) {
        c->asked_at = pages;
        if (c->own || start(c))
            wake(c, &c->is_asked);
    }
    return SQLITE_OK;
}

checkpointer *checkpointer_attach(sqlite3 *writer)
{
    checkpointer *c = allocate(1, sizeof *c);
    c->writer = writer;
    pthread_mutex_init(&c->lock, NULL);
    pthread_cond_init(&c->woken, NULL);
    sqlite3_wal_hook(writer, after_commit, c);
    return c;
}

void checkpointer_detach(checkpointer *c)
{
    if (!c)
        return;
    sqlite3_wal_hook(c->writer, NULL, NULL);
    if (c->own) {
        wake(c, &c->must_stop);
        pthread_join(c->thread, NULL);
        sqlite3_close(c->own);
    }
    pthread_cond_destroy(&c->woken);
    pthread_mutex_destroy(&c->lock);
    free(c);
}
