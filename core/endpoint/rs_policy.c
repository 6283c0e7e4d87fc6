/* What an endpoint's application can ask and change about access. */
#include "endpoint/rs_task.h"
#include "rs/kept.h"

ace_caller ace_endpoint_caller(const ace_endpoint *e, ace_task task)
{
    bool is_request = task.kind == ACE_SERVE || task.kind == ACE_WRITE;
    return ace_rs_caller(&e->server->rs, ace_now_seconds(e),
                         is_request ? task.event.slot : ACE_NO_SLOT);
}

const ace_rs_config *ace_endpoint_config(const ace_endpoint *e)
{
    return e->server->rs.config;
}

ace_status ace_endpoint_reconfigure(const ace_endpoint *e, const ace_rs_config *config)
{
    if (!ace_rs_review(&e->server->rs, config))
        return ACE_BAD_SETUP;
    ace_endpoint_sweep(e);
    e->server->rs.config = config;
    return ACE_OK;
}
