/* The endpoint's memory, and its start. */
#include <acecore/oscore_restart.h>

#include "endpoint/link.h"
#include "endpoint/rs_judge.h"
#include "endpoint/rs_record.h"
#include "msg/fresh.h"

/* A part that the caller does not size. */
/*@ requires \valid(pool) && \valid(part);
    assigns pool->bytes_needed, *part;
*/
static void lay_out_own(ace_pool *pool, ace_part *part, uint32_t count, uint32_t room)
{
    part->count = count;
    part->room = count > 0 ? room : 0;
    ace_lay_out_bytes(pool, part);
}

/*@ requires \valid(pool) && \valid(as);
    assigns pool->bytes_needed, *as;
*/
static void lay_out_link(ace_pool *pool, ace_as_link *as)
{
    uint32_t count = as->requests.count, room = as->requests.room;
    uint32_t gathered = as->gathers ? count : 0;
    ace_lay_out_bytes(pool, &as->requests);
    ace_lay_out_bytes(pool, &as->clear);
    ace_lay_out_bytes(pool, &as->posts);
    ace_lay_out_bytes(pool, &as->tokens);
    lay_out_own(pool, &as->sealed, count, room);
    lay_out_own(pool, &as->sent, count, room);
    lay_out_own(pool, &as->echoes, count, ACE_MAX_ECHO);
    lay_out_own(pool, &as->bodies, gathered, ACE_MAX_UNFRAGMENTED);
    lay_out_own(pool, &as->first_options, gathered, room);
}

void ace_endpoint_lay_out(ace_endpoint *e)
{
    ace_pool *pool = &e->responder.pool;
    ace_responder_lay_out(&e->responder);
    ace_lay_out_bytes(pool, &e->request);
    ace_lay_out_bytes(pool, &e->draft);
    ace_lay_out_bytes(pool, &e->record);
    ace_lay_out_transfers(pool, &e->bodies);
    ace_lay_out_table(pool, &e->posters);
    lay_out_own(pool, &e->watched_paths, e->responder.observers.count, e->watch_room);
    lay_out_own(pool, &e->watched_options, e->responder.observers.count, e->watch_room);
    lay_out_link(pool, &e->as);
}

/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
static bool link_suits(const ace_endpoint *e)
{
    const ace_rs_config *config = e->server->rs.config;
    const ace_as_link *as = &e->as;
    bool introspects = config->introspection_rate > 0;
    uint64_t least = ace_first_post_request(e) + (introspects ? as->posts.count + 1ull : 0);
    if (least == 0)
        return true;
    return as->context && as->requests.count >= least && as->requests.room > 0 &&
           as->clear.room > 0 && (!as->follower || config->revoked_count > 0) &&
           (!introspects ||
            (as->posts.count > 0 && as->tokens.count > 0 && as->recheck_interval > 0));
}

/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
static bool parts_suit(const ace_endpoint *e)
{
    const ace_rs_config *config = e->server->rs.config;
    return e->server->rs.capacity > 0 && e->server->contexts && config->blockwise &&
           e->request.room > 0 && e->draft.room > 0 && e->responder.out.room >= e->draft.room &&
           e->responder.options.room > 0 &&
           (e->responder.observers.count == 0 ||
            (e->watch_room > 0 && e->responder.observers.share > 0)) &&
           (e->record.room == 0 ||
            e->record.room >= ACE_RECORD_SIZE((uint64_t)config->revoked_count)) &&
           link_suits(e);
}

/*@ requires ValidEndpoint(e);
    assigns *e->state, e->server->rs.counters, *e->as.context;
*/
static void adopt_record(const ace_endpoint *e, ace_record stored)
{
    ace_oscore *context = e->as.context;
    e->state->stored = stored;
    ace_rs_mark_written(&e->server->rs, stored.mark);
    if (stored.mark > e->server->rs.counters.expired)
        e->server->rs.counters.expired = stored.mark;
    if (!context)
        return;
    context->window = ace_oscore_resume_window(stored.received);
    if (stored.sequence > context->sequence)
        context->sequence = stored.sequence;
}

/*@ requires ValidParts(e);
    assigns *e->state, *e->as.follower;
*/
static void start_timers(const ace_endpoint *e, ace_time now)
{
    ace_endpoint_state *state = e->state;
    bool follows = ace_with(ACE_PART_REVOCATION) && e->as.follower;
    ace_note_time(e, now);
    state->review_due = ACE_NO_MOMENT;
    state->requests_due = ACE_NO_MOMENT;
    state->rechecks_due = ACE_NO_MOMENT;
    state->follower_due = follows ? ACE_AT_ONCE : ACE_NO_MOMENT;
    state->watch_token = ace_fresh_number(0);
    state->phase = ACE_READY;
    if (follows)
        ace_follower_start(e->as.follower, now.ms, e->as.grace);
}

ace_status ace_endpoint_resume(const ace_endpoint *e, ace_time now, ace_record stored)
{
    e->state->phase = ACE_UNSTARTED;
    ace_status status = parts_suit(e) ? ace_responder_start(&e->responder) : ACE_BAD_SETUP;
    if (status != ACE_OK)
        return status;
    adopt_record(e, stored);
    start_timers(e, now);
    return ACE_OK;
}

ace_status ace_endpoint_start(const ace_endpoint *e, ace_time now, ace_bytes stored)
{
    e->state->phase = ACE_UNSTARTED;
    if (e->record.room == 0)
        return ACE_BAD_SETUP;
    ace_loaded loaded = ace_load_record(e, stored);
    return loaded.status == ACE_OK ? ace_endpoint_resume(e, now, loaded.record) : loaded.status;
}
