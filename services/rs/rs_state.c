#include "rs_state.h"

#include "adapters/host/clock.h"

int64_t rs_time_ms(const rs_state *rs)
{
    return rs->config->core.clockless ? uptime_ms() : unix_ms();
}

ace_time rs_now(const rs_state *rs)
{
    int64_t ms = uptime_ms();
    return (ace_time){ms, rs->config->core.clockless ? ms / 1000 : unix_seconds()};
}

bool rs_store(rs_state *rs, const ace_task *task, problem *why)
{
    if (!rs->marks)
        return FAIL(why, "(a token with exi needs a state file)");
    if (task->reason == ACE_FOR_TOKEN || task->reason == ACE_FOR_HANDSHAKE)
        return mark_file_write(rs->marks, task->record.mark, why);
    return task->reason == ACE_FOR_UPLOAD
               ? mark_file_write_received(rs->marks, task->record.received, why)
               : mark_file_write_sequence(rs->marks, task->record.sequence, why);
}
