#include "rs_state.h"

#include "adapters/host/clock.h"

int64_t rs_time_ms(const rs_state *rs)
{
    return rs->config->core.clockless ? uptime_ms() : unix_ms();
}

void rs_sweep(rs_state *rs)
{
    ace_rs_sweep(&rs->server, rs_time_ms(rs) / 1000);
    observers_stir(rs->news.observers);
}

bool rs_store_mark(const rs_state *rs, uint64_t mark, problem *why)
{
    return rs->marks ? mark_file_write(rs->marks, mark, why)
                     : FAIL(why, "(a token with exi needs a state file)");
}
