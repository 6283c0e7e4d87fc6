/* What the files of a call share. */
#ifndef SERVICES_CLIENT_CALL_STATE_H
#define SERVICES_CLIENT_CALL_STATE_H

#include "adapters/host/claim.h"
#include "adapters/sqlite/client_state.h"
#include "call_types.h"
#include "client_config.h"
#include "peer.h"

struct caller {
    const call_request *request;
    call_result *result;
    problem *why;
    client_config config;
    coap_uri uri, plain_uri;
    uint8_t options[ACE_MAX_PATH + 320];
    ace_message message;
    peer peers[ACE_CLIENT_PEERS];
    uint32_t heeded; /* the peer whose datagrams are read */
    char session_name[sizeof(address_text) + URI_MAX_PART + 1];
    claim as_key;
    client_state *state;
    session_record record;
    ace_oscore as_context;
    ace_session_work work;
    ace_client endpoint;
    uint8_t in[UDP_MAX_RECEIVE], notification[UDP_MAX_RECEIVE];
};

static inline bool core_ok(const caller *c, const char *subject, ace_status status)
{
    return status == ACE_OK || FAIL(c->why, "%s: %s", subject, ace_status_sentence(status));
}

#endif
