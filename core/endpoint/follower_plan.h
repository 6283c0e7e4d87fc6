/* What the follower knows of the list, and so which query is due when. */
#ifndef ACE_ENDPOINT_FOLLOWER_PLAN_H
#define ACE_ENDPOINT_FOLLOWER_PLAN_H

#include <acecore/endpoint_follower.h>

/*@ assigns \nothing; */
int64_t ace_follow_sooner(int64_t a, int64_t b);

/* Has the query made by this time. */
/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
void ace_follow_start_by(ace_follow_state *state, ace_follow_query query, int64_t by_ms);

/* The watch goes first and calls for the list, so that its cursor covers what happens meanwhile. */
/*@ requires \valid(state);
    assigns *state;
*/
void ace_follow_start_over(ace_follow_state *state, int64_t now_ms);

/* Notes the fault, and when to try again. */
/*@ requires \valid(state) && query < ACE_QUERY_NOTIFICATION;
    assigns *state;
*/
void ace_follow_fail(ace_follow_state *state, int64_t now_ms, ace_follow_query query,
                     ace_follow_fault fault);

/* Call it when the watch's response has been taken in. */
/*@ requires \valid(state);
    assigns *state;
*/
void ace_follow_settle_watch(ace_follow_state *state);

/* A notification belongs to the watch. */
/*@ assigns \nothing;
    ensures \result < ACE_QUERY_NOTIFICATION;
*/
ace_follow_query ace_follow_transfer_for(ace_follow_query source);

/* All hashes of the block have been passed on. */
/*@ requires \valid(state);
    assigns *state;
*/
void ace_follow_end_block(ace_follow_state *state, int64_t now_ms);

/* Back to the first block. */
/*@ requires \valid(transfer);
    assigns *transfer;
*/
void ace_follow_rewind(ace_follow_transfer *transfer);

#endif
