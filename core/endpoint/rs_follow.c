#include "endpoint/rs_follow.h"

#include "endpoint/rs_record.h"

static const uint8_t list_target[] = "/revoke/trl";

/* Only a full list can end an overflow of the room. */
enum { LIST_AFTER_OVERFLOW_MS = 60000 };

/* What a protected block of the list takes beside its payload, at most. */
enum { LIST_OVERHEAD = 64 };

/*@ assigns \nothing; */
static ace_follow_query query_numbered(uint64_t number)
{
    return number == ACE_QUERY_WATCH     ? ACE_QUERY_WATCH
           : number == ACE_QUERY_CHANGES ? ACE_QUERY_CHANGES
           : number == ACE_QUERY_LIST    ? ACE_QUERY_LIST
                                         : ACE_QUERY_NOTIFICATION;
}

/* The payload waits in `draft`, since nothing else is done until the follower is idle. */
void ace_tell_follower(const ace_endpoint *e, uint32_t request, ace_message response)
{
    if (!e->as.follower)
        return;
    ace_follower_receive(e->as.follower, ace_now_ms(e), query_numbered(request), response);
    e->state->size = ace_part_fill(&e->responder.pool, &e->draft, response.payload);
    e->state->follower_due = ACE_AT_ONCE;
}

/* The largest block of a response that all buffers on its way have room for. */
/*@ requires ValidParts(e);
    assigns \nothing;
*/
static uint32_t list_block_size(const ace_endpoint *e)
{
    uint32_t room = e->as.clear.room < e->request.room ? e->as.clear.room : e->request.room;
    return ace_block_size_within(0, room < e->draft.room ? room : e->draft.room, LIST_OVERHEAD);
}

/* A device says from the start how small the blocks must be (RFC 7959 section 2.4). */
/*@ requires ValidParts(e) && e->as.follower != \null;
    assigns LINK(e);
*/
static void ask_for_list(const ace_endpoint *e, ace_follow_query query)
{
    ace_buffer room = ace_part_buffer(&e->responder.pool, &e->responder.options);
    ace_cursor at = ace_link_put_target(e, query == ACE_QUERY_WATCH,
                                        ace_view(list_target, sizeof list_target - 1), room);
    at = ace_follower_put_query(e->as.follower, query, at, room);
    ace_block first = {0, list_block_size(e), false};
    if (at.number < ACE_OPTION_BLOCK2 && first.size < ACE_MAX_BLOCK)
        at = ace_option_put_uint(at, ACE_OPTION_BLOCK2,
                                 ace_stored_number(ace_block_edit(first).value), room);
    ace_message request = {.code = ACE_GET, .options = ace_written(at.size, room)};
    ace_link_ask(e, query, 0, request);
}

/*@ requires ValidEndpoint(e);
    assigns *e->state, TOKENS(e), REVOKED(e);
    ensures ValidEndpoint(e);
*/
static void revoke_listed_hash(const ace_endpoint *e)
{
    ace_bytes hash = ace_view(e->state->hash, ACE_TOKEN_HASH_SIZE);
    if (ace_rs_room_for(&e->server->rs, hash) != ACE_HASH_KNOWN)
        e->state->has_new_hashes = true;
    ace_rs_revoke(&e->server->rs, hash);
}

/* The end of an overflow is worth storing too. */
/*@ requires ValidEndpoint(e);
    assigns *e->state, REVOKED(e);
*/
static void end_full_list(const ace_endpoint *e)
{
    if (ace_rs_has_overflowed(&e->server->rs))
        e->state->has_new_hashes = true;
    ace_rs_list_read(&e->server->rs, ace_stored_number(e->state->follow_number));
}

/*@ requires ValidEndpoint(e);
    assigns TOKENS(e);
    ensures ValidEndpoint(e);
*/
static void set_cut_off(const ace_endpoint *e, bool is_cut_off)
{
    ace_rs_cut_off(&e->server->rs, is_cut_off);
}

/*@ requires ValidEndpoint(e) && e->as.follower != \null;
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
static void carry_out_reported(const ace_endpoint *e, uint32_t kind)
{
    if (kind == ACE_FOLLOW_REVOKE || kind == ACE_FOLLOW_CUT_OFF)
        e->state->has_revoked = true;
    if (kind == ACE_FOLLOW_ASK)
        ask_for_list(e, query_numbered(e->state->follow_number));
    else if (kind == ACE_FOLLOW_CUT_OFF || kind == ACE_FOLLOW_REJOINED)
        set_cut_off(e, kind == ACE_FOLLOW_CUT_OFF);
    else if (kind == ACE_FOLLOW_REVOKE && !e->as.leaves_hashes)
        revoke_listed_hash(e);
    else if (kind == ACE_FOLLOW_LIST_ENDS && !e->as.leaves_hashes)
        end_full_list(e);
}

/*@ requires ValidEndpoint(e) && e->as.follower != \null;
    assigns *e->state, *e->as.follower, TOKENS(e);
    ensures ValidEndpoint(e);
*/
static void let_follower_rest(const ace_endpoint *e)
{
    bool has_revoked = e->state->has_revoked;
    if (ace_rs_has_overflowed(&e->server->rs))
        ace_follower_want_list(e->as.follower,
                               ace_time_of(ace_after(e->state->now_ms, LIST_AFTER_OVERFLOW_MS)));
    e->state->follower_due = ace_moment_of(ace_follower_deadline(e->as.follower));
    e->state->has_revoked = false;
    if (has_revoked)
        ace_endpoint_sweep(e);
}

/*@ requires ValidParts(e) && (said.kind == ACE_FOLLOW_REVOKE ==> IsTokenHash(said.hash));
    assigns *e->state;
    ensures Chore(\result);
*/
static ace_task report_follower(const ace_endpoint *e, ace_follow_task said)
{
    e->state->follow_kind = said.kind;
    e->state->follow_number = said.kind == ACE_FOLLOW_ASK ? (uint32_t)said.query : said.count;
    if (said.kind == ACE_FOLLOW_REVOKE)
        ace_copy(said.hash, e->state->hash);
    return (ace_task){.kind = ACE_REPORT, .reason = ACE_NEWS_LIST, .follow = said};
}

/*@ requires ValidEndpoint(e) && e->as.follower != \null;
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task ask_follower(const ace_endpoint *e)
{
    ace_follow_task said =
        ace_follower_next(e->as.follower, ace_now_ms(e),
                          ace_part_bytes(&e->responder.pool, &e->draft, e->state->size));
    if (said.kind != ACE_FOLLOW_IDLE)
        return report_follower(e, said);
    let_follower_rest(e);
    return ace_plain_task(ACE_REPORT);
}

/*@ requires ValidEndpoint(e);
    assigns OWN_BYTES(e);
    ensures Chore(\result);
*/
static ACE_APART ace_task store_hashes(const ace_endpoint *e)
{
    ace_record as_it_is = {0, 0, 0};
    ace_event none = {0};
    return ace_store_task(e, ACE_FOR_HASHES, as_it_is, none);
}

/* A write that failed is tried again with each response. */
ace_task ace_follow_list(const ace_endpoint *e)
{
    uint32_t kind = ace_stored_number(e->state->follow_kind);
    e->state->follow_kind = ACE_FOLLOW_IDLE;
    if (!e->as.follower) {
        e->state->follower_due = ACE_NO_MOMENT;
        return ace_plain_task(ACE_REPORT);
    }
    if (kind == ACE_FOLLOW_STORE && e->state->has_new_hashes)
        return store_hashes(e);
    carry_out_reported(e, kind);
    return ask_follower(e);
}
