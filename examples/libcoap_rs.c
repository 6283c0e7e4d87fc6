/* An ordinary libcoap server, with the four calls that put it under the DTLS profile. */
#include "ace_libcoap.h"
#include "policy.h"
#include "temperature.h"

#include <signal.h>
#include <stdio.h>

static ace_libcoap *ace;
static volatile sig_atomic_t stopping;

static void on_request(coap_resource_t *resource, coap_session_t *session,
                       const coap_pdu_t *request, const coap_string_t *query, coap_pdu_t *response)
{
    if (!ace_libcoap_allows(ace, session, request, response))
        return;

    (void)query;
    size_t size = 0;
    const uint8_t *data = NULL;
    coap_get_data(request, &size, &data);
    ace_message result = carry_out(
        (ace_message){.code = coap_pdu_get_code(request), .payload = {data, (uint32_t)size}});
    coap_pdu_set_code(response, result.code);
    coap_add_data(response, result.payload.size, result.payload.data);
    if (result.code == ACE_CHANGED)
        coap_resource_notify_observers(resource, NULL);
}

static coap_resource_t *add_temperature(coap_context_t *context)
{
    coap_resource_t *resource = coap_resource_init(coap_make_str_const("temperature"), 0);
    if (!resource)
        return NULL;
    coap_register_request_handler(resource, COAP_REQUEST_GET, on_request);
    coap_register_request_handler(resource, COAP_REQUEST_PUT, on_request);
    coap_resource_set_get_observable(resource, 1);
    coap_add_resource(context, resource);
    return resource;
}

static bool listen_on(coap_context_t *context, coap_proto_t protocol, const char *scheme,
                      uint32_t port)
{
    coap_address_t address;
    coap_address_init(&address);
    address.addr.sin.sin_family = AF_INET;
    address.addr.sin.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    coap_address_set_port(&address, (uint16_t)port);
    coap_endpoint_t *endpoint = coap_new_endpoint(context, &address, protocol);
    if (!endpoint)
        return false;
    const char *name = coap_endpoint_str(endpoint); /* the address, a blank and the protocol */
    printf("listening on %s://%.*s\n", scheme, (int)strcspn(name, " "), name);
    return fflush(stdout) == 0;
}

static void stop(int signal_number)
{
    stopping = signal_number;
}

static bool serve(coap_context_t *context)
{
    coap_resource_t *resource = add_temperature(context);
    if (!resource || !listen_on(context, COAP_PROTO_UDP, "coap", board_peer("RS_PORT")) ||
        !listen_on(context, COAP_PROTO_DTLS, "coaps", board_peer("RS_DTLS_PORT")))
        return false;
    while (!stopping && coap_io_process(context, 1000) >= 0) {
        if (ace_libcoap_sweep(ace))
            coap_resource_notify_observers(resource, NULL);
    }
    return stopping;
}

int main(void)
{
    signal(SIGTERM, stop);
    signal(SIGINT, stop);
    trust.key.bytes = board_key("token_key");
    coap_startup();
    coap_context_t *context = coap_new_context(NULL);
    if (!context)
        return 1;
    coap_context_set_block_mode(context, COAP_BLOCK_USE_LIBCOAP | COAP_BLOCK_SINGLE_BODY);

    ace = ace_libcoap_new(context,
                          (ace_libcoap_setup){&CONFIG, board_load(), board_time, board_store});
    bool served = ace && serve(context);
    ace_libcoap_free(ace);
    coap_free_context(context);
    coap_cleanup();
    return served ? 0 : 1;
}
