/* An authorization server's counters: its OSCORE sequence number for each device, and the numbers of
 * each server's tokens. One from a backup is out of date, and goes on from a clock that it never
 * overtook. That clock counts milliseconds. */
#ifndef ACECORE_AS_NUMBERS_H
#define ACECORE_AS_NUMBERS_H

#include "oscore.h"

/* A sequence number that stays behind the time since `origin`. */
typedef struct {
    int64_t next;
    int64_t origin;
} ace_clocked_sequence;

/*@ predicate Clock(integer clock) = 0 <= clock <= ACE_SEQUENCE_END;
    predicate Plausible(ace_clocked_sequence s) =
      0 <= s.next <= ACE_SEQUENCE_END && -ACE_SEQUENCE_END <= s.origin <= ACE_SEQUENCE_END;
*/

/* Moves a sequence number from a backup past any that the original can have reached. One that is ahead
 * of its clock gets the clock added, which also keeps each restoration ahead of the one before. One
 * that cannot be right is left with no numbers. */
/*@ requires Clock(clock);
    assigns \nothing;
    ensures behind: Plausible(stored) && stored.next <= clock - stored.origin ==>
      \result.next == clock - stored.origin && \result.origin == stored.origin;
    ensures ahead:  Plausible(stored) && stored.next > clock - stored.origin ==>
      \result.next == clock + stored.next && \result.origin == -stored.next;
    ensures spent:  !Plausible(stored) ==> \result.next == ACE_SEQUENCE_END;
*/
ace_clocked_sequence ace_as_restore_sequence(ace_clocked_sequence stored, int64_t clock);

/* The most that an RS reads, in binary and in decimal. */
#define ACE_LAST_TOKEN_NUMBER 999999999999999999

/* Token numbers count 1,024 to the millisecond, which no AS can catch up with. Short ones are for a
 * server that reads 31 bits, and count about two to the second. */
#define ACE_TOKENS_PER_MS 1024
#define ACE_MS_PER_SHORT_TOKEN 512

/* Gives a policy's `wide_sequence` from the number of the audience's last token, or 0 if none is left.
 * For a group, `last` is the highest of its own and its members'. */
/*@ assigns \nothing;
    ensures next: \result == (0 <= last < ACE_LAST_TOKEN_NUMBER ? last + 1 : 0);
*/
uint64_t ace_as_next_token_number(int64_t last);

/* Gives the `last` that a new server starts with. `floor` is above the numbers of all removed servers,
 * and `has_past` says that another AS may have made exi tokens with its key. */
/*@ requires Clock(clock);
    assigns \nothing;
    ensures start: \let least = \max(floor, has_past != 0 ? clock * ACE_TOKENS_PER_MS : 0);
      \result == (is_short != 0 ? \min(least, clock / ACE_MS_PER_SHORT_TOKEN) : least);
*/
int64_t ace_as_start_token_numbers(int64_t floor, bool has_past, bool is_short, int64_t clock);

/* Moves the `last` from a backup past any that the original can have reached, in the way of
 * ace_as_restore_sequence. A short one only catches up with its clock. */
/*@ requires Clock(clock);
    assigns \nothing;
    ensures forward: \result >= last;
    ensures brief:   is_short != 0 ==> \result == \max(last, clock / ACE_MS_PER_SHORT_TOKEN);
    ensures wide:    is_short == 0 && last < ACE_LAST_TOKEN_NUMBER ==>
      \result == clock * ACE_TOKENS_PER_MS + (last > clock * ACE_TOKENS_PER_MS ? last : 0);
*/
int64_t ace_as_restore_token_numbers(int64_t last, bool is_short, int64_t clock);

#endif
