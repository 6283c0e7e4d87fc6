#include "as_upload.h"

#include <errno.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "as_exchange.h"
#include "services/common/output.h"
#include "services/transport/requester.h"

enum { ACK_TIMEOUT_MS = 1000, OPTIONS_ROOM = 32 + ACE_MAX_ECHO };
enum { ROOM = ACE_MAX_MESSAGE + OPTIONS_ROOM + ACE_EDITS_GROWTH };

struct as_upload {
    as_store *store;
    problem *why;
    int64_t server;
    address_list addresses;
    uint32_t format, block_size;
    ace_oscore context;
    ace_binding binding;
    unsigned challenges; /* inside OSCORE */
    int64_t deadline_ms;
    bool updated_rights;
    upload_result result;
    requester asking;
    uint32_t payload_size;
    uint8_t payload[ACE_MAX_TOKEN], sealed[ROOM], clear[ROOM];
    udp_channel channel;
};

static ace_message plain_request(const as_upload *upload, ace_bytes echo, ace_buffer room)
{
    ace_cursor end = ace_option_put_path((ace_cursor){0}, text_bytes("/authz-info"), room);
    end = ace_option_put_uint(end, ACE_OPTION_CONTENT_FORMAT, upload->format, room);
    if (upload->updated_rights)
        end = ace_option_put(end, ACE_OPTION_URI_QUERY, text_bytes(ACE_UPDATED_RIGHTS), room);
    if (echo.size > 0)
        end = ace_option_put(end, ACE_OPTION_ECHO, echo, room);
    return (ace_message){.code = ACE_POST,
                         .options = {room.data, end.size},
                         .payload = {upload->payload, upload->payload_size}};
}

static bool seal(as_upload *upload, ace_bytes echo)
{
    uint8_t options[OPTIONS_ROOM];
    ace_protected sealed = ace_oscore_protect_request(
        &upload->context, plain_request(upload, echo, BUFFER_OF(options)),
        BUFFER_OF(upload->sealed));
    if (sealed.status != ACE_OK)
        return FAIL(upload->why, "%s", ace_status_sentence(sealed.status));
    upload->binding = sealed.binding;
    requester_start(&upload->asking, (ace_bytes){upload->sealed, sealed.size},
                    (ace_block_sizes){.send = upload->block_size}, random_token(), ACK_TIMEOUT_MS);
    return true;
}

/* The number is read under the write lock, since responses, notifications and other processes draw
 * on it too (RFC 8613 section 7.5). */
static bool protect(as_upload *upload, ace_bytes echo)
{
    as_device server;
    bool done = as_store_find_by_number(upload->store, upload->server, &server) &&
                (server.number != 0 || FAIL(upload->why, "it was removed")) &&
                as_derive_context(&server, &upload->context, upload->why) && seal(upload, echo) &&
                as_store_advance(upload->store, &server, &upload->context);
    ace_port_wipe(BUFFER_OF(server));
    return done;
}

as_upload *as_upload_prepare(as_store *store, const as_policy *policy, const ace_issued *issued,
                             uint32_t block_size, problem *why)
{
    as_upload *upload = allocate(1, sizeof *upload);
    upload->store = store;
    upload->why = why;
    upload->server = policy->server;
    upload->format = !issued->dtls              ? ACE_FORMAT_ACE
                     : policy->policy.reference ? ACE_FORMAT_OCTETS
                                                : ACE_FORMAT_CWT;
    upload->updated_rights = issued->updated_rights;
    upload->block_size = block_size_or_default(block_size);
    upload->channel.udp.socket = -1;
    upload->payload_size = issued->upload.size;
    memcpy(upload->payload, issued->upload.data, issued->upload.size);
    coap_uri uri;
    if (uri_parse_endpoint(text_bytes(policy->uri), &uri, why) &&
        address_resolve_all(&uri, &upload->addresses, why) && protect(upload, text_bytes(NULL)))
        return upload;
    as_upload_free(upload);
    return NULL;
}

void as_upload_free(as_upload *upload)
{
    if (upload)
        channel_close(&upload->channel);
    release_secret(upload, sizeof *upload);
}

static void conclude(as_upload *upload, upload_outcome outcome, const char *what, const char *how)
{
    upload->result.outcome = outcome;
    upload->deadline_ms = 0;
    problem_set(&upload->result.account, "%s%s", what, how);
}

