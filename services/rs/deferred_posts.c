#include "deferred_posts.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "rs_state.h"
#include "services/common/error_text.h"
#include "services/transport/separate.h"

/* Strangers cannot take the room that updates need. */
enum { MAX_UNVERIFIED = 32, MAX_WAITING = MAX_UNVERIFIED + 16, RESPONSE_ROOM = 256 };

typedef struct {
    deferred_posts *posts;
    bool is_waiting;
    envelope cover; /* if its sender `has_inner` */
    ace_event event;
    udp_return sender;
    ace_rs_server_work work;
    uint32_t size;
    uint8_t datagram[UDP_MAX_RECEIVE];
} post;

struct deferred_posts {
    rs_state *rs;
    as_link *link;
    rechecks *later;
    separate_responses *responses;
    size_t waiting_count;
    post *stage; /* one that is not waiting */
    post all[MAX_WAITING + 1];
};

deferred_posts *posts_new(rs_state *rs, udp_server *server, as_link *link, rechecks *later)
{
    deferred_posts *posts = allocate(1, sizeof *posts);
    posts->rs = rs;
    posts->link = link;
    posts->later = later;
    posts->responses = separate_new(server);
    return posts;
}

void posts_free(deferred_posts *posts)
{
    if (posts)
        separate_free(posts->responses);
    release_secret(posts, sizeof *posts);
}

staged posts_stage(deferred_posts *posts, const udp_request *request)
{
    separate_hear(posts->responses, request);
    post *stage = posts->all;
    while (stage->is_waiting)
        stage++;
    posts->stage = stage;
    stage->size = request->datagram.size;
    memcpy(stage->datagram, request->datagram.data, stage->size);
    return (staged){{stage->datagram, stage->size}, &stage->work};
}

static ace_event judge(rs_state *rs, post *waited, ace_bytes answer, problem *detail,
                       ace_buffer out)
{
    int64_t now = rs_time_ms(rs) / 1000;
    ace_event event =
        ace_rs_introspected(&rs->server, now, 0, waited->event, answer, &waited->work, out);
    if (event.action != ACE_DO_PERSIST)
        return event;
    bool written = rs_store_mark(rs, event.mark, detail);
    return ace_rs_resume(&rs->server, now, event, written, &waited->work, out);
}

static void take_answer(void *state, ace_message response)
{
    post *waited = state;
    deferred_posts *posts = waited->posts;
    udp_request request = {.peer = &waited->sender.route.peer,
                           .datagram = {waited->datagram, waited->size},
                           .session = waited->sender.session};
    uint8_t out[RESPONSE_ROOM], plain[RESPONSE_ROOM];
    problem detail;
    problem_set(&detail, "%s(AS: %s)", waited->cover.is_upload ? UPLOADED " " : "",
                response.code ? describe_response(response).text : "no answer");
    ace_event event =
        judge(posts->rs, waited, introspection_answer(response), &detail, BUFFER_OF(out));
    if (event.action != ACE_DO_SEND) { /* the context of an update has gone meanwhile */
        event.action = ACE_DO_SEND;
        event.size = udp_refuse(&request, ACE_NO_CONTEXT, text_bytes(NULL), BUFFER_OF(out)).size;
    }
    observers_stir(posts->rs->news.observers);
    if (event.status == ACE_OK)
        rechecks_add(posts->later, waited->event.token);
    if (waited->sender.has_inner)
        event = envelope_seal(posts->rs, &waited->cover, &request, event,
                              separate_cut_inner(posts->responses, &waited->sender,
                                                 (ace_bytes){out, event.size}, BUFFER_OF(plain)),
                              BUFFER_OF(out));
    log_request(&posts->rs->log, &request, &event, detail.text);
    separate_send(posts->responses, &waited->sender, (ace_bytes){out, event.size});
    waited->is_waiting = false;
    posts->waiting_count--;
}

static ace_event turn_away(rs_state *rs, const udp_request *request, ace_event event,
                           ace_buffer out)
{
    event.status = ACE_TOO_MANY;
    log_request(&rs->log, request, &event, "(too many wait for the AS)");
    return udp_refuse_for_now(request, out);
}

ace_event posts_defer(deferred_posts *posts, const udp_request *request, ace_event event,
                      const envelope *cover, ace_buffer out)
{
    bool verified = event.secured || cover;
    if (posts->waiting_count >= (verified ? MAX_WAITING : MAX_UNVERIFIED))
        return turn_away(posts->rs, request, event, out);
    post *waiting = posts->stage;
    waiting->posts = posts;
    waiting->is_waiting = true;
    waiting->event = event;
    waiting->cover = cover ? *cover : (envelope){0};
    waiting->sender = udp_return_of(request, verified);
    posts->waiting_count++;
    as_link_introspect(posts->link, event.token, (as_reader){waiting, take_answer});
    return udp_acknowledge(request, verified, out);
}

int64_t posts_attend(deferred_posts *posts)
{
    return separate_attend(posts->responses);
}
