#include "endpoint/rs_posts.h"

#include "endpoint/rs_rechecks.h"
#include "endpoint/rs_record.h"
#include "msg/peer.h"
#include "rs/server.h"

static const uint8_t posts_target[] = "/authz-info";

ace_bytes ace_post_path(void)
{
    return ace_view(posts_target, sizeof posts_target - 1);
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes token_of_post(const ace_endpoint *e, ace_event event)
{
    ace_bytes post = event.request.payload;
    return ace_rs_is_bare_post(e->server, &event) ? post : ace_rs_posted_token(post);
}

/* Strangers cannot take the room that updates need, and no one host all of the strangers'. */
/*@ requires ValidParts(e);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < e->as.posts.count;
*/
static uint32_t room_for_post(const ace_endpoint *e, bool is_verified)
{
    uint32_t count = e->as.posts.count, waiting = 0, vacant = ACE_NOWHERE;
    bool has_own = false;
    /*@ loop invariant waiting <= i <= count && (vacant == ACE_NOWHERE || vacant < i);
        loop assigns i, waiting, vacant, has_own;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        if (ace_link_is_free(e, (uint64_t)ace_first_post_request(e) + i)) {
            vacant = vacant == ACE_NOWHERE ? i : vacant;
            continue;
        }
        waiting++;
        if (ace_same_host(e->as.post_entries[i].to.peer, e->responder.state->current.peer))
            has_own = true;
    }
    uint32_t spared = is_verified ? 0 : has_own ? count / 3 : count / 6;
    return waiting < count - spared ? vacant : ACE_NOWHERE;
}

/*@ requires ValidParts(e) && number < e->as.posts.count;
    assigns POSTS(e);
*/
static void hold_post(const ace_endpoint *e, uint32_t number, ace_sender_key key)
{
    ace_waiting_post post = {e->responder.state->current, key, e->state->cover};
    e->as.post_entries[number] = post;
}

/* A duplicate of the request gets the same: an empty ACK, or nothing. */
/*@ requires ValidParts(e);
    assigns *e->state, OWN_BYTES(e);
*/
static void acknowledge_post(const ace_endpoint *e, bool is_verified)
{
    ace_message empty = {.type = ACE_ACK, .id = e->responder.state->current.id};
    uint32_t size = e->responder.state->current.is_confirmable
                        ? ace_part_write(&e->responder.pool, &e->draft, empty)
                        : 0;
    ace_note_draft(e, size, ACE_POST, is_verified, true);
}

/* The refusal of a verified request is protected (RFC 8613 section 8.3). */
/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task refuse_to_wait(const ace_endpoint *e, ace_event event, ace_status status)
{
    bool is_crowded = status == ACE_TOO_MANY;
    uint32_t news = is_crowded ? ACE_NEWS_CROWDED : ACE_NEWS_REQUEST;
    if (!event.secured || event.slot >= e->server->rs.capacity)
        return ace_refuse_request(e, news, event, status, is_crowded ? 1 : -1);
    ace_reply reply = {ace_status_code(status), ACE_UNSET, is_crowded ? 1 : ACE_UNSET, {0, 0}};
    event.status = status;
    ace_rs_send(e->server, &event, reply, ace_part_buffer(&e->responder.pool, &e->draft));
    ace_note_draft(e, event.size, ACE_POST, true, false);
    return ace_request_report(e, news, event);
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ACE_APART ace_task defer_post(const ace_endpoint *e, ace_event event)
{
    uint32_t number = room_for_post(e, event.secured || ace_is_covered(e));
    if (number == ACE_NOWHERE)
        return refuse_to_wait(e, event, ACE_TOO_MANY);
    if (!ace_string_write(&e->responder.pool, &e->as.posts, number, event.request))
        return refuse_to_wait(e, event, ACE_TOO_LARGE);
    hold_post(e, number, ace_key_of(event));
    ace_link_introspect(e, (uint64_t)ace_first_post_request(e) + number, number,
                        token_of_post(e, event));
    acknowledge_post(e, event.secured);
    return ace_plain_task(ACE_REPORT);
}

/* An update may have changed the rights of an observer. In the DTLS profile, any post may be one. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task conclude_answered(const ace_endpoint *e, ace_event event)
{
    bool has_passed = event.status == ACE_OK;
    ace_note_draft(e, event.size, event.request.code, event.secured, has_passed);
    if (has_passed && event.request.code == ACE_POST &&
        (event.secured || event.uploaded || e->server->keys))
        ace_review_within(e, 0);
    if (ace_with(ACE_PART_REVOCATION) && has_passed && event.answered)
        ace_recheck_later(e, token_of_post(e, event));
    return ace_request_report(e, ACE_NEWS_REQUEST, event);
}

/* A post that has waited gets no answer from the packet level if its key has gone meanwhile. */
ace_task ace_conclude_event(const ace_endpoint *e, ace_event event)
{
    ace_record wanted = {event.mark, 0, 0};
    if (ace_with(ACE_PART_CLOCKLESS) && event.action == ACE_DO_PERSIST)
        return ace_store_task(e, ACE_FOR_TOKEN, wanted, event);
    if (ace_with(ACE_PART_REVOCATION) && event.action == ACE_DO_INTROSPECT)
        return defer_post(e, event);
    if (event.action == ACE_DO_SEND)
        return conclude_answered(e, event);
    return e->responder.state->is_late
               ? ace_refuse_request(e, ACE_NEWS_REQUEST, event, ACE_NO_TOKEN, -1)
               : ace_plain_task(ACE_REPORT);
}

/*@ requires ValidParts(e) && number < e->as.posts.count;
    assigns *e->state, *e->responder.state;
    ensures ReadableEvent(\result);
*/
static ace_event resume_post(const ace_endpoint *e, uint32_t number)
{
    const ace_waiting_post *post = e->as.post_entries + number;
    ace_bytes held = ace_string_get(&e->responder.pool, &e->as.posts, number);
    ace_event event = ace_event_under(post->key, ACE_DO_INTROSPECT, 0, ace_coap_read(held).message);
    event.path = ace_post_path();
    e->state->cover = post->cover;
    ace_responder_resume(&e->responder, post->to);
    return event;
}

ace_task ace_settle_post(const ace_endpoint *e, uint32_t number, ace_bytes answer)
{
    if (number >= e->as.posts.count)
        return ace_plain_task(ACE_REPORT);
    ace_event event = resume_post(e, number);
    return ace_conclude_event(
        e, ace_rs_introspected(e->server, ace_now_seconds(e), 0, event, answer, e->work,
                               ace_part_buffer(&e->responder.pool, &e->draft)));
}
