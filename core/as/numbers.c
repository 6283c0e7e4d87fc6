/* Where an authorization server's counters start, and how they go on after a backup. */
#include <acecore/as_numbers.h>

ace_clocked_sequence ace_as_restore_sequence(ace_clocked_sequence stored, int64_t clock)
{
    const int64_t end = (int64_t)ACE_SEQUENCE_END;
    ace_clocked_sequence moved = {end, 0};
    if (stored.next < 0 || stored.next > end || stored.origin < -end || stored.origin > end)
        return moved;
    moved.origin = stored.next > clock - stored.origin ? -stored.next : stored.origin;
    moved.next = clock - moved.origin;
    return moved;
}

uint64_t ace_as_next_token_number(int64_t last)
{
    return last >= 0 && last < ACE_LAST_TOKEN_NUMBER ? (uint64_t)last + 1 : 0;
}

/* It divides without a sign, which costs a 32-bit machine only a shift. */
/*@ requires Clock(clock);
    assigns \nothing;
    ensures \result == clock / ACE_MS_PER_SHORT_TOKEN;
*/
static int64_t short_token_clock(int64_t clock)
{
    return (int64_t)((uint64_t)clock / ACE_MS_PER_SHORT_TOKEN);
}

int64_t ace_as_start_token_numbers(int64_t floor, bool has_past, bool is_short, int64_t clock)
{
    int64_t past = has_past ? clock * ACE_TOKENS_PER_MS : 0;
    int64_t least = floor > past ? floor : past;
    int64_t most = short_token_clock(clock);
    return is_short && least > most ? most : least;
}

int64_t ace_as_restore_token_numbers(int64_t last, bool is_short, int64_t clock)
{
    int64_t reached = is_short ? short_token_clock(clock) : clock * ACE_TOKENS_PER_MS;
    if (last <= reached)
        return reached;
    return is_short || last >= ACE_LAST_TOKEN_NUMBER ? last : last + reached;
}
