/* What the adapter's files share. */
#ifndef ADAPTERS_LIBCOAP_STATE_H
#define ADAPTERS_LIBCOAP_STATE_H

#include "ace_libcoap.h"

/* A DTLS session that has made a request. Our reference keeps its address from being reused. */
typedef struct {
    coap_session_t *session;
    ace_dtls_session channel;
    uint64_t used;
    bool ending;
} ace_libcoap_link;

struct ace_libcoap {
    ace_libcoap_setup setup;
    ace_rs rs;
    uint32_t capacity; /* of each array */
    ace_rs_slot *slots;
    ace_dtls_key *keys;
    ace_dtls_result *selected; /* the latest for each slot */
    ace_libcoap_link *links;
    uint64_t stamp;
    coap_bin_const_t psk; /* libcoap copies it after the callback */
    ace_rs_work work;
};

/* Whether a refusal asked for a mark, which is now written. */
bool ace_libcoap_wrote_mark(ace_libcoap *ace, ace_dtls_result refusal);

const coap_bin_const_t *ace_libcoap_on_identity(coap_bin_const_t *cut, coap_session_t *session,
                                                void *adapter);

/* The channel of a request's session, which counts as used. Without DTLS it is never open. */
ace_dtls_session ace_libcoap_channel(ace_libcoap *ace, int64_t now, coap_session_t *session);

void ace_libcoap_end(ace_libcoap_link *link);

void ace_libcoap_on_token(coap_resource_t *resource, coap_session_t *session,
                          const coap_pdu_t *request, const coap_string_t *query,
                          coap_pdu_t *response);

#endif
