/* What the follower knows of the list, and so which query is due when. */
#ifndef ACE_ENDPOINT_FOLLOWER_PLAN_H
#define ACE_ENDPOINT_FOLLOWER_PLAN_H

#include <acecore/endpoint_follower.h>

#include "msg/moment.h"

/* Has the query made by this time. */
/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
void ace_follow_start_by(ace_follower *state, ace_follow_query query, ace_moment by_ms);

/* The watch goes first and calls for the list, so that its cursor covers what happens meanwhile. */
/*@ requires \valid(state);
    assigns *state;
*/
void ace_follow_start_over(ace_follower *state, ace_moment now_ms);

/* Notes the fault, and when to try again. */
/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
void ace_follow_fail(ace_follower *state, ace_moment now_ms, ace_follow_query query, uint8_t fault);

/* Call it when the watch's response has been taken in. */
/*@ requires \valid(state);
    assigns *state;
*/
void ace_follow_settle_watch(ace_follower *state);

/* A notification belongs to the watch. */
/*@ assigns \nothing;
    ensures \result < ACE_QUERY_NOTIFICATION;
*/
ace_follow_query ace_follow_transfer_for(uint32_t source);

/* All hashes of the block have been passed on. */
/*@ requires \valid(state);
    assigns *state;
*/
void ace_follow_end_block(ace_follower *state, ace_moment now_ms);

/* Back to the first block. */
/*@ requires \valid(transfer);
    assigns *transfer;
*/
void ace_follow_rewind(ace_follow_transfer *transfer);

#endif
