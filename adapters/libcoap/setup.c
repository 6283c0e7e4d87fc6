/* Joining a libcoap context, and leaving it. */
#include "state.h"

#include <stdlib.h>

enum { PENDING_SLOTS = 32 };

static ace_libcoap *fail(ace_libcoap *ace, const char *cause)
{
    coap_log(LOG_ERR, "acecore: %s\n", cause);
    ace_libcoap_free(ace);
    return NULL;
}

static bool allocate_tables(ace_libcoap *ace, uint32_t capacity)
{
    ace->slots = calloc(capacity, sizeof *ace->slots);
    ace->keys = calloc(capacity, sizeof *ace->keys);
    ace->selected = calloc(capacity, sizeof *ace->selected);
    ace->links = calloc(capacity, sizeof *ace->links);
    if (ace->slots && ace->keys && ace->selected && ace->links)
        ace->capacity = capacity;
    return ace->capacity > 0;
}

static bool join(ace_libcoap *ace, coap_context_t *context)
{
    coap_dtls_spsk_t psk = {.version = COAP_DTLS_SPSK_SETUP_VERSION,
                            .validate_id_call_back = ace_libcoap_on_identity,
                            .id_call_back_arg = ace};
    coap_resource_t *resource = coap_resource_init(coap_make_str_const("authz-info"), 0);
    if (!resource)
        return false;
    coap_add_resource(context, resource);
    if (!coap_add_attr(resource, coap_make_str_const("rt"), coap_make_str_const("\"ace.ai\""), 0) ||
        !coap_context_set_psk2(context, &psk)) {
        coap_context_set_psk2(context, &(coap_dtls_spsk_t){.version = psk.version});
        coap_delete_resource(context, resource);
        return false;
    }
    coap_resource_set_userdata(resource, ace);
    coap_register_request_handler(resource, COAP_REQUEST_POST, ace_libcoap_on_token);
    return true;
}

ace_libcoap *ace_libcoap_new(coap_context_t *context, ace_libcoap_setup setup)
{
    if (coap_get_tls_library_version()->type != COAP_TLS_LIBRARY_GNUTLS)
        return fail(NULL, "This libcoap is not built with GnuTLS.");
    if (!setup.config || !setup.now || setup.config->max_clients > ACE_MAX_SLOTS - PENDING_SLOTS)
        return fail(NULL, ace_status_sentence(ACE_BAD_SETUP));
    ace_libcoap *ace = calloc(1, sizeof *ace);
    if (!ace || !allocate_tables(ace, setup.config->max_clients + PENDING_SLOTS))
        return fail(ace, "There is no memory for the tables.");
    ace->setup = setup;
    ace_status status = ace_rs_init(&ace->rs, setup.config, setup.mark, ace->slots, ace->capacity);
    if (status != ACE_OK)
        return fail(ace, ace_status_sentence(status));
    return join(ace, context) ? ace : fail(ace, "libcoap refused /authz-info or the PSK callback.");
}

void ace_libcoap_free(ace_libcoap *ace)
{
    if (!ace)
        return;
    for (uint32_t i = 0; i < ace->capacity; i++) {
        ace_libcoap_end(&ace->links[i]);
        ace_port_wipe((ace_buffer){(uint8_t *)&ace->keys[i], sizeof *ace->keys});
    }
    free(ace->slots);
    free(ace->keys);
    free(ace->selected);
    free(ace->links);
    free(ace);
}
