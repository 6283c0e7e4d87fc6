/* The follower's responses: their blocks, their ETags and their refusals. */
#include "endpoint/follower_plan.h"

#include <acecore/msg_client.h>
#include <acecore/port.h>

#include "base/bytes.h"

enum { BLOCK_NUMBERS = 1 << 20, OBSERVE_NUMBERS = 1 << 24 };

/* True if they differ from those that were there. */
/*@ requires Readable(given) && \valid(kept + (0 .. given.size - 1));
    assigns kept[0 .. given.size - 1];
*/
static bool replace_bytes(uint8_t *kept, ace_bytes given)
{
    bool differs = !ace_same(ace_view(kept, given.size), given);
    ace_copy(given, kept);
    return differs;
}

/*@ requires \valid(kept) && Readable(options);
    assigns *kept;
*/
static bool replace_etag(ace_follow_etag *kept, ace_bytes options)
{
    ace_bytes etag = ace_option_find(options, ACE_OPTION_ETAG).value;
    uint8_t size = etag.size <= sizeof kept->bytes ? (uint8_t)etag.size : 0;
    bool differs = replace_bytes(kept->bytes, ace_view(etag.data, size)) || kept->size != size;
    kept->size = size;
    return differs;
}

/* RFC 7959 section 2.2. A response without Block2 is its own only block. */
/*@ assigns \nothing; */
static bool is_sound_block(ace_blocks blocks, uint32_t payload_size)
{
    ace_block place = blocks.block2;
    return blocks.refusal == 0 && (!place.more || (payload_size == place.size &&
                                                   (uint64_t)place.offset + place.size <
                                                       (uint64_t)place.size * BLOCK_NUMBERS));
}

/*@ requires \valid(state) && ValidBlock(place);
    assigns *state;
*/
static void begin_list_block(ace_follower *state, ace_block place)
{
    ace_follow_transfer *transfer = &state->transfers[ace_follow_transfer_for(state->source)];
    transfer->block_size = (uint16_t)place.size;
    transfer->received = place.offset + (place.more ? place.size : 0);
    state->is_reading = true;
    state->has_more_blocks = place.more;
    state->at = 0;
}

/* Of a response in blocks, the rest may have changed unless its ETag says otherwise. */
/*@ requires \valid(state) && ReadableMessage(response);
    assigns *state;
*/
static bool is_news(ace_follower *state, ace_message response, bool has_more_blocks)
{
    ace_follow_etag *etag = &state->transfers[ACE_QUERY_WATCH].etag;
    uint8_t digest[sizeof state->digest] = {0};
    bool was_known = state->has_digest;
    state->has_digest = ace_port_sha256(response.payload, digest);
    bool has_new_start = replace_bytes(state->digest, ace_view(digest, sizeof digest));
    bool has_new_rest = replace_etag(etag, response.options) || etag->size == 0;
    return !was_known || !state->has_digest || has_new_start || (has_more_blocks && has_new_rest);
}

/* An AS that was restored from a backup gives out its cursors a second time, for other updates. It
 * has then also lost the observation, so news is suspect unless it continues that. */
/*@ requires \valid(state) && ReadableMessage(response) && ValidBlock(place);
    assigns *state;
*/
static void take_watch(ace_follower *state, ace_moment now_ms, ace_message response,
                       ace_block place)
{
    ace_follow_transfer *watch = &state->transfers[ACE_QUERY_WATCH];
    int64_t observe = ace_option_uint(response.options, ACE_OPTION_OBSERVE);
    state->is_suspect =
        state->source == ACE_QUERY_WATCH &&
        (state->observe < 0 || observe != (state->observe % OBSERVE_NUMBERS + 1) % OBSERVE_NUMBERS);
    state->observe = observe < 0 ? -1 : (int32_t)(observe % OBSERVE_NUMBERS);
    if (state->source == ACE_QUERY_WATCH || watch->fault == ACE_FOLLOW_NO_FAULT)
        watch->due_ms = ace_sooner(ace_after(now_ms, ACE_FOLLOW_SILENCE_MS), state->renew_ms);
    if (is_news(state, response, place.more)) {
        ace_follow_rewind(watch);
        begin_list_block(state, place);
    } else {
        state->tells_store = true;
        ace_follow_settle_watch(state);
    }
}

