/* Posts to /authz-info, and the check before each handler. */
#include "state.h"

#include <string.h>

/* With the longest header this makes 136 bytes, the most that an unverified address may get
 * (RFC 9175 section 2.4). */
enum { MAX_HINTS = 121 };

static void add_number(coap_pdu_t *response, coap_option_num_t option, unsigned number)
{
    uint8_t bytes[4];
    coap_add_option(response, option, coap_encode_var_safe(bytes, sizeof bytes, number), bytes);
}

static const coap_opt_t *option_of(const coap_pdu_t *pdu, coap_option_num_t number)
{
    coap_opt_iterator_t iterator;
    return coap_check_option(pdu, number, &iterator);
}

static bool has_token_format(const coap_pdu_t *request)
{
    const coap_opt_t *option = option_of(request, COAP_OPTION_CONTENT_FORMAT);
    if (!option)
        return true;
    unsigned format = coap_decode_var_bytes(coap_opt_value(option), coap_opt_length(option));
    return format == ACE_FORMAT_ACE || format == ACE_FORMAT_CWT || format == ACE_FORMAT_OCTETS;
}

/* A token comes in blocks only if libcoap joins them (COAP_BLOCK_SINGLE_BODY). */
static ace_status admit(ace_libcoap *ace, int64_t now, const coap_pdu_t *request)
{
    size_t size = 0, offset = 0, total = 0;
    const uint8_t *data = NULL;
    coap_block_t block;
    coap_get_data_large(request, &size, &data, &offset, &total);
    if (size > ACE_MAX_TOKEN ||
        (coap_get_block(request, COAP_OPTION_BLOCK1, &block) && (block.m || block.num > 0)))
        return ACE_TOO_LARGE;
    ace_bytes token = {data, (uint32_t)size};
    ace_dtls_result admitted = ace_rs_dtls_admit(&ace->rs, ace->keys, now, token, &ace->work);
    if (ace_libcoap_wrote_mark(ace, admitted))
        admitted = ace_rs_dtls_admit(&ace->rs, ace->keys, now, token, &ace->work);
    return admitted.status;
}

void ace_libcoap_on_token(coap_resource_t *resource, coap_session_t *session,
                          const coap_pdu_t *request, const coap_string_t *query,
                          coap_pdu_t *response)
{
    (void)query;
    ace_libcoap *ace = coap_resource_get_userdata(resource);
    int64_t now = ace->setup.now();
    ace_status status = has_token_format(request) ? ACE_OK : ACE_WRONG_FORMAT;
    ace_dtls_session channel = ace_libcoap_channel(ace, now, session);
    if (status == ACE_OK && !ace_rs_dtls_is_open(&ace->rs, now, channel))
        status = ace_rs_throttle(&ace->rs, now);
    if (status == ACE_OK)
        status = admit(ace, now, request);
    coap_pdu_set_code(response, status == ACE_OK ? ACE_CREATED : ace_status_code(status));
    if (status == ACE_TOO_MANY)
        add_number(response, COAP_OPTION_MAXAGE, 1);
}

/* The path by which libcoap chose the handler; Proxy-Uri can make that differ from Uri-Path. Empty
 * if it does not fit. */
static ace_bytes path_of(const coap_pdu_t *request, uint8_t *room)
{
    coap_string_t *path = coap_get_uri_path(request);
    uint32_t size = path && path->length < ACE_MAX_PATH ? (uint32_t)path->length + 1 : 0;
    room[0] = '/';
    if (size > 0)
        memcpy(room + 1, path->s, size - 1);
    coap_delete_string(path);
    return (ace_bytes){room, size};
}

static void add_hints(ace_libcoap *ace, int64_t now, uint32_t method, ace_bytes path,
                      coap_pdu_t *response)
{
    uint8_t payload[MAX_HINTS];
    ace_hinted hints = ace_rs_hints(&ace->rs, now, method, path, &ace->work,
                                    (ace_buffer){payload, sizeof payload});
    if (hints.status != ACE_OK)
        return;
    add_number(response, COAP_OPTION_CONTENT_FORMAT, ACE_FORMAT_ACE);
    coap_add_data(response, hints.size, payload);
}

/* What the core would allow, but this adapter cannot carry out safely. */
static ace_status check_limits(const coap_pdu_t *response)
{
    /* Older versions read freed memory when a notification turns out to be a refusal. */
    if (LIBCOAP_VERSION < 4003004 && option_of(response, COAP_OPTION_OBSERVE)) {
        coap_log(LOG_ERR, "acecore: Observing a protected resource needs libcoap 4.3.4.\n");
        return ACE_BAD_SETUP;
    }
    return ACE_OK;
}

bool ace_libcoap_allows(ace_libcoap *ace, coap_session_t *session, const coap_pdu_t *request,
                        coap_pdu_t *response)
{
    uint8_t room[ACE_MAX_PATH];
    ace_bytes path = path_of(request, room);
    uint32_t method = coap_pdu_get_code(request);
    int64_t now = ace->setup.now();
    ace_dtls_session channel = ace_libcoap_channel(ace, now, session);
    bool query = option_of(request, COAP_OPTION_URI_QUERY);
    ace_status status = ace_rs_dtls_authorize(&ace->rs, now, channel, method, path, query);
    if (status == ACE_OK)
        status = check_limits(response);
    if (status == ACE_NO_TOKEN || status == ACE_FORBIDDEN || status == ACE_WRONG_METHOD)
        add_hints(ace, now, method, path, response);
    if (status != ACE_OK)
        coap_pdu_set_code(response, ace_status_code(status));
    return status == ACE_OK;
}
