/* What the files of a call share. */
#ifndef SERVICES_CLIENT_CALL_STATE_H
#define SERVICES_CLIENT_CALL_STATE_H

#include "adapters/host/claim.h"
#include "adapters/sqlite/client_state.h"
#include "call_types.h"
#include "client_config.h"
#include "peer.h"

/* Beside the exit codes: the call is not over. */
enum { GO_ON = -1 };

struct caller {
    const call_request *request;
    call_result *result;
    problem *why;
    client_config config;
    coap_uri uri, plain_uri;
    ace_message whole, message; /* the request, and its block that is due */
    ace_blockwise blocks;
    uint8_t block_options[ACE_MAX_MESSAGE], first_options[ACE_MAX_MESSAGE];
    bool has_new_context; /* since the last block */
    uint8_t options[ACE_MAX_PATH + 320];
    int64_t observe;
    udp_observer observer;
    ace_observation *observation;
    bool confirms;
    int64_t round_trip_ms; /* of the last request that was answered */
    unsigned pauses, stalls;
    udp_timing timing;
    peer rs, as;
    peer plain_rs; /* beside a coaps:// RS, for hints and /authz-info */
    udp_traffic with_as, with_rs;
    char session_name[sizeof(address_text) + URI_MAX_PART + 1];
    claim as_key;
    client_state *state;
    session_record record;
    ace_oscore as_context;
    ace_session session;
    ace_session_work work;
    uint8_t datagram[UDP_MAX_REQUEST];
};

static inline bool core_ok(const caller *c, const char *subject, ace_status status)
{
    return status == ACE_OK || FAIL(c->why, "%s: %s", subject, ace_status_sentence(status));
}

#endif
