/* What a running `acecore rs` holds. */
#ifndef SERVICES_RS_RS_STATE_H
#define SERVICES_RS_RS_STATE_H

#include <acecore/endpoint.h>

#include "adapters/host/mark_file.h"
#include "adapters/udp/connection.h"
#include "lasting_context.h"
#include "list_keeper.h"
#include "rs_config.h"
#include "services/transport/serve.h"

typedef struct {
    rs_config *config;
    mark_file *marks;        /* NULL without a state file */
    lasting_context with_as; /* zeroed unless the RS asks the AS or takes uploads */
    udp_connection to_as;    /* its socket is -1 if the RS sends the AS nothing */
    list_keeper list;        /* zeroed without revocation */
    udp_server *transport;
    ace_rs_server server;
    ace_rs_server_work work;
    ace_follower follower;
    ace_endpoint_state endpoint_state;
    ace_endpoint endpoint;
    request_log log;
    FILE *out;               /* is told where it listens */
    uint64_t far_off_tokens; /* as counted at the last warning */
    int64_t may_warn_at_ms;
} rs_state;

/* The time for tokens, in milliseconds. */
int64_t rs_time_ms(const rs_state *rs);

/* The timers go on while the machine is suspended, so that a suspension uses up the grace. */
ace_time rs_now(const rs_state *rs);

/* Writes the part of an ACE_STORE task's record that has changed. */
bool rs_store(rs_state *rs, const ace_task *task, problem *why);

#endif
