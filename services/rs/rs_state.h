/* What a running `acecore rs` holds. */
#ifndef SERVICES_RS_RS_STATE_H
#define SERVICES_RS_RS_STATE_H

#include "adapters/host/mark_file.h"
#include "lasting_context.h"
#include "publisher.h"
#include "revoked_room.h"
#include "rs_config.h"
#include "services/transport/serve.h"

typedef struct rs_state {
    rs_config *config;
    mark_file *marks;        /* NULL without a state file */
    lasting_context with_as; /* zeroed unless the RS asks the AS or takes uploads */
    revoked_room *revoked;   /* NULL without revocation */
    udp_server *transport;
    ace_rs_server server;
    ace_rs_server_work work;
    ace_transfers transfers; /* inside OSCORE or DTLS */
    ace_table posters;       /* the hosts that share token_rate */
    publisher news;
    request_log log;
    FILE *out;               /* is told where it listens */
    uint64_t far_off_tokens; /* as counted at the last warning */
    int64_t may_warn_at_ms;
    struct as_contact *contact; /* NULL if the RS sends the AS nothing */
} rs_state;

/* The time to pass to the core, in milliseconds. */
int64_t rs_time_ms(const rs_state *rs);

/* Call it when tokens may have ended: it wipes their keys, and has their observers told. */
void rs_sweep(rs_state *rs);

bool rs_store_mark(const rs_state *rs, uint64_t mark, problem *why);

#endif
