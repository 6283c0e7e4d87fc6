#include "endpoint/rs_judge.h"

#include "endpoint/rs_cover.h"
#include "endpoint/rs_posts.h"
#include "endpoint/rs_record.h"
#include "endpoint/rs_serve.h"
#include "msg/peer.h"
#include "oscore/serve.h"

/* The first request under a new context may end another, whose observers must be told. */
enum { REVIEW_AFTER_MS = 100 };

void ace_note_time(const ace_endpoint *e, ace_time now)
{
    e->state->now_ms = ace_moment_of(now.ms);
    e->state->now_seconds = ace_moment_of(now.seconds);
}

/*@ requires ValidParts(e) && Readable(options);
    assigns *e->work;
    ensures Readable(\result);
*/
static ace_bytes path_in(const ace_endpoint *e, ace_bytes options)
{
    ace_event event = {.request.options = options};
    ace_serve_route(&event, true, e->work->path);
    return event.path;
}

/* In a session, blocks are the application's. The packet level wants its own two resources whole. */
/*@ requires ValidParts(e) && Readable(datagram);
    assigns *e->work;
*/
static bool is_for_application(const ace_endpoint *e, ace_bytes datagram)
{
    ace_bytes path = path_in(e, ace_coap_read(datagram).message.options);
    return !ace_serve_is_discovery(path) && !ace_same(path, ace_post_path());
}

/* A response or a receipt. */
/*@ requires ValidParts(e) && Readable(datagram);
    assigns \nothing;
*/
static bool may_answer_link(const ace_endpoint *e, ace_peer from, ace_bytes datagram)
{
    if (!ace_with(ACE_PART_REVOCATION) || e->as.requests.count == 0 ||
        !ace_same_peer(from, e->as.peer))
        return false;
    ace_parsed parsed = ace_coap_read(datagram);
    return parsed.status == ACE_OK &&
           (parsed.message.type >= ACE_ACK || parsed.message.code >= ACE_CODE(1, 0));
}

/*@ requires ValidParts(e);
    assigns RESPONDER(&e->responder);
*/
static ACE_APART void refuse_long_message(const ace_endpoint *e)
{
    const ace_pool *pool = &e->responder.pool;
    uint32_t size =
        ace_responder_refusal(&e->responder, ACE_TOO_LARGE, -1, ace_part_buffer(pool, &e->draft));
    ace_response response = {.datagram = ace_part_bytes(pool, &e->draft, size)};
    ace_responder_answer(&e->responder, ace_now_ms(e), response);
}

/*@ requires ValidParts(e) && Readable(datagram);
    assigns MESSAGING(e);
*/
static void take_for_serving(const ace_endpoint *e, ace_origin from, ace_bytes datagram)
{
    const ace_pool *pool = &e->responder.pool;
    bool leaves_blocks = from.peer.session != 0 && is_for_application(e, datagram);
    ace_intake intake = ace_responder_receive(&e->responder, ace_now_ms(e), from, leaves_blocks,
                                              datagram, ace_part_buffer(pool, &e->request));
    if (intake.kind != ACE_SERVE)
        return;
    if (intake.bytes.size > e->request.room) {
        if (ace_is_request(ace_coap_read(datagram)))
            refuse_long_message(e);
        return;
    }
    e->state->size =
        intake.is_gathered ? intake.bytes.size : ace_part_fill(pool, &e->request, intake.bytes);
    e->state->phase = ACE_RECEIVED;
}

/* An empty ACK from the AS may be for a request to it, or for the response to its upload. */
/*@ requires ValidParts(e) && Readable(datagram);
    assigns MESSAGING(e);
*/
static void take_datagram(const ace_endpoint *e, ace_origin from, ace_bytes datagram)
{
    bool is_for_link = may_answer_link(e, from.peer, datagram);
    if (!is_for_link || ace_coap_read(datagram).message.code == 0)
        take_for_serving(e, from, datagram);
    if (!is_for_link)
        return;
    e->state->size = ace_part_fill(&e->responder.pool, &e->request, datagram);
    e->state->phase = ACE_FROM_AS;
}

void ace_endpoint_receive_from(const ace_endpoint *e, ace_time now, ace_origin from,
                               ace_dtls_session channel, ace_bytes datagram)
{
    ace_sender_key none = {0, 0, {0, 0}, false, false, false, false};
    if (e->state->phase == ACE_UNSTARTED)
        return;
    ace_note_time(e, now);
    e->state->phase = ACE_READY;
    e->state->cover = none;
    e->state->channel_slot = channel.slot;
    e->state->channel_serial = channel.serial;
    take_datagram(e, from, datagram);
}

void ace_endpoint_receive(const ace_endpoint *e, ace_time now, ace_peer from, ace_bytes datagram)
{
    ace_origin origin = {from, 0, false};
    ace_dtls_session none = {ACE_NO_SLOT, 0};
    ace_endpoint_receive_from(e, now, origin, none, datagram);
}

