/* GETs of one small value, and posts of a token. */
#include "bench/load/load.h"

/* For libcoap's coap-server, which makes the resource on a PUT. */
void load_plain(const load_plan *plan)
{
    draft options;
    workload gets = {.request = request_for(ACE_GET, PATH, text_bytes(""), &options),
                     .is_right = holds_value};
    ace_message put = gets.request;
    put.code = ACE_PUT;
    put.payload = text_bytes(VALUE);
    udp_channel *channel = connect_to(plan);
    uint32_t code = ask(channel, put).code;
    require(code == ACE_CREATED || code == ACE_CHANGED, "the value is put");
    disconnect(channel);
    keep_in_flight(plan, &gets);
}

static bool is_get(ace_message message)
{
    return message.code == ACE_GET;
}

void load_echo(const load_plan *plan)
{
    draft options;
    keep_in_flight(plan,
                   &(workload){.request = request_for(ACE_GET, PATH, text_bytes(""), &options),
                               .is_right = is_get});
}

static bool is_admission(ace_message response)
{
    return response.code == ACE_CREATED && response.payload.size > 0;
}

/* The RS opens the token and derives a new context each time. */
void load_admissions(const load_plan *plan)
{
    draft payload = {0}, options;
    put_token_post(&payload, current_terms(1));
    keep_in_flight(plan, &(workload){.request = request_for(ACE_POST, "/authz-info",
                                                            drafted(&payload), &options),
                                     .is_right = is_admission});
}

/* The first request follows at once, since the RS holds only a few unused tokens. */
static void join(udp_channel *channel, uint32_t holder, ace_message get, ace_oscore *context)
{
    draft payload = {0}, options, datagram = {0};
    put_token_post(&payload, current_terms(holder));
    ace_message answer =
        ask(channel, request_for(ACE_POST, "/authz-info", drafted(&payload), &options));
    require(answer.code == ACE_CREATED && derive_from_answer(context, answer.payload),
            "a token is admitted");
    ace_protected sent = ace_oscore_protect_request(context, get, room_in(&datagram));
    datagram.size = sent.size;
    answer = ask(channel, ace_coap_read(drafted(&datagram)).message);
    ace_verified verified =
        ace_oscore_verify_response(context, sent.binding, answer, BUFFER_OF(payload.data));
    require(verified.status == ACE_OK && holds_value(verified.message), "a first GET is served");
}

void load_oscore(const load_plan *plan)
{
    draft options;
    ace_oscore contexts[IN_FLIGHT] = {0};
    workload gets = {request_for(ACE_GET, PATH, text_bytes(""), &options), contexts, IN_FLIGHT,
                     holds_value};
    uint32_t first_holder;
    fill_random(BUFFER_OF(first_holder));
    udp_channel *channel = connect_to(plan);
    for (uint32_t i = 0; i < IN_FLIGHT; i++)
        join(channel, first_holder + i, gets.request, contexts + i);
    disconnect(channel);
    keep_in_flight(plan, &gets);
}
