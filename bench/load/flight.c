/* A closed loop: each answer is checked, and releases the next request. The datagrams move in
 * batches, so that the generator is not slower than the server. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "bench/load/load.h"

enum { LOOK_EVERY_MS = 100 };

/* One request under way. The number is its token and, modulo IN_FLIGHT, the lane's index. */
typedef struct {
    uint32_t number;
    ace_oscore *context;
    ace_binding binding;
    int64_t asked_us, sent_us; /* 0 once it is answered, and 0 while it waits to be sent */
    draft datagram;
} lane;

typedef struct {
    struct mmsghdr headers[IN_FLIGHT];
    struct iovec parts[IN_FLIGHT];
    unsigned count;
} batch;

typedef struct {
    const workload *work;
    tally *run;
    int socket;
    size_t next_context;
    lane lanes[IN_FLIGHT];
    draft answers[IN_FLIGHT];
    draft plain;
} flight;

static void add_to_batch(batch *to, uint8_t *data, size_t size)
{
    to->parts[to->count] = (struct iovec){data, size};
    to->headers[to->count].msg_hdr =
        (struct msghdr){.msg_iov = &to->parts[to->count], .msg_iovlen = 1};
    to->count++;
}

/* With a client for each lane, a lane keeps its client. Otherwise the clients take turns. */
static ace_oscore *pick_context(flight *f, const lane *l)
{
    size_t count = f->work->context_count;
    return f->work->contexts + (count == IN_FLIGHT ? l->number : f->next_context++) % count;
}

static void write_request(flight *f, lane *l, int64_t now)
{
    l->number += IN_FLIGHT;
    l->asked_us = now;
    l->sent_us = 0;
    ace_message request = f->work->request;
    request.id = (uint16_t)l->number;
    request.token = BYTES_OF(l->number);
    if (f->work->context_count == 0) {
        l->datagram.size = ace_coap_write(request, BUFFER_OF(l->datagram.data)).size;
        return;
    }
    l->context = pick_context(f, l);
    ace_protected sent =
        ace_oscore_protect_request(l->context, request, BUFFER_OF(l->datagram.data));
    require(sent.status == ACE_OK, "a request is protected");
    l->binding = sent.binding;
    l->datagram.size = sent.size;
}

/* Fills the free lanes while the run lasts, and repeats what seems lost. False once all is done. */
static bool send_due(flight *f)
{
    batch out;
    out.count = 0;
    bool is_waiting = false;
    int64_t now = now_us();
    for (lane *l = f->lanes; l < f->lanes + IN_FLIGHT; l++) {
        if (l->asked_us == 0 && now < tally_end_us(f->run))
            write_request(f, l, now);
        is_waiting |= l->asked_us != 0;
        if (l->asked_us == 0 || (l->sent_us != 0 && (now - l->sent_us) / 1000 < REPEAT_AFTER_MS))
            continue;
        require((now - l->asked_us) / 1000 < GIVE_UP_AFTER_MS, "the server answers");
        if (l->sent_us != 0)
            tally_repeat(f->run);
        l->sent_us = now;
        add_to_batch(&out, l->datagram.data, l->datagram.size);
    }
    if (out.count > 0)
        sendmmsg(f->socket, out.headers, out.count, 0);
    return is_waiting;
}

static void check_answer(flight *f, ace_bytes datagram, int64_t now)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message answer = parsed.message;
    uint32_t number;
    require(parsed.status == ACE_OK && answer.token.size == sizeof number, "an answer is CoAP");
    memcpy(&number, answer.token.data, sizeof number);
    lane *l = &f->lanes[number % IN_FLIGHT];
    if (l->number != number || l->asked_us == 0) /* the second answer to a repeated request */
        return;
    if (l->context) {
        ace_verified verified =
            ace_oscore_verify_response(l->context, l->binding, answer, BUFFER_OF(f->plain.data));
        require(verified.status == ACE_OK, "an answer verifies");
        answer = verified.message;
    }
    require(f->work->is_right(answer), "an answer is the right one");
    tally_answer(f->run, now - l->asked_us);
    l->asked_us = 0;
}

static void take_answers(flight *f)
{
    batch in;
    in.count = 0;
    for (size_t i = 0; i < IN_FLIGHT; i++)
        add_to_batch(&in, f->answers[i].data, sizeof f->answers[i].data);
    poll(&(struct pollfd){.fd = f->socket, .events = POLLIN}, 1, LOOK_EVERY_MS);
    /* Half at a time, so that the server has work while these are checked. */
    int count = recvmmsg(f->socket, in.headers, IN_FLIGHT / 2, 0, NULL);
    int64_t now = now_us();
    for (int i = 0; i < count; i++)
        check_answer(f, (ace_bytes){f->answers[i].data, in.headers[i].msg_len}, now);
}

void keep_in_flight(const load_plan *plan, const workload *work)
{
    udp_channel *channel = connect_to(plan);
    flight *f = allocate(1, sizeof *f);
    f->work = work;
    f->socket = channel->udp.socket;
    for (uint32_t i = 0; i < IN_FLIGHT; i++)
        f->lanes[i].number = i;
    f->run = tally_start(plan->duration_ms);
    while (send_due(f))
        take_answers(f);
    tally_print(f->run);
    free(f);
    disconnect(channel);
}
