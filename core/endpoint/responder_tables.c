#include "endpoint/responder_tables.h"

void ace_lay_out_transfers(ace_pool *pool, ace_transfer_parts *parts)
{
    ace_lay_out_table(pool, &parts->uploads);
    ace_lay_out_table(pool, &parts->verified);
    ace_lay_out_table(pool, &parts->unverified);
}

void ace_responder_lay_out(ace_responder *r)
{
    r->pool.places_needed = 0;
    r->pool.bytes_needed = 0;
    ace_lay_out_bytes(&r->pool, &r->out);
    ace_lay_out_bytes(&r->pool, &r->options);
    ace_lay_out_bytes(&r->pool, &r->observers);
    ace_lay_out_bytes(&r->pool, &r->short_responses);
    ace_lay_out_table(&r->pool, &r->unverified);
    ace_lay_out_table(&r->pool, &r->safe);
    ace_lay_out_table(&r->pool, &r->unsafe);
    ace_lay_out_table(&r->pool, &r->latest);
    ace_lay_out_table(&r->pool, &r->message_ids);
    ace_lay_out_table(&r->pool, &r->separates);
    ace_lay_out_transfers(&r->pool, &r->transfers);
}

uint16_t ace_next_id(const ace_responder *r, int64_t now_ms, ace_peer to)
{
    return ace_message_id(ace_part_table(&r->pool, &r->message_ids), r->state->seed, now_ms, to);
}

/*@ requires ValidResponder(r);
    assigns \nothing;
    ensures ValidReplies(\result);
    ensures InPlaces(&r->pool, \result.unverified) && InPlaces(&r->pool, \result.safe) &&
      InPlaces(&r->pool, \result.unsafe) && InPlaces(&r->pool, \result.latest);
*/
static ACE_HOT ace_replies replies_of(const ace_responder *r)
{
    ace_table none = {0, 0, 0, 0};
    bool is_apart = (uint64_t)r->unsafe.first_place + r->unsafe.count <= r->latest.first_place;
    ace_replies replies = {ace_part_table(&r->pool, &r->unverified),
                           ace_part_table(&r->pool, &r->safe), ace_part_table(&r->pool, &r->unsafe),
                           is_apart ? ace_part_table(&r->pool, &r->latest) : none};
    return replies;
}

/*@ requires \valid_read(r);
    assigns \nothing;
    ensures \valid_read(\result);
*/
static ACE_HOT const ace_part *replies_part(const ace_responder *r, uint32_t kind)
{
    return kind == ACE_REPLY_UNVERIFIED ? &r->unverified
           : kind == ACE_REPLY_SAFE     ? &r->safe
                                        : &r->unsafe;
}

/*@ requires \valid_read(r);
    assigns \nothing;
*/
static ACE_HOT uint64_t short_number(const ace_responder *r, ace_reply_place at)
{
    uint64_t number = at.place;
    if (at.kind != ACE_REPLY_UNVERIFIED)
        number += r->unverified.count;
    return at.kind == ACE_REPLY_UNSAFE ? number + r->safe.count : number;
}

/*@ requires ValidResponder(r);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes held_response(const ace_responder *r, ace_reply_place at)
{
    ace_bytes held = ace_string_get(&r->pool, &r->short_responses, short_number(r, at));
    return held.size > 0 ? held : ace_string_get(&r->pool, replies_part(r, at.kind), at.place);
}

/* The long room is written only if it is needed, or holds the response before. */
/*@ requires ValidResponder(r) && Readable(datagram);
    assigns BYTES(&r->pool);
*/
static void hold_response(const ace_responder *r, ace_reply_place at, ace_bytes datagram)
{
    const ace_part *part = replies_part(r, at.kind);
    uint64_t number = short_number(r, at);
    bool was_long = ace_string_get(&r->pool, &r->short_responses, number).size == 0 &&
                    ace_string_get(&r->pool, part, at.place).size > 0;
    bool is_short = ace_string_put(&r->pool, &r->short_responses, number, datagram);
    if (!is_short || was_long)
        ace_string_put(&r->pool, part, at.place, is_short ? ace_view(0, 0) : datagram);
}

ace_recalled ace_recall_response(const ace_responder *r, int64_t now_ms)
{
    ace_reply_place at = ace_replies_recall(replies_of(r), now_ms, r->state->name);
    ace_recalled recalled = {at.place != ACE_NOWHERE, ace_view(0, 0)};
    if (recalled.is_known)
        recalled.response = held_response(r, at);
    return recalled;
}

ace_reply_place ace_keep_response(const ace_responder *r, int64_t now_ms, ace_response response,
                                  ace_bytes datagram)
{
    ace_request_name name = r->state->name;
    name.may_move = name.may_move && !response.is_pinned;
    ace_reply_place at = ace_replies_keep(replies_of(r), now_ms, name, response.is_verified,
                                          response.method, datagram.size);
    if (at.place != ACE_NOWHERE)
        hold_response(r, at, datagram);
    return at;
}

void ace_responder_unremember(const ace_responder *r, ace_reply_place at)
{
    ace_release_place(r, replies_part(r, at.kind), at.place);
}

void ace_responder_unremember_blocks(const ace_responder *r)
{
    /*@ loop assigns i, PLACES(&r->pool);
        loop variant r->transfers.verified.count - i;
    */
    for (uint32_t i = 0; i < r->transfers.verified.count; i++)
        ace_release_place(r, &r->transfers.verified, i);
}

ace_passage ace_take_block(const ace_responder *r, const ace_transfer_parts *parts, int64_t now_ms,
                           ace_peer sender, ace_message request, bool may_rerun)
{
    ace_transfers transfers = {ace_part_shelf(&r->pool, &parts->uploads),
                               ace_part_shelf(&r->pool, &parts->verified),
                               ace_part_shelf(&r->pool, &parts->unverified), r->state->seed};
    return ace_transfer_receive(transfers, now_ms, sender, request, r->state->current.block_size,
                                may_rerun);
}

ace_parsed ace_give_block(const ace_responder *r, const ace_transfer_parts *parts, int64_t now_ms,
                          ace_passage passage, bool is_verified, ace_message response)
{
    ace_transfers transfers = {ace_part_shelf(&r->pool, &parts->uploads),
                               ace_part_shelf(&r->pool, &parts->verified),
                               ace_part_shelf(&r->pool, &parts->unverified), r->state->seed};
    return ace_transfer_respond(transfers, now_ms, passage, is_verified, response,
                                ace_part_buffer(&r->pool, &r->options));
}

void ace_release_place(const ace_responder *r, const ace_part *part, uint64_t place)
{
    ace_table table = ace_part_table(&r->pool, part);
    if (place < table.count)
        table.places[(uint32_t)place].use = 0;
}

ace_separates ace_separates_of(const ace_responder *r)
{
    ace_separates waiting = {ace_part_table(&r->pool, &r->separates), r->timers};
    return waiting;
}
