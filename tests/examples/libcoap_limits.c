/* Gives the libcoap example a policy that reaches the adapter's limits. */
#include "ace_libcoap.h"

ace_libcoap *real_new(coap_context_t *, ace_libcoap_setup) __asm__("__real_ace_libcoap_new");
ace_libcoap *strict_new(coap_context_t *, ace_libcoap_setup) __asm__("__wrap_ace_libcoap_new");

#define LONG_LABEL "a-name-that-is-long-enough-to-make-the-hints-too-large"

ace_libcoap *strict_new(coap_context_t *context, ace_libcoap_setup setup)
{
    static const ace_permission permission = {ACE_LITERAL("/temperature"), ACE_GET};
    static ace_rs_config config;
    config = *setup.config;
    config.permissions = &permission;
    config.permission_count = 1;
    config.token_rate = 1;
    config.as_uri = (ace_bytes)ACE_LITERAL("coap://" LONG_LABEL "." LONG_LABEL ".example/token");
    setup.config = &config;
    setup.write_mark = NULL;
    return real_new(context, setup);
}