/* Its seconds are those in which the packet level counts `token_rate`. */
/*@ requires ValidEndpoint(e) && Readable(datagram);
    assigns *e->work, PLACES(&e->responder.pool);
*/
static bool exceeds_share(const ace_endpoint *e, int64_t now, ace_bytes datagram)
{
    uint32_t rate = e->server->rs.config->token_rate;
    ace_peer from = e->responder.state->current.peer;
    if (rate == 0 || from.session != 0 || now > INT64_MAX / 1000 || now < 0)
        return false;
    ace_parsed parsed = ace_coap_read(datagram);
    return parsed.message.code == ACE_POST && ace_is_request(parsed) &&
           !ace_serve_has(parsed.message.options, ACE_OPTION_OSCORE) &&
           ace_same(path_in(e, parsed.message.options), ace_post_path()) &&
           !ace_share_admits(ace_part_table(&e->responder.pool, &e->posters), now * 1000, from,
                             rate);
}

/*@ requires ValidParts(e);
    assigns MESSAGING(e);
    ensures Chore(\result);
*/
static ACE_APART ace_task turn_poster_away(const ace_endpoint *e)
{
    ace_event event = {.request.code = ACE_POST, .path = ace_post_path()};
    return ace_refuse_request(e, ACE_NEWS_REQUEST, event, ACE_TOO_MANY, 1);
}

/* A protected request that is from no client may be from the AS. If not, `event` stands. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event) && Readable(datagram);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ACE_APART ace_task take_if_upload(const ace_endpoint *e, ace_event event, ace_bytes datagram)
{
    ace_upload_check check = ace_check_upload(e, ace_coap_read(datagram).message);
    ace_record wanted = {0, 0, check.received};
    if (check.status == ACE_NO_CONTEXT)
        return ace_conclude_event(e, event);
    if (check.status != ACE_OK)
        return ace_refuse_request(e, ACE_NEWS_REQUEST, check.event, check.status, 0);
    if (check.received != 0)
        return ace_store_task(e, ACE_FOR_UPLOAD, wanted, check.event);
    ace_open_upload(e, check.event);
    return ace_plain_task(ACE_REPORT);
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event) && Readable(datagram);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task follow_own_event(const ace_endpoint *e, ace_event event, ace_bytes datagram)
{
    if (ace_with(ACE_PART_WORKFLOW) && event.status == ACE_NO_CONTEXT &&
        e->server->rs.config->workflow)
        return take_if_upload(e, event, datagram);
    if (event.action != ACE_DO_GATHER)
        return ace_conclude_event(e, event);
    ace_open_cover(e, ace_key_of(event), event.request);
    return ace_plain_task(ACE_REPORT);
}

/*@ requires ValidEndpoint(e) && Readable(datagram);
    assigns *e->work, OWN_BYTES(e), TOKENS(e);
    ensures ValidEndpoint(e) && ReadableEvent(\result);
    ensures \result.action == ACE_DO_SERVE ==> Passed(\result, &e->server->rs, now);
*/
static ace_event packet_verdict(const ace_endpoint *e, int64_t now, ace_bytes datagram)
{
    ace_buffer out = ace_part_buffer(&e->responder.pool, &e->draft);
    uint16_t id = e->responder.state->current.id;
    ace_dtls_session channel = {ace_stored_number(e->state->channel_slot),
                                e->state->channel_serial};
    if (e->responder.state->current.peer.session != 0)
        return ace_rs_receive_dtls(e->server, now, id, channel, datagram, e->work, out);
    return ace_rs_receive_blocks(e->server, now, id, datagram, e->work, out);
}

ace_task ace_judge_received(const ace_endpoint *e, int64_t now)
{
    ace_bytes datagram = ace_part_bytes(&e->responder.pool, &e->request, e->state->size);
    e->state->phase = ACE_READY;
    ace_review_within(e, REVIEW_AFTER_MS);
    if (exceeds_share(e, now, datagram))
        return turn_poster_away(e);
    ace_event event = packet_verdict(e, now, datagram);
    return event.action == ACE_DO_SERVE ? ace_serve_event(e, now, event)
                                        : follow_own_event(e, event, datagram);
}

/*@ requires ValidEndpoint(e) && Readable(plain);
    assigns *e->work, OWN_BYTES(e), TOKENS(e);
    ensures ValidEndpoint(e) && ReadableEvent(\result);
*/
static ace_event plaintext_verdict(const ace_endpoint *e, ace_bytes plain)
{
    ace_buffer out = ace_part_buffer(&e->responder.pool, &e->draft);
    uint16_t id = e->responder.state->current.id;
    ace_message none = {0};
    if (e->state->cover.uploaded)
        return ace_rs_receive_upload(e->server, ace_now_seconds(e), id, plain, e->work, out);
    return ace_rs_receive_whole(e->server, ace_now_seconds(e),
                                ace_event_under(e->state->cover, ACE_DO_GATHER, id, none), plain,
                                e->work, out);
}

ace_task ace_judge_opened(const ace_endpoint *e)
{
    ace_bytes plain = ace_part_bytes(&e->responder.pool, &e->request, e->state->size);
    e->state->phase = ACE_READY;
    return ace_conclude_event(e, plaintext_verdict(e, plain));
}
