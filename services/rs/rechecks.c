#include "rechecks.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "rs_state.h"
#include "services/common/error_text.h"
#include "services/common/output.h"

enum { MAX_UNDER_WAY = 8 };

typedef struct entry {
    TAILQ_ENTRY(entry) chain;
    rechecks *list;
    int64_t due_ms;
    uint32_t size;
    uint8_t token[];
} entry;

typedef TAILQ_HEAD(, entry) queue;

struct rechecks {
    rs_state *rs;
    as_link *link;
    queue waiting; /* the first is due first */
    queue under_way;
    size_t count, under_way_count;
};

rechecks *rechecks_new(rs_state *rs, as_link *link)
{
    rechecks *list = allocate(1, sizeof *list);
    list->rs = rs;
    list->link = link;
    TAILQ_INIT(&list->waiting);
    TAILQ_INIT(&list->under_way);
    return list;
}

void rechecks_free(rechecks *list)
{
    if (!list)
        return;
    TAILQ_CONCAT(&list->waiting, &list->under_way, chain);
    for (entry *each = TAILQ_FIRST(&list->waiting), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        free(each);
    }
    free(list);
}

static ace_bytes token_of(const entry *held)
{
    return (ace_bytes){held->token, held->size};
}

static bool is_held(const entry *held)
{
    const rs_state *rs = held->list->rs;
    return ace_rs_holds(&rs->server.rs, rs_time_ms(rs) / 1000, token_of(held));
}

static void schedule(rechecks *list, entry *held)
{
    held->due_ms = monotonic_ms() + (int64_t)list->rs->config->recheck_interval * 1000;
    TAILQ_INSERT_TAIL(&list->waiting, held, chain);
}

static void forget(rechecks *list, entry *held)
{
    list->count--;
    free(held);
}

/* Removes the entry of this token and, once they are many, those of tokens that have gone. */
static void make_way(rechecks *list, ace_bytes token)
{
    bool is_crowded = list->count > (size_t)2 * list->rs->server.rs.capacity;
    for (entry *each = TAILQ_FIRST(&list->waiting), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        if (same_bytes(token_of(each), token) || (is_crowded && !is_held(each))) {
            TAILQ_REMOVE(&list->waiting, each, chain);
            forget(list, each);
        }
    }
}

void rechecks_add(rechecks *list, ace_bytes token)
{
    make_way(list, token);
    for (entry *each = TAILQ_FIRST(&list->under_way); each; each = TAILQ_NEXT(each, chain))
        if (same_bytes(token_of(each), token))
            return;
    entry *held = allocate(1, sizeof *held + token.size);
    held->list = list;
    held->size = token.size;
    memcpy(held->token, token.data, token.size);
    list->count++;
    schedule(list, held);
}

static void settle(rechecks *list, entry *held, ace_bytes answer)
{
    rs_state *rs = list->rs;
    ace_status status = ace_rs_recheck(&rs->server.rs, token_of(held), answer);
    if (status != ACE_OK) {
        rs_sweep(rs);
        log_line("rs: a recheck ends a token: %s", ace_status_name(status));
    }
    if (is_held(held))
        schedule(list, held);
    else
        forget(list, held);
}

static void take_answer(void *state, ace_message response)
{
    entry *held = state;
    TAILQ_REMOVE(&held->list->under_way, held, chain);
    held->list->under_way_count--;
    if (response.code >= ACE_CODE(4, 0))
        log_line("rs: the AS refuses a recheck: %s", describe_response(response).text);
    settle(held->list, held, introspection_answer(response));
}

/* One that has waited too long for its turn counts as unanswered, so that no number of tokens
 * prolongs any of them. */
static void start(rechecks *list, entry *held, int64_t now_ms)
{
    TAILQ_REMOVE(&list->waiting, held, chain);
    if (!is_held(held)) {
        forget(list, held);
    } else if (now_ms >= held->due_ms + AS_PATIENCE_MS) {
        settle(list, held, text_bytes(NULL));
    } else {
        TAILQ_INSERT_TAIL(&list->under_way, held, chain);
        list->under_way_count++;
        as_link_introspect(list->link, token_of(held), (as_reader){held, take_answer});
    }
}

int64_t rechecks_attend(rechecks *list)
{
    int64_t now_ms = monotonic_ms();
    for (entry *each = TAILQ_FIRST(&list->waiting), *next; each; each = next) {
        next = TAILQ_NEXT(each, chain);
        int64_t turn_ms =
            each->due_ms + (list->under_way_count < MAX_UNDER_WAY ? 0 : AS_PATIENCE_MS);
        if (now_ms < turn_ms)
            return turn_ms;
        start(list, each, now_ms);
    }
    return TAILQ_EMPTY(&list->waiting) ? INT64_MAX : now_ms;
}