/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
static void restart_transfer(ace_follower *state, ace_moment now_ms, ace_follow_query query)
{
    ace_follow_transfer *transfer = &state->transfers[query];
    if (transfer->restarts >= ACE_FOLLOW_MAX_RESTARTS) {
        ace_follow_fail(state, now_ms, query, ACE_FOLLOW_UNSTEADY);
        return;
    }
    transfer->restarts++;
    transfer->due_ms = now_ms;
}

/* An AS refuses a cursor that is past the end as it does such a block (RFC 9770 section 6.3). */
/*@ requires \valid(state);
    assigns *state;
*/
static void take_list_refusal(ace_follower *state, ace_moment now_ms, uint32_t code)
{
    ace_follow_query query = ace_follow_transfer_for(state->source);
    if (state->source == ACE_QUERY_NOTIFICATION) /* the observation has ended */
        ace_follow_start_by(state, ACE_QUERY_WATCH, ace_after(now_ms, ACE_FOLLOW_RETRY_MS));
    else if (query != ACE_QUERY_WATCH && state->transfers[query].received > 0 &&
             ace_means_no_such_block(code))
        restart_transfer(state, now_ms, query);
    else if (query == ACE_QUERY_CHANGES && ace_means_no_such_block(code))
        ace_follow_start_over(state, now_ms);
    else
        ace_follow_fail(state, now_ms, query,
                        code == 0 ? ACE_FOLLOW_UNANSWERED : ACE_FOLLOW_REFUSED);
}

/*@ requires \valid(state) && ReadableMessage(response) && ValidBlock(place);
    assigns *state;
*/
static void take_list_block(ace_follower *state, ace_moment now_ms, ace_message response,
                            ace_block place)
{
    ace_follow_query query = ace_follow_transfer_for(state->source);
    ace_follow_transfer *transfer = &state->transfers[query];
    bool has_changed = replace_etag(&transfer->etag, response.options);
    if (place.offset != transfer->received || (place.offset > 0 && has_changed))
        restart_transfer(state, now_ms, query);
    else
        begin_list_block(state, place);
}

/*@ requires \valid(state) && ReadableMessage(response);
    assigns *state;
*/
static void take_list_response(ace_follower *state, ace_moment now_ms, ace_follow_query query,
                               ace_message response)
{
    ace_follow_transfer *transfer = &state->transfers[ace_follow_transfer_for(query)];
    if (query != ACE_QUERY_NOTIFICATION) {
        if (!transfer->is_asking)
            return;
        transfer->is_asking = false;
    }
    state->source = (uint8_t)(query < ACE_QUERY_NOTIFICATION ? query : ACE_QUERY_NOTIFICATION);
    ace_blocks blocks = ace_blocks_read(response.options);
    ace_block place = blocks.block2;
    bool is_watch = ace_follow_transfer_for(query) == ACE_QUERY_WATCH;
    if (response.code != ACE_CONTENT)
        take_list_refusal(state, now_ms, response.code);
    else if (!is_sound_block(blocks, response.payload.size) || (is_watch && place.offset > 0))
        ace_follow_fail(state, now_ms, ace_follow_transfer_for(query), ACE_FOLLOW_MALFORMED);
    else if (is_watch)
        take_watch(state, now_ms, response, place);
    else
        take_list_block(state, now_ms, response, place);
}

void ace_follower_receive(ace_follower *follower, int64_t now_ms, ace_follow_query query,
                          ace_message response)
{
    take_list_response(follower, ace_moment_of(now_ms), query, response);
}
