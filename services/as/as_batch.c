#include "as_batch.h"

#include <stdlib.h>

#include "adapters/host/pen.h"
#include "as_log.h"

struct held_line {
    held_line *next;
    udp_address peer;
    udp_session session;
    ace_event event;
    char path[ACE_MAX_PATH + 1];
    problem who, detail;
    bool is_hushed;
};

void as_batch_join(as_batch *batch)
{
    as_store_open_group(batch->store);
}

static void copy_text_to(problem *room, const char *text)
{
    pen out = PEN_ON(room->text);
    pen_text(&out, text);
}

void as_batch_log(as_batch *batch, const udp_request *request, const ace_event *event,
                  const char *who, const char *detail)
{
    held_line *line = allocate(1, sizeof *line);
    line->peer = *request->peer;
    line->session = request->session;
    pen path = PEN_ON(line->path);
    pen_bytes(&path, event->path);
    line->event = (ace_event){.action = event->action,
                              .status = event->status,
                              .secured = event->secured,
                              .request.code = event->request.code,
                              .path = pen_written(&path)};
    copy_text_to(&line->who, who);
    copy_text_to(&line->detail, detail);
    *(batch->last ? &batch->last->next : &batch->first) = line;
    batch->last = line;
}

void as_batch_hush(as_batch *batch)
{
    batch->last->is_hushed = true;
}

bool as_batch_commit(as_batch *batch)
{
    bool stands = as_store_end_group(batch->store);
    for (held_line *line = batch->first, *next; line; line = next) {
        udp_request request = {.peer = &line->peer, .session = line->session};
        bool is_refused = !stands && line->event.request.code != 0; /* a ping keeps its Reset */
        if (is_refused)
            line->event.status = ACE_NOT_STORED;
        if (is_refused || !line->is_hushed)
            as_log_request(batch->log, &request, &line->event, line->who.text,
                           is_refused ? batch->why->text : line->detail.text);
        next = line->next;
        free(line);
    }
    batch->first = batch->last = NULL;
    return stands;
}
