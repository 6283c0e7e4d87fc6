#include "bench/instructions/device.h"

#include "bench/instructions/count.h"

#include <stdlib.h>

enum { NOW = ISSUED + 1, PENDING_SLOTS = 32 }; /* as in `acecore rs` */

static const ace_bytes audience = ACE_LITERAL(AUDIENCE);
static const ace_trusted_key trusted = {.key.bytes = ACE_LITERAL(TOKEN_KEY),
                                        .alg = ACE_AES_CCM_16_64_128};
static const ace_rule rule = {0, ACE_METHOD(ACE_GET), ACE_LITERAL(PATH)};

device *open_device(uint32_t max_clients, const ace_bytes *scopes, uint32_t scope_count)
{
    uint32_t capacity = max_clients + PENDING_SLOTS;
    device *rs = allocate(1, sizeof *rs);
    rs->config = (ace_rs_config){.audiences = &audience,
                                 .audience_count = 1,
                                 .keys = &trusted,
                                 .key_count = 1,
                                 .scopes = scopes,
                                 .scope_count = scope_count,
                                 .rules = &rule,
                                 .rule_count = 1,
                                 .max_clients = max_clients};
    rs->slots = allocate(capacity, sizeof *rs->slots);
    rs->server.contexts = allocate(capacity, sizeof *rs->server.contexts);
    require(ace_rs_init(&rs->server.rs, &rs->config, 0, rs->slots, capacity) == ACE_OK,
            "the RS starts");
    rs->index = allocate(capacity, sizeof *rs->index);
    require(ace_rs_use_index(&rs->server.rs, rs->index) == ACE_OK, "it takes an index");
    return rs;
}

device *open_usual_device(uint32_t max_clients)
{
    static const ace_bytes scopes[] = {ACE_LITERAL("temperature_g"), ACE_LITERAL("firmware_p")};
    return open_device(max_clients, scopes, COUNT(scopes));
}

void close_device(device *rs)
{
    free(rs->server.contexts);
    free(rs->slots);
    free(rs->index);
    free(rs);
}

static void serve(void *state)
{
    device *rs = state;
    ace_buffer out = {rs->out.data, sizeof rs->out.data};
    rs->event = ace_rs_receive(&rs->server, NOW, 0, drafted(&rs->in), &rs->work, out);
    rs->out.size = rs->event.size;
    if (rs->event.action != ACE_DO_SERVE)
        return;
    ace_message response = {.code = ACE_CONTENT, .payload = ACE_LITERAL(VALUE)};
    rs->out.size = ace_rs_respond(&rs->server, NOW, rs->event, response, out).size;
}

static ace_message exchange(device *rs, bool count)
{
    if (count)
        counted(serve, rs);
    else
        serve(rs);
    ace_parsed answer = ace_coap_read(drafted(&rs->out));
    require(answer.status == ACE_OK, "the RS answers");
    return answer.message;
}

ace_status post_token(device *rs, token_terms terms, bool count, ace_oscore *context)
{
    draft payload = {0};
    draft options;
    put_token_post(&payload, terms);
    ace_message post = request_for(ACE_POST, "/authz-info", drafted(&payload), &options);
    rs->in.size = 0;
    rs->in.size = ace_coap_write(post, room_in(&rs->in)).size;
    ace_message answer = exchange(rs, count);
    if (rs->event.status == ACE_OK)
        require(answer.code == ACE_CREATED && derive_from_answer(context, answer.payload),
                "an admission is answered with N2 and ID2");
    return rs->event.status;
}

void get_value(device *rs, ace_oscore *context, bool count)
{
    draft options;
    ace_message get = request_for(ACE_GET, PATH, text_bytes(""), &options);
    rs->in.size = 0;
    ace_protected sent = ace_oscore_protect_request(context, get, room_in(&rs->in));
    rs->in.size = sent.size;
    draft plain = {0};
    ace_verified answer =
        ace_oscore_verify_response(context, sent.binding, exchange(rs, count), room_in(&plain));
    require(answer.status == ACE_OK && holds_value(answer.message),
            "a GET is answered with the value");
}