static void transmit(as_upload *upload)
{
    uint32_t verdict = requester_transmit(&upload->asking, &upload->channel);
    if (verdict == ACE_ASK_SILENCE)
        conclude(upload, UPLOAD_UNANSWERED, "did not answer", "");
    else if (verdict != ACE_ASK_WAIT)
        conclude(upload, UPLOAD_UNANSWERED, "cannot be asked: ", "the message is too long");
}

int as_upload_start(as_upload *upload, uint32_t patience_ms)
{
    upload->deadline_ms = monotonic_ms() + patience_ms;
    if (!channel_open(&upload->channel, &upload->addresses)) {
        conclude(upload, UPLOAD_UNANSWERED, "cannot be reached: ", strerror(errno));
        return -1;
    }
    transmit(upload);
    return upload->channel.udp.socket;
}

/* An RS that has lost its replay window asks for proof of freshness (RFC 8613 Appendix B.1.2). */
static void answer_challenge(as_upload *upload, ace_bytes echo)
{
    bool stored =
        as_store_begin(upload->store) && protect(upload, echo) && as_store_commit(upload->store);
    as_store_abandon(upload->store);
    if (stored)
        transmit(upload);
    else
        conclude(upload, UPLOAD_UNANSWERED, "cannot be asked again: ", upload->why->text);
}

static void take_verified(as_upload *upload, ace_message response)
{
    ace_bytes echo = ace_echo_challenge(response);
    if (!ace_response_understood(response.options, false)) {
        conclude(upload, UPLOAD_REFUSED, "answered ", "with an unknown critical option");
    } else if (echo.size > 0 && upload->challenges++ < ACE_MAX_CHALLENGES) {
        answer_challenge(upload, echo);
    } else {
        upload->result.answer = response.payload;
        conclude(upload, response.code == ACE_CREATED ? UPLOAD_TAKEN : UPLOAD_REFUSED, "answered ",
                 describe_code(response.code).text);
    }
}

static void take_response(as_upload *upload, ace_message response)
{
    ace_verified verified = ace_oscore_verify_response(&upload->context, upload->binding, response,
                                                       BUFFER_OF(upload->clear));
    if (verified.status == ACE_OK)
        take_verified(upload, verified.message);
    else
        conclude(upload, UPLOAD_REFUSED,
                 "answered without valid protection: ", describe_code(response.code).text);
}

/* Whoever can forge a response with the right token can only make the client post its own. */
static void take_message(as_upload *upload, ace_message message)
{
    ace_block_turn turn = requester_take(&upload->asking, message);
    channel_answer(&upload->channel, message, is_accepted(turn.verdict));
    if (turn.verdict == ACE_ASK_SEND) {
        transmit(upload);
    } else if (turn.verdict == ACE_ASK_DONE) {
        take_response(upload, turn.response);
    } else if (turn.verdict == ACE_ASK_RESET) {
        conclude(upload, UPLOAD_REFUSED, "answered ", "with a Reset");
    } else if (turn.verdict > ACE_ASK_DONE) {
        problem why;
        explain_failure(turn.verdict, sizeof upload->asking.body, &why);
        conclude(upload, UPLOAD_REFUSED, "answered, but ", why.text);
    }
}

static void receive(as_upload *upload, int wait_ms)
{
    udp_channel *channel = &upload->channel;
    ace_bytes datagram;
    if (channel_receive(channel, wait_ms, -1, BUFFER_OF(channel->in), &datagram) != CHANNEL_READY)
        return;
    ace_parsed parsed = ace_coap_read(datagram);
    if (parsed.status == ACE_OK)
        take_message(upload, parsed.message);
}

const upload_result *as_upload_attend(as_upload *upload, int wait_ms)
{
    if (upload->result.outcome == UPLOAD_UNDER_WAY)
        receive(upload, wait_ms);
    if (upload->result.outcome != UPLOAD_UNDER_WAY)
        return &upload->result;
    if (upload->channel.udp.last_error != 0)
        conclude(upload, UPLOAD_UNANSWERED,
                 "cannot be reached: ", strerror(upload->channel.udp.last_error));
    else if (monotonic_ms() >= upload->deadline_ms)
        conclude(upload, UPLOAD_UNANSWERED, "did not answer", "");
    else
        transmit(upload);
    return &upload->result;
}

int64_t as_upload_deadline(const as_upload *upload)
{
    return earlier(upload->asking.state.retry.due_ms, upload->deadline_ms);
}
